/** Runs the sub-tests of one item, and keeps their results. */

import { AsyncLocalStorage } from "node:async_hooks";
import { ExpectedFailure, Skipped } from "../../base/errors.ts";
import { drive, isThenable, type MaybePromise, refuseGenerator, type Routine } from "../../base/maybe_async.ts";
import type { StepResult } from "../../model/events.ts";

/** The sub-tests around the present code, outermost first. */
const around = new AsyncLocalStorage<StepResult[]>();

export class SubTests {
  readonly #steps: StepResult[];
  readonly #fail: (thrown: unknown, label: string) => void;
  readonly #pending = new Set<Promise<unknown>>();

  constructor(steps: StepResult[], fail: (thrown: unknown, label: string) => void) {
    this.#steps = steps;
    this.#fail = fail;
  }

  run(name: string, body: () => unknown): MaybePromise<boolean> {
    const outer = around.getStore() ?? [];
    // It counts as failed until it ends, in case the item is given up first.
    const step: StepResult = { label: outer.length > 0 ? `${outer.at(-1)!.label} > ${name}` : name, outcome: "failed" };
    const position = this.#steps.push(step);
    const result = drive(this.#judge(step, position, () => around.run([...outer, step], body)));
    if (isThenable(result)) {
      this.#pending.add(result);
      result.then(() => this.#pending.delete(result));
    }
    return result;
  }

  /** Waits for those that nobody awaited. */
  *finish(): Routine<void> {
    while (this.#pending.size > 0) yield Promise.all(this.#pending);
  }

  *#judge(step: StepResult, position: number, body: () => unknown): Routine<boolean> {
    try {
      yield refuseGenerator(body());
      const inner = this.#steps.slice(position).filter(({ label }) => label.startsWith(`${step.label} > `));
      if (inner.every(({ outcome }) => outcome !== "failed")) step.outcome = "passed";
    } catch (thrown) {
      if (thrown instanceof Skipped || thrown instanceof ExpectedFailure) step.outcome = "skipped";
      else this.#fail(thrown, step.label);
    }
    return step.outcome !== "failed";
  }
}
