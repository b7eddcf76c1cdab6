/** Tests and hooks that end by calling `done`. */

import { unlessThrows } from "../../base/errors.ts";
import { isThenable } from "../../base/maybe_async.ts";
import { clearInterval, setInterval } from "../../base/originals.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { needsOf } from "../../worker/fixtures/needs.ts";

export type Done = (error?: unknown) => void;

/** A function that destructures `done` can never call it, and was meant to get fixtures. */
export function refuseFixtures(callback: (...args: never[]) => unknown, position: number): void {
  const [first] = unlessThrows(() => needsOf(callback, position)) ?? [];
  if (!first) return;
  const way = 'import the function that registers it from "runner"';
  throw new TypeError(`This function is given a done callback, not fixtures; to get "${first.name}", ${way}`);
}

/** With `allowsPromise`, a returned promise ends the wait; otherwise it is a mistake to have both. */
export function waitForDone(item: ItemContext, call: (done: Done) => unknown, allowsPromise = false): Promise<void> {
  const { promise, resolve, reject } = Promise.withResolvers<void>();
  let calls = 0;
  let failure: [unknown] | undefined;
  let hasReturned = false;
  let hasEnded = false;
  const settle = () => {
    hasEnded = true;
    return failure ? reject(failure[0]) : resolve();
  };
  const returned = call((error) => {
    if (++calls > 1) {
      return item.addFailure(new Error("done() was called more than once", error ? { cause: error } : {}));
    }
    if (error && hasEnded) return item.addFailure(error);
    if (error) failure = [error];
    // What the function throws after calling `done` must still count.
    if (hasReturned) settle();
  });
  hasReturned = true;
  if (!isThenable(returned)) {
    if (calls > 0) settle();
    else if (!item.failed) settleOnFailure(item, promise, settle);
    return promise;
  }
  if (allowsPromise || calls > 0) {
    return Promise.all([Promise.resolve(returned).then(settle), promise]).then(() => {});
  }
  promise.catch(() => {});
  returned.then(undefined, (thrown) => item.addFailure(thrown));
  throw new Error("The function takes a done callback and also returns a promise; use one or the other");
}

/** A check that throws in a callback fails the item, and `done` is then never called. */
function settleOnFailure(item: ItemContext, waiting: Promise<void>, settle: () => void): void {
  const timer = setInterval(() => (item.failed || item.signal.aborted) && settle(), 20);
  const stop = () => clearInterval(timer);
  waiting.then(stop, stop);
}
