/** Counts the running test's assertions, and holds it to those that it promised or left unawaited. */

import type { ItemContext } from "../../model/nodes.ts";
import { runningItem } from "../../model/running.ts";

interface Tally {
  calls: number;
  /** The last call of `expect.assertions`, which is the one that counts. */
  promised?: object;
}

const tallies = new WeakMap<ItemContext, Tally>();
const outsideTests: Tally = { calls: 0 };

function tallyOf(item: ItemContext | undefined): Tally {
  if (!item) return outsideTests;
  let tally = tallies.get(item);
  if (!tally) tallies.set(item, tally = { calls: 0 });
  return tally;
}

/** The number of assertions so far, after `more` are added. */
export function countAssertions(more = 0): number {
  return tallyOf(runningItem()).calls += more;
}

export function testOf(api: string): ItemContext {
  const item = runningItem();
  if (!item) throw new Error(`${api} can be used only while a test runs`);
  return item;
}

/** Gives an error the frames of the call that led to it. */
export function placedAt<T>(site: Error, thrown: T): T {
  if (!(thrown instanceof Error)) return thrown;
  const frames = site.stack?.replace(/^(?!\s+at ).*\n?/gm, "") ?? "";
  Reflect.set(thrown, "stack", `${thrown.name}: ${thrown.message}\n${frames}`);
  return thrown;
}

export function failure(message: string, values?: { actual: unknown; expected: unknown }): Error {
  const error = Object.assign(new Error(message), values);
  return Object.defineProperty(error, "name", { value: "AssertionError", configurable: true, writable: true });
}

/** Without a count, any number but none will do. */
export function promiseAssertions(count?: number): void {
  const api = count === undefined ? "expect.hasAssertions()" : `expect.assertions(${count})`;
  const item = testOf(api);
  const tally = tallyOf(item);
  const own = { count, site: new Error() };
  if (count !== undefined) tally.promised = own;
  item.addCheck(() => {
    const made = tally.calls;
    if (count === undefined ? made > 0 : made === count || tally.promised !== own) return;
    throw placedAt(own.site, failure(`${api}, but the test made ${made || "none"}`));
  });
}

/** The promise of an assertion. If nobody waits for it, the test does when its body has ended, or else fails. */
export function watched(promise: Promise<unknown>, mustBeAwaited = false): Promise<unknown> {
  const item = runningItem();
  if (!item) return promise;
  let isAwaited = false;
  let rejection: [unknown] | undefined;
  promise.catch((thrown) => rejection = [thrown]);
  const claim = () => (isAwaited = true, promise);
  const site = mustBeAwaited && new Error();
  item.addCheck(() => {
    if (isAwaited) return;
    if (site) throw placedAt(site, failure('the assertion is async and was never awaited; put "await" before it'));
    return claim();
  });
  // A hook that runs after the test may leave one too.
  item.addFinalizer(() => {
    if (!isAwaited && rejection && !item.failed) throw rejection[0];
  });
  return Object.assign(Object.create(Promise.prototype), {
    then: (...args: []) => claim().then(...args),
    catch: (...args: []) => claim().catch(...args),
    finally: (...args: []) => claim().finally(...args),
  });
}
