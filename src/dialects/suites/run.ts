/** One attempt at an item as hooks and tests share it, and the way in which their code is called. */

import { getOrAdd } from "../../base/maps.ts";
import { isThenable } from "../../base/maybe_async.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { origin, runningItem, runningItems } from "../../model/running.ts";
import { withHint } from "../hints.ts";

/** Runs a function in the async context that an `around` hook has set up. */
export type Surround = <T>(body: () => T) => T;

/** What follows a test's `afterEach` hooks, in this order. */
const STAGES = ["cleanup", "fixture", "finished", "failed", "last"] as const;
export type Stage = typeof STAGES[number];

/** The contexts of the `aroundAll` hooks that are waiting for their suites, outermost first. */
export const surrounds = new Map<object, { surround: Surround; covers(run: Run): boolean }>();

export class Run {
  readonly item: ItemContext;
  surround: Surround | undefined;
  /** Whether the test has run to its end without throwing. */
  hasTestEnded = false;
  /** What the test and its hooks have thrown. */
  readonly errors: unknown[] = [];
  /** How many attempts have failed just before this one. */
  readonly retryCount: number;
  #state: Map<unknown, unknown> | undefined;
  #endings: Record<Stage, (() => unknown)[]> | undefined;

  constructor(item: ItemContext, previous: Run | undefined) {
    this.retryCount = previous ? previous.retryCount + 1 : 0;
    this.item = item;
  }

  /** What a dialect keeps for the attempt, such as the test's context. It is made on first use. */
  kept<T>(make: (run: Run) => T): T {
    const state = this.#state ??= new Map();
    return getOrAdd(state, make, () => make(this)) as T;
  }

  /** The steps of a stage, to be taken from the front once the `afterEach` hooks have run. */
  endings(stage: Stage): (() => unknown)[] {
    if (!this.#endings) {
      this.#endings = { cleanup: [], fixture: [], finished: [], failed: [], last: [] };
      this.item.addFinalizer(() => this.#takeEnding());
    }
    return this.#endings[stage];
  }

  /** Each step is a finalizer of its own, so that it has its own time limit and cannot keep the next from running. */
  #takeEnding(): unknown {
    const step = STAGES.map((stage) => this.#endings![stage]).find((steps) => steps.length > 0)?.shift();
    if (!step) return this.#endings = undefined;
    this.item.addFinalizer(() => this.#takeEnding());
    return this.#within(step);
  }

  /** Calls a test or a hook. `timeout` is in milliseconds, and replaces the limit of the run. */
  perform(
    dialect: { name: string; sparesSyncCode?: boolean },
    timeout: number | undefined,
    body: () => unknown,
  ): unknown {
    const { item } = this;
    const limit = timeout === undefined ? undefined : secondsOf(timeout);
    const isLater = dialect.sparesSyncCode && limit && limit < (item.settings.timeout || Infinity);
    if (limit !== undefined && !isLater) item.setTimeLimit(limit);
    try {
      const result = this.#within(body);
      if (!isThenable(result)) return result;
      if (isLater) item.setTimeLimit(limit);
      return Promise.resolve(result).catch((thrown) => Promise.reject(this.#noted(thrown)));
    } catch (thrown) {
      throw this.#noted(thrown);
    }
  }

  #noted(thrown: unknown): unknown {
    this.errors.push(thrown);
    return withHint(thrown);
  }

  #within(body: () => unknown): unknown {
    const surround = this.surround ??
      (surrounds.size > 0 ? [...surrounds.values()].findLast(({ covers }) => covers(this))?.surround : undefined);
    return surround ? surround(() => origin.run(this.item, body)) : body();
  }
}

/** Runners take 0, a negative number and `Infinity` alike for no limit. */
export function secondsOf(milliseconds: number): number {
  return milliseconds > 0 && milliseconds < 2 ** 31 - 1 ? milliseconds / 1000 : 0;
}

/**
 * The latest attempt at each item, by its id. Only while items overlap is there more than one. It is replaced and not
 * cleared: a cleared map stays linked to its later contents, which Bun's quick collections then take to be alive.
 */
let latest = new Map<string, Run>();
let last: Run | undefined;

export function runOf(item: ItemContext): Run {
  if (last?.item === item) return last;
  const known = latest.get(item.id);
  if (known?.item === item) return last = known;
  if (runningItems.length <= 1) latest = new Map();
  latest.set(item.id, last = new Run(item, known?.item.failed ? known : undefined));
  return last;
}

/** For functions such as `onTestFinished`, which `name` names. */
export function currentRun(name: string): Run {
  const item = runningItem();
  if (!item) throw new Error(`${name} can only be called while a test is running`);
  return runOf(item);
}
