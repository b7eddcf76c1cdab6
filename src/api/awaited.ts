/** Fails a test that starts an async check and never awaits it. */

import { runningItem } from "../model/running.ts";
import { AssertionError } from "./assert/error.ts";
import { placedAt } from "./expect/assertion_count.ts";

/** A promise that knows whether anyone waits for it. `await` calls `then` only on a subclass. */
class Watched<T> extends Promise<T> {
  awaited = false;

  static override get [Symbol.species]() {
    return Promise;
  }

  override then<A = T, B = never>(...handlers: Parameters<typeof Promise.prototype.then<A, B>>): Promise<A | B> {
    this.awaited = true;
    return super.then(...handlers);
  }
}

/** `site` holds the stack of the call, which will no longer have the test's line when the promise settles. */
export function mustBeAwaited<T>(outcome: Promise<T>, subject: string, site: Error): Promise<T> {
  const item = runningItem();
  if (!item) return outcome;
  const watched = new Watched<T>((resolve, reject) => outcome.then(resolve, reject));
  // A forgotten check is reported below; an unhandled rejection would report it twice.
  Promise.prototype.then.call(watched, undefined, () => {});
  item.addCheck(() => {
    if (watched.awaited) return;
    const message = `the check for ${subject} is async and was never awaited; put "await" before it`;
    item.addFailure(placedAt(site, new AssertionError(message)));
  });
  return watched;
}
