/** Keeps the comparisons of Jest's and Vitest's libraries quick on huge values, without changing their verdicts. */

import { types } from "node:util";
import { getOrAdd } from "../../base/maps.ts";

type Equals<T> = (a: unknown, b: unknown, testers: T[], isStrict?: boolean) => boolean;

/** Only after so many pairs of objects does it pay to remember them. */
const MANY = 20_000;

function differInBytes(a: object, b: object): boolean {
  if (!types.isUint8Array(a) || !types.isUint8Array(b)) return false;
  return a.length > 100 && a.length === b.length && Buffer.compare(a, b) !== 0;
}

/**
 * A tester for one comparison. The libraries compare a pair of objects anew each time that they reach it, so a value
 * that shares its parts takes time that doubles with each level; and Jest lists the keys of a buffer before it looks.
 */
export function shortcuts<T>(equals: Equals<T>, isStrict?: boolean) {
  let pairs = 0;
  let isResuming = false;
  let verdicts: Map<number, Map<object, Map<object, boolean>>> | undefined;
  return (a: unknown, b: unknown, testers: T[]): boolean | undefined => {
    if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return undefined;
    if (isResuming) return void (isResuming = false);
    if (differInBytes(a, b)) return false;
    if (++pairs < MANY || !(Array.isArray(a) || !(Symbol.iterator in a))) return undefined;
    // Inside a subset or a matcher there are other testers, and so other verdicts.
    const known = getOrAdd(getOrAdd(verdicts ??= new Map(), testers.length, () => new Map()), a, () => new Map());
    if (known.has(b)) return known.get(b);
    known.set(b, true);
    isResuming = true;
    known.set(b, equals(a, b, testers, isStrict));
    return known.get(b);
  };
}
