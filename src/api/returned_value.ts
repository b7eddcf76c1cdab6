/** Warns of a test that returns a value, which is often a check that was meant to be asserted. */

import { isGenerator, isThenable } from "../base/maybe_async.ts";
import type { ItemContext } from "../model/nodes.ts";
import { formatValue } from "../values/format.ts";

const resultsOfChecks = new WeakSet<object>();

/** Notes what a check such as `raises` gives, since an arrow function returns that without meaning to. */
export function resultOfCheck<T>(result: T): T {
  if (Object(result) === result) resultsOfChecks.add(result as object);
  return result;
}

function isChainOfChai(value: unknown): boolean {
  return typeof value === "object" && value !== null && Object.hasOwn(value, "__flags");
}

/** Gives what the item has to wait for. */
export function warnIfValue(returned: unknown, item: ItemContext): unknown {
  if (returned === undefined || isChainOfChai(returned)) return undefined;
  // The caller refuses a generator.
  if (isGenerator(returned)) return returned;
  if (isThenable(returned)) return Promise.resolve(returned).then((value) => warnIfValue(value, item));
  if (resultsOfChecks.has(returned as object)) return undefined;
  item.warn(
    `${item.spec.name} returned ${formatValue(returned, 40)}, which nothing checks; did you mean to assert it?`,
  );
}
