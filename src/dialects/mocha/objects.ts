/** What `this` is in Mocha's suites, tests and hooks. */

import { Skipped } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { runningItem } from "../../model/running.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { currentRun, runOf, secondsOf } from "../suites/run.ts";
import { inherited, type Options, type Suite, type Test, testBehind } from "../suites/tree.ts";

const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000 };

/** A number, or a text such as `"2s"`. */
function millisecondsOf(time: number | string): number {
  const [, amount, unit] = /^([\d.]+) *(?:ms|milli|([smh]))?/.exec(String(time)) ?? [];
  return typeof time === "number" ? time : Number(amount) * (UNITS[unit] ?? 1);
}

/** The test or hook that was entered last. */
let running: Runnable | undefined;

/** A suite, test or hook. Each method gives its setting if it is called without an argument. */
export class Runnable {
  readonly title: string;
  readonly file = currentFile().path || undefined;
  readonly #options: Options;
  readonly #parent: Suite | undefined;
  #slow = 75;

  constructor(title: string, options: Options, parent: Suite | undefined) {
    this.title = title;
    this.#options = options;
    this.#parent = parent;
  }

  get parent(): MochaSuite | undefined {
    return this.#parent && viewOf(this.#parent);
  }

  get ctx(): Context {
    return viewOf(this.#parent).ctx;
  }

  get pending(): boolean {
    return (this.#options.skip ?? inherited(this.#parent, "skip")) !== undefined;
  }

  set pending(isPending: boolean) {
    this.#options.skip = isPending ? "" : undefined;
  }

  /** Fails the running test, as a hook does with `this.test.error(error)`. */
  error(thrown: unknown): void {
    if (thrown) currentRun("this.test.error").item.addFailure(thrown);
  }

  isPending(): boolean {
    return this.pending;
  }

  titlePath(): string[] {
    return [...this.parent?.titlePath() ?? [], this.title].filter(Boolean);
  }

  fullTitle(): string {
    return this.titlePath().join(" ");
  }

  timeout(time?: number | string): this | number {
    if (time === undefined) return this.#options.timeout ?? inherited(this.#parent, "timeout") ?? 2000;
    this.#options.timeout = millisecondsOf(time);
    if (this === running) runningItem()?.setTimeLimit(secondsOf(this.#options.timeout));
    return this;
  }

  retries(count?: number): this | number {
    if (count === undefined) return this.#options.retries ?? inherited(this.#parent, "retries") ?? -1;
    this.#options.retries = Math.max(count, 0);
    const item = runningItem();
    if (item && this instanceof MochaTest) item.addMark({ name: "flaky", args: [this.#options.retries] });
    return this;
  }

  /** It only ever coloured Mocha's report. */
  slow(time?: number | string): this | number {
    if (time === undefined) return this.#slow;
    this.#slow = millisecondsOf(time);
    return this;
  }

  skip(): never {
    throw new Skipped();
  }
}

export class MochaTest extends Runnable {
  readonly type = "test";
  readonly #test: Test;
  #attempts = new Set<unknown>();
  #state: "passed" | "failed" | undefined;

  constructor(test: Test) {
    super(test.title, test.options, test.parent);
    this.#test = test;
  }

  get fn(): unknown {
    return this.#test.source;
  }

  set fn(callback: unknown) {
    this.#test.source = callback;
  }

  get err(): unknown {
    return this.state === "failed" ? currentRun("err").errors[0] : undefined;
  }

  get state(): "passed" | "failed" | undefined {
    const item = runningItem();
    const run = item && runOf(item);
    if (run && testBehind(run) === this.#test) {
      this.#state = run.item.failed ? "failed" : run.hasTestEnded ? "passed" : undefined;
    }
    return this.#state;
  }

  isFailed(): boolean {
    return this.state === "failed";
  }

  isPassed(): boolean {
    return this.state === "passed";
  }

  noteAttempt(): void {
    this.#attempts.add(runningItem());
  }

  currentRetry(): number {
    return Math.max(this.#attempts.size - 1, 0);
  }
}

export class MochaSuite extends Runnable {
  readonly #suite: Suite | undefined;
  #context: Context | undefined;

  constructor(suite: Suite | undefined) {
    super(suite?.title ?? "", suite?.options ?? {}, suite?.parent);
    this.#suite = suite;
  }

  get root(): boolean {
    return !this.#suite?.parent;
  }

  /** Its tests and hooks share it, and the suites inside inherit from it. */
  override get ctx(): Context {
    return this.#context ??= this.root ? rootContext : Object.create(this.parent!.ctx);
  }

  get tests(): MochaTest[] {
    return this.#suite?.children.flatMap((child) => child.kind === "test" ? viewOf(child) : []) ?? [];
  }

  get suites(): MochaSuite[] {
    return this.#suite?.children.flatMap((child) => child.kind === "suite" ? viewOf(child) : []) ?? [];
  }

  /** More tests run than would under Mocha, and none is lost. */
  bail(): this {
    return this;
  }
}

export class Context {
  declare test: Runnable;
  declare currentTest: MochaTest | undefined;

  runnable(): Runnable {
    return running!;
  }

  timeout(time?: number | string): this | number {
    return this.forward(running!.timeout(time));
  }

  retries(count?: number): this | number {
    return this.forward(running!.retries(count));
  }

  slow(time?: number | string): this | number {
    return this.forward(running!.slow(time));
  }

  skip(): never {
    throw new Skipped();
  }

  private forward(answer: Runnable | number): this | number {
    return typeof answer === "number" ? answer : this;
  }
}

const rootContext = new Context();
const views = new WeakMap<Suite | Test, MochaSuite | MochaTest>();

export function viewOf(node: Test): MochaTest;
export function viewOf(node: Suite | undefined): MochaSuite;
export function viewOf(node: Suite | Test | undefined): MochaSuite | MochaTest {
  if (!node) return new MochaSuite(undefined);
  return getOrAdd(views, node, () => node.kind === "test" ? new MochaTest(node) : new MochaSuite(node));
}

/** Readies a suite's context for a test, or for a hook around `currentTest`. */
export function enter({ ctx }: MochaSuite, runnable: Runnable, currentTest?: MochaTest): Context {
  running = runnable;
  (runnable instanceof MochaTest ? runnable : currentTest)?.noteAttempt();
  // Tests may compare their context with a plain object, so these two are hidden.
  const hidden = (value: unknown) => ({ value, writable: true, configurable: true });
  return Object.defineProperties(ctx, { test: hidden(runnable), currentTest: hidden(currentTest) });
}
