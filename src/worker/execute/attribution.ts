/** Whose doing the present code is, as far as its async context tells. */

import { origin, wideOrigin } from "../../model/running.ts";
import type { FixtureValue } from "../fixtures/scopes.ts";

interface AttemptState {
  isOver: boolean;
  isAbandoned: boolean;
}

function attemptBehind(): AttemptState | undefined {
  return origin.getStore() as AttemptState | undefined;
}

/** The wide fixture that started the present code, which may have been torn down since. */
export function fixtureBehind(): FixtureValue | undefined {
  return wideOrigin.getStore() as FixtureValue | undefined;
}

/** Whether it was started by a wide fixture that is alive and well, whatever has become of that first item. */
export function isFixtureBehind(fixtureValue: FixtureValue | undefined = fixtureBehind()): boolean {
  return fixtureValue?.outcome !== undefined && "value" in fixtureValue.outcome &&
    fixtureValue.scope.fixtureValues.includes(fixtureValue);
}

/** Whether it is what remains of an item that was given up. Nothing that it does counts. */
export function isFromAbandonedItem(): boolean {
  const attempt = attemptBehind();
  return attempt !== undefined && attempt.isAbandoned && attempt.isOver && !isFixtureBehind();
}

/** Gives a test of whether the item or fixture that is behind the present code is still at work. */
export function watchOwner(): () => boolean {
  const [attempt, fixtureValue] = [attemptBehind(), fixtureBehind()];
  return () =>
    attempt !== undefined && (!attempt.isOver || (fixtureValue !== undefined && isFixtureBehind(fixtureValue)));
}
