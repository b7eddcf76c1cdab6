/** Finds the counterparts of children whose order does not count: properties, members of sets and entries of maps. */

import { isObject, type Parts, partsOf } from "./parts.ts";

/** Among more candidates than this, those that look like a member are tried first. */
const FEW = 16;
/** Comparisons after which a report stops looking for partners. */
const MAX_EFFORT = 100_000;

/** For each property of `a`, its index in `b`, or -1. */
export function pairNames(a: Parts, b: Parts): number[] {
  let indexes: Map<unknown, number> | undefined;
  return a.names.map((name, i) => name === b.names[i] ? i : (indexes ??= indexAll(b.names)).get(name) ?? -1);
}

function indexAll(values: ArrayLike<unknown>): Map<unknown, number> {
  return new Map(Array.from(values, (value, i) => [value, i]));
}

/**
 * For each member of the set or entry of the map `a`, the index of its partner in `b`, or -1. Entries with the very same
 * key are partners whatever their values. After a member with no partner, the search can stop, or go on for a while.
 */
export function pairMembers(
  a: Parts,
  b: Parts,
  same: (actual: unknown, expected: unknown) => boolean,
  onMiss: "stop" | "go on",
): number[] {
  const [own, other] = a.kind === "map" ? [a.keys, b.keys] : [a.items, b.items];
  const indexes = indexAll(other);
  const partners = Array.from(own, (key) => indexes.get(key) ?? -1);
  const taken = new Set(partners);
  const free = [...indexes.values()].filter((j) => !taken.has(j));
  const freeObjects = free.filter((j) => isObject(other[j]));
  const lookalikes = free.length > FEW ? Map.groupBy(freeObjects, (j) => sketch(other[j], 3)) : undefined;
  const holders = new Map<number, number>();
  let effort = 0;
  const fits = (i: number, j: number) => {
    effort++;
    return same(own[i], other[j]) && (a.kind === "set" || same(a.items[i], b.items[j]));
  };

  const place = (i: number, tried: Set<number>): boolean => {
    // Only a matcher can stand for a primitive that is not there itself.
    const candidates = isObject(own[i]) ? free : freeObjects;
    const isOpen = (j: number) => !holders.has(j) && fits(i, j);
    // Equality with a tolerance is not transitive, so a member may have to give way and take another partner.
    const isGivenUp = (j: number) =>
      holders.has(j) && !tried.has(j) && fits(i, j) && place(holders.get(j)!, tried.add(j));
    const j = lookalikes?.get(sketch(own[i], 3))?.find(isOpen) ?? candidates.find(isOpen) ?? candidates.find(isGivenUp);
    if (j === undefined) return false;
    holders.set(j, i);
    partners[i] = j;
    return true;
  };
  for (let i = 0; i < own.length; i++) {
    if (partners[i] < 0 && !place(i, new Set()) && (onMiss === "stop" || effort > MAX_EFFORT)) break;
  }
  return partners;
}

/** A text that equal values mostly share and others mostly do not. It is a hint, never a verdict. */
function sketch(value: unknown, depth: number): string {
  if (!isObject(value)) return typeof value === "function" ? "" : String(value).slice(0, 80);
  if (depth === 0) return "";
  const { text, items, values } = partsOf(value, "explain");
  const children = [...Array.prototype.slice.call(items, 0, 8), ...values.slice(0, 16)];
  return text + children.map((child) => sketch(child, depth - 1)).sort().join();
}
