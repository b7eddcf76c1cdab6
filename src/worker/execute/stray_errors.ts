/** Decides who answers for an error that nobody caught. It is never an item that merely happens to be running. */

import { PlainError } from "../../base/errors.ts";
import { origin, runningItems } from "../../model/running.ts";
import type { WorkerContext } from "../context.ts";
import type { Attempt } from "./attempt.ts";
import { fixtureBehind, isFixtureBehind } from "./attribution.ts";
import { Exited } from "./faults.ts";
import { labelOf } from "./fixture_values.ts";

/** `takeFault` offers an exit to the file that is loading, and gives whether that took it. */
export function blameStrayError(
  thrown: unknown,
  label: string | undefined,
  worker: WorkerContext,
  takeFault: (fault: Error) => boolean,
): void {
  const fixtureValue = fixtureBehind();
  const attempt = origin.getStore() as Attempt | undefined;
  // Until its setup has ended, a fixture's errors are those of the item that waits for it.
  if (fixtureValue?.outcome && "value" in fixtureValue.outcome) {
    const { name, scope } = fixtureValue.definition;
    void worker.reportRunError(thrown, `${label ?? "error"} in ${labelOf(fixtureValue)}`);
    if (!isFixtureBehind()) return;
    if (scope === "run") worker.send({ type: "fixtureFailed", name });
    cutShortUsersOf(name, labelOf(fixtureValue));
  } else if (attempt) {
    attempt.addFailure(thrown, label);
    attempt.cutShort();
  } else if (thrown instanceof Exited && takeFault(thrown)) worker.guard.shortenDeadlines();
  else void worker.reportRunError(thrown, `${label ?? "error"} outside any test`);
}

/** An item that uses a fixture whose own work has failed may be waiting for an answer that will never come. */
export function cutShortUsersOf(name: string, label = `fixture ${name}`): void {
  for (const attempt of runningItems as Attempt[]) {
    const { names, steps } = attempt.item.plan;
    if (!names.includes(name) && !steps.some(({ definition }) => definition.name === name)) continue;
    attempt.cutShort(new PlainError(`It was still waiting a second after the error in ${label}, and was given up`));
  }
}
