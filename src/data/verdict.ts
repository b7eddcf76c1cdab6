/** Runs a case of either kind and decides its end: it passes, it fails with a report, or it asks for an update. */

import type { MaybePromise } from "../base/maybe_async.ts";
import type { ItemContext } from "../model/nodes.ts";
import { allMet, type Driver, type Observation, type Plan } from "./expectation.ts";
import type { CaseSource } from "./source.ts";

/** A case that passes at once makes no promise, which spares the executor a timer for each of thousands. */
export function judgeCase<P extends Plan>(
  source: CaseSource,
  driver: Driver<P>,
  context: ItemContext,
): MaybePromise<void> {
  const plan = driver.plan(source);
  if (context.settings.update !== undefined && !context.expectsFailure) {
    return import("./update.ts").then(({ updateCase }) => updateCase(plan, driver, context));
  }
  const observations = driver.run(plan, false);
  return Array.isArray(observations) ? conclude(plan, observations) : observations.then((seen) => conclude(plan, seen));
}

function conclude(plan: Plan, observations: Observation[]): MaybePromise<void> {
  if (allMet(observations)) return;
  return import("./report.ts").then(({ mismatchError }) => Promise.reject(mismatchError(plan, observations)));
}
