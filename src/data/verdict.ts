/** Runs a case of either kind and decides its end: it passes, it fails with a report, or it asks for an update. */

import type { ItemContext } from "../model/nodes.ts";
import type { Observation, Plan } from "./expectation.ts";
import type { CaseSource } from "./source.ts";

/** What differs between a suite's cases and command cases. */
export interface Driver<P extends Plan> {
  plan(source: CaseSource): P;
  /** Runs the case. It stops at the first step that is not as expected, unless it is to be `thorough`. */
  run(plan: P, thorough: boolean): Promise<Observation[]>;
}

export async function judgeCase<P extends Plan>(source: CaseSource, driver: Driver<P>, context: ItemContext) {
  const plan = driver.plan(source);
  if (context.settings.update !== undefined && !context.expectsFailure) {
    const { updateCase } = await import("./update.ts");
    return updateCase(plan, driver, context);
  }
  const observations = await driver.run(plan, false);
  if (observations.every(({ met }) => met)) return;
  const { mismatchError } = await import("./report.ts");
  throw mismatchError(plan, observations);
}
