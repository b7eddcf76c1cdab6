/** The context `t`, through which a test of `node:test` is steered. */

import type { Callback } from "../suites/chain.ts";
import { MockTracker } from "./mock/mod.ts";
import { definitionOf, type HookOptions } from "./options.ts";
import { createAssertions, Plan } from "./plan.ts";
import type { NodeHook, NodeTest } from "./test.ts";
import { unlessAborted, waitFor, within } from "./waiting.ts";

type HookArguments = [fn: Callback, options?: HookOptions];

function nodeHook(...[fn, options]: HookArguments): NodeHook {
  const late = () => new Error(`The hook did not end within ${options?.timeout} ms`);
  return (test) => within(options?.timeout, () => unlessAborted(options?.signal, () => test.call(fn)), late);
}

export class TestContext {
  readonly attempt = 0;
  readonly #test: NodeTest;
  #assert: Record<string, Callback> | undefined;
  #signal: AbortSignal | undefined;
  #mock: MockTracker | undefined;

  constructor(test: NodeTest) {
    this.#test = test;
  }

  get name(): string {
    return this.#test.definition.name;
  }

  get fullName(): string {
    return this.#test.titles.join(" > ");
  }

  get filePath(): string {
    return this.#test.run.item.path;
  }

  get tags(): string[] {
    return this.#test.definition.tags ?? [];
  }

  /** It is aborted when the test ends, too. */
  get signal(): AbortSignal {
    if (this.#signal) return this.#signal;
    const ending = new AbortController();
    this.#test.releases.push(() => ending.abort());
    return this.#signal = AbortSignal.any([ending.signal, this.#test.run.item.signal]);
  }

  get passed(): boolean {
    return this.#test.hasPassed;
  }

  get error(): unknown {
    return this.#test.failure?.[0] ?? null;
  }

  get assert(): Record<string, Callback> {
    return this.#assert ??= createAssertions(this, () => this.#test.plan?.count());
  }

  get mock(): MockTracker {
    if (!this.#mock) this.#test.releases.push(() => this.#mock!.reset());
    return this.#mock ??= new MockTracker();
  }

  plan(count: number, options?: { wait?: boolean | number }): void {
    if (this.#test.plan) throw new Error("cannot set plan more than once");
    this.#test.plan = new Plan(count, options?.wait);
  }

  skip(reason = ""): void {
    this.#test.skip = String(reason);
  }

  todo(reason = ""): void {
    this.#test.todo = String(reason);
  }

  /** As in Node.js without `--test-only`, all sub-tests run. */
  runOnly(): void {}

  diagnostic(message: string): void {
    console.log(message);
  }

  log(...values: unknown[]): void {
    console.log(...values);
  }

  test(...args: unknown[]): Promise<void> {
    return this.#test.subTest(definitionOf(args));
  }

  before(...args: HookArguments): void {
    this.#test.before(nodeHook(...args));
  }

  after(...args: HookArguments): void {
    this.#test.after.push(nodeHook(...args));
  }

  beforeEach(...args: HookArguments): void {
    this.#test.beforeEach.push(nodeHook(...args));
  }

  afterEach(...args: HookArguments): void {
    this.#test.addAfterEach(nodeHook(...args));
  }

  waitFor(...args: Parameters<typeof waitFor>): Promise<unknown> {
    return waitFor(...args);
  }
}
