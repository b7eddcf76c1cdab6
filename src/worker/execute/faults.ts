/** The ways in which the worker ends an item, as opposed to what the item throws by itself. */

import type { Failure } from "../../model/events.ts";
import { type StepInfo, timeoutMessage } from "../../model/protocol.ts";

/** Misbehaviour. It fails the item even if it is caught, and `xfail` does not excuse it. */
export class Fault extends Error {}

export class TimedOut extends Fault {
  override name = "Timeout";

  constructor(step: StepInfo) {
    super(timeoutMessage(step));
  }
}

export class Exited extends Fault {
  override name = "Exit";
}

/** The step never ended after a stray error, which has been recorded and is the only thing worth showing. */
export class Unfinished extends Error {}

/** The run was interrupted. The item is torn down and has no result. */
export class Interrupted extends Error {}

/** The setup of a `run` fixture failed on its host, which has described it. */
export class FailedElsewhere extends Error {
  readonly failures: Failure[];

  constructor(failures: Failure[]) {
    super(failures[0].message);
    this.failures = failures;
  }
}

/** What was thrown, unless merely looking at it throws, as with a revoked Proxy. */
export function safeToInspect(thrown: unknown): unknown {
  try {
    Object.getPrototypeOf(Object(thrown));
    return thrown;
  } catch (cause) {
    return new Error("A value was thrown that cannot be looked at", { cause });
  }
}
