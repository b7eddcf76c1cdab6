/** Copies the state of values at the moment of a failure, so that the report does not show later changes. */

import { isMatcher, isObject, LONG, Parts, partsOf, type Purpose } from "./parts.ts";

/** Objects beyond these, nearest first, are not copied: the snapshot points to the live ones. */
const LIMITS: Record<Purpose, number> = { look: LONG, explain: 20 * LONG, compare: 500 * LONG };

/** Objects that the values share stay shared. Anything that is not an object goes through `leaf`, if that is given. */
export function snapshot(values: unknown[], purpose: Purpose, leaf?: (value: unknown) => unknown): unknown[] {
  const copies = new Map<object, Parts>();
  const copy = (value: unknown): unknown => {
    if (!isObject(value)) return leaf ? leaf(value) : value;
    if (Parts.is(value) || isMatcher(value)) return value;
    if (!copies.has(value) && copies.size < LIMITS[purpose]) copies.set(value, partsOf(value, purpose));
    return copies.get(value) ?? value;
  };
  const copyItems = (items: ArrayLike<unknown>): ArrayLike<unknown> => {
    if (ArrayBuffer.isView(items) && !leaf) return Uint8Array.prototype.slice.call(items);
    const length = purpose === "look" ? Math.min(items.length, LONG) : items.length;
    const start = Array.from({ length }, (_, i) => copy(items[i]));
    return length === items.length ? start : Object.assign({ length: items.length }, start as object);
  };

  const roots = values.map(copy);
  // The loop also visits the entries that it adds.
  for (const parts of copies.values()) {
    try {
      parts.items = copyItems(parts.items);
    } catch (error) {
      if (purpose === "compare") throw error;
      [parts.kind, parts.items] = ["opaque", []];
    }
    parts.keys = parts.keys.map(copy);
    parts.values = parts.values.map(copy);
  }
  return roots;
}
