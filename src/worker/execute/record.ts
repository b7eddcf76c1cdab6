/** What happened during one attempt at an item, and the verdict that follows from it. */

import { ExpectedFailure, PlainError, Skipped } from "../../base/errors.ts";
import type { Failure, Outcome, Revision, StepResult } from "../../model/events.ts";
import { describe } from "../failures/describe.ts";
import type { FailureContext } from "../failures/mod.ts";
import type { Expectation } from "../../model/marks.ts";
import { Fault, Interrupted, Unfinished } from "./faults.ts";

export interface CaughtError {
  thrown: unknown;
  phase: Failure["phase"];
  /** Begun at once, before teardown can change the values that it shows. */
  described: Promise<Failure[]>;
}

export class AttemptRecord {
  readonly errors: CaughtError[] = [];
  /** The mismatches that revisions fix. */
  readonly updatedMismatches: Promise<Failure[]>[] = [];
  readonly revisions: Revision[] = [];
  readonly steps: StepResult[] = [];
  signal: Skipped | ExpectedFailure | undefined;
  interrupted = false;

  /** Whether anything has kept the item from going on. */
  get isStopped(): boolean {
    return this.errors.length > 0 || this.signal !== undefined || this.interrupted;
  }

  add(thrown: unknown, failureContext: FailureContext): void {
    const { phase } = failureContext;
    if (thrown instanceof Interrupted) this.interrupted = true;
    else if ((thrown instanceof Skipped || thrown instanceof ExpectedFailure) && phase !== "teardown") {
      this.signal ??= thrown;
    } else if (thrown instanceof Unfinished && this.errors.length > 0) return;
    // An exit is reported when it is called, and then thrown as well.
    else if (!(thrown instanceof Fault && this.errors.some((caught) => caught.thrown === thrown))) {
      // Whether an item fails must not hang on `Array.prototype`, which the item may have changed.
      this.errors[this.errors.length] = { thrown, phase, described: describe(thrown, failureContext) };
    }
  }

  /** Takes over what earlier rounds of `--repeat` asked to write, so that rounds that disagree write nothing. */
  inherit({ revisions, updatedMismatches }: AttemptRecord): void {
    for (const revision of revisions) this.revisions.push(revision);
    if (this.updatedMismatches.length === 0) this.updatedMismatches.push(...updatedMismatches);
  }

  /** The outcome, with its message unless that is the first failure's. */
  judge(expectation: Expectation | undefined): { outcome: Outcome; message?: string } {
    const { errors, signal } = this;
    if (errors.length > 0) {
      const isExcused = ({ thrown, phase }: CaughtError) =>
        phase !== "teardown" && !(thrown instanceof Fault || thrown instanceof PlainError) &&
        expectation?.covers(thrown);
      if (expectation && errors.every(isExcused)) return { outcome: "xfailed", message: expectation?.reason };
      const isError = errors.some(({ thrown, phase }) => phase !== "call" || thrown instanceof PlainError);
      return { outcome: isError ? "error" : "failed" };
    }
    if (signal) return { outcome: signal instanceof Skipped ? "skipped" : "xfailed", message: signal.message };
    if (expectation?.strict) {
      const reason = expectation.reason && ` (${expectation.reason})`;
      return { outcome: "failed", message: `It passed, but is strictly expected to fail${reason}; take the xfail off` };
    }
    if (expectation) return { outcome: "xpassed", message: expectation.reason };
    return { outcome: this.revisions.some(corrects) ? "updated" : "passed" };
  }

  async failures(): Promise<Failure[]> {
    return (await Promise.all([...this.updatedMismatches, ...this.errors.map((caught) => caught.described)])).flat();
  }
}

function corrects(revision: Revision): boolean {
  return revision.corrects;
}
