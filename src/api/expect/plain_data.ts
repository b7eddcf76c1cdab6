/** Settles the commonest `toEqual`, on equal plain data, on which all runners agree. It needs none of their libraries. */

const { getOwnPropertySymbols, getPrototypeOf, is, keys } = Object;

/** Cycles, shared parts and very large values are left to the runner's own comparison. */
const MAX_OBJECTS = 2000;
const MAX_DEPTH = 30;

let objectsLeft = 0;

function isPlain(value: object, prototype: unknown): boolean {
  return getPrototypeOf(value) === prototype && getOwnPropertySymbols(value).length === 0;
}

function same(a: unknown, b: unknown, depth: number): boolean {
  if (is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (depth > MAX_DEPTH || objectsLeft-- <= 0) return false;
  const prototype = Array.isArray(a) ? Array.prototype : Object.prototype;
  if (!isPlain(a, prototype) || !isPlain(b, prototype)) return false;
  if (Array.isArray(a) && a.length !== (b as unknown[]).length) return false;
  const own = keys(a), other = keys(b);
  if (own.length !== other.length) return false;
  for (let at = 0; at < own.length; at++) {
    const key = own[at] as keyof object;
    if (key !== other[at] || key === "asymmetricMatch" || !same(a[key], b[key], depth + 1)) return false;
  }
  return true;
}

/** False means only that it cannot tell. */
export function isSamePlainData(a: unknown, b: unknown): boolean {
  objectsLeft = MAX_OBJECTS;
  return same(a, b, 0);
}
