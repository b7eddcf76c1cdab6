/** A running test of `node:test`, with its sub-tests. */

import { AsyncLocalStorage } from "node:async_hooks";
import { ExpectedFailure, Skipped } from "../../base/errors.ts";
import { Semaphore } from "../../base/semaphore.ts";
import { withHint } from "../hints.ts";
import type { Callback } from "../suites/chain.ts";
import { waitForDone } from "../suites/done.ts";
import type { Run } from "../suites/run.ts";
import { concurrencyOf, type Definition, reasonOf } from "./options.ts";
import { Plan } from "./plan.ts";
import { unlessAborted, within } from "./waiting.ts";

export type NodeHook = (test: NodeTest) => unknown;

/** The test whose function started the present code. */
export const activeTest = new AsyncLocalStorage<NodeTest>();

export class NodeTest {
  readonly context: object;
  /** Those for each sub-test begin as those that surround the test itself. */
  readonly beforeEach: NodeHook[];
  readonly afterEach: NodeHook[];
  readonly after: NodeHook[] = [];
  /** How many of its sub-tests run at a time. */
  readonly concurrency: number;
  /** They follow the `after` hooks. */
  readonly releases: (() => void)[] = [];
  skip: string | undefined;
  todo: string | undefined;
  plan: Plan | undefined;
  failure: [thrown: unknown] | undefined;
  #hasEnded = false;
  #hasFailedInside = false;
  #ownAfterEach = 0;
  /** The sub-tests and `before` hooks that have not ended. */
  readonly #pending = new Set<Promise<unknown>>();
  readonly #room: Semaphore;
  /** The `before` hooks, which the sub-tests wait for. */
  #ready: Promise<unknown> = Promise.resolve();

  constructor(
    readonly run: Run,
    readonly definition: Definition,
    readonly titles: string[],
    around: { beforeEach: NodeHook[]; afterEach: NodeHook[]; todo?: string; concurrency: number },
    readonly createContext: (test: NodeTest) => object,
  ) {
    this.context = createContext(this);
    this.beforeEach = [...around.beforeEach];
    this.afterEach = [...around.afterEach];
    this.concurrency = concurrencyOf(definition) ?? around.concurrency;
    this.#room = new Semaphore(this.concurrency);
    this.todo = reasonOf(definition.todo) ?? around.todo;
    if (definition.plan != null) this.plan = new Plan(definition.plan);
  }

  get hasPassed(): boolean {
    return this.#hasEnded && !this.failure && !this.#hasFailedInside;
  }

  /** Calls a test's or a hook's function. */
  call(fn: Callback): unknown {
    return activeTest.run(this, () => callWithContext(this.run, fn, this.context));
  }

  /** The test itself, without the hooks around it. A top-level test has its time limit from the pipeline. */
  async execute(timeout?: number): Promise<void> {
    const { name, expectFailure, signal } = this.definition;
    try {
      const late = () => new Error(`The sub-test "${name}" did not end within ${timeout} ms`);
      await within(timeout, () => unlessAborted(signal, () => this.#body()), late);
    } catch (thrown) {
      this.failure = [withHint(thrown)];
    }
    this.#hasEnded = true;
    const todo = this.todo === undefined ? undefined : `todo${this.todo && `: ${this.todo}`}`;
    if (this.failure) {
      if (todo) throw new ExpectedFailure(todo);
      throw expectFailure ? expected(expectFailure, this.failure[0]) : this.failure[0];
    }
    if (this.skip !== undefined || todo) throw new Skipped(this.skip ?? todo);
    if (expectFailure) throw new Error("It passed, but is expected to fail; take expectFailure off");
  }

  async #body(): Promise<void> {
    const { fn } = this.definition;
    if (fn) await this.call(fn);
    await this.#settle();
    await this.plan?.check();
    await this.#settle();
  }

  async #settle(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending);
  }

  /** The steps that follow the `afterEach` hooks. */
  endings(): (() => unknown)[] {
    return [...this.after.map((hook) => () => hook(this)), () => this.releases.forEach((release) => release())];
  }

  /** A test's own hooks run before those that it inherited. */
  addAfterEach(hook: NodeHook): void {
    this.afterEach.splice(this.#ownAfterEach++, 0, hook);
  }

  /** It runs at once, and the sub-tests wait for it. */
  before(hook: NodeHook): void {
    this.#ready = Promise.all([this.#ready, hook(this)]);
    this.#track(this.#ready);
  }

  #track(work: Promise<unknown>): void {
    this.#pending.add(work);
    // What fails stays, so that the test fails with it.
    work.then(() => this.#pending.delete(work), () => {});
  }

  subTest(definition: Definition): Promise<void> {
    if (this.#hasEnded) {
      const late = new Error(`Cannot run the sub-test "${definition.name}": "${this.definition.name}" has ended`);
      return Promise.resolve(this.run.item.addFailure(late));
    }
    this.plan?.count();
    const ready = this.#ready;
    const ended = this.#room.run(async () => {
      await ready;
      const passed = await this.run.item.subTest(definition.name, () => this.#runInside(definition));
      this.#hasFailedInside ||= !passed;
    });
    this.#track(ended);
    return ended.catch(() => {});
  }

  async #runInside(definition: Definition): Promise<void> {
    const skip = reasonOf(definition.skip);
    if (skip !== undefined) throw new Skipped(skip);
    const test = new NodeTest(this.run, definition, [...this.titles, definition.name], this, this.createContext);
    const errors: unknown[] = [];
    const attempt = async (step: () => unknown) => {
      try {
        await step();
      } catch (thrown) {
        errors.push(thrown);
      }
    };
    await attempt(async () => {
      for (const hook of this.beforeEach) await hook(test);
      await test.execute(definition.timeout);
    });
    for (const hook of this.afterEach) await attempt(() => hook(test));
    for (const step of test.endings()) await attempt(step);
    const faults = errors.filter((error) => !(error instanceof Skipped || error instanceof ExpectedFailure));
    if (faults.length > 1) throw new AggregateError(faults, "The sub-test and its hooks failed");
    if (errors.length > 0) throw faults.length > 0 ? faults[0] : errors[0];
  }
}

export function callWithContext({ item }: Run, fn: Callback, context: object): unknown {
  return fn.length < 2 ? fn.call(context, context) : waitForDone(item, (done) => fn.call(context, context, done));
}

/** `expectFailure` is true, a reason, what `assert.throws` takes, or `{ label, match }`. Throws for another error. */
function expected(expectation: unknown, thrown: unknown): ExpectedFailure {
  const given = Object(expectation);
  const isPair = Object.hasOwn(given, "label") || Object.hasOwn(given, "match");
  const alone = given === expectation ? { match: expectation } : { label: expectation };
  const { label, match } = isPair ? given : alone;
  const rethrow = () => {
    throw thrown;
  };
  if (match) process.getBuiltinModule("node:assert").throws(rethrow, match);
  return new ExpectedFailure(reasonOf(label));
}
