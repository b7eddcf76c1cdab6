/** Decides which child of one object stands against which child of the other, in a diff. */

import { equals } from "../compare.ts";
import { formatValue } from "../format.ts";
import { pairMembers, pairNames } from "../pairing.ts";
import type { Parts } from "../parts.ts";
import { matchLines } from "./sequences.ts";

/** Indexes of children, as for `childOf`. A child that only one side has is -1 on the other. */
export interface Row {
  actual: number;
  expected: number;
  equal: boolean;
}

/** Insertions are looked for among this many elements after the first difference. No report gets further. */
const ALIGNED = { folded: 3000, full: 20_000 };

/** Equality for a report, which a matcher or a getter that throws must not spoil. */
export function same(actual: unknown, expected: unknown): boolean {
  try {
    return actual === expected || equals(actual, expected);
  } catch {
    return false;
  }
}

export function alignChildren(a: Parts, b: Parts, full: boolean): Row[] {
  const items = a.kind === "list"
    ? alignLists(a.items, b.items, full ? ALIGNED.full : ALIGNED.folded)
    : toRows(pairMembers(a, b, same, "go on"), b.items.length, (i, j) => same(a.items[i], b.items[j]));
  const properties = toRows(pairNames(a, b), b.names.length, (i, j) => same(a.values[i], b.values[j]));
  for (const row of properties) {
    if (row.actual >= 0) row.actual += a.items.length;
    if (row.expected >= 0) row.expected += b.items.length;
  }
  return items.concat(properties);
}

/** Rows in the order of the actual side. Each missing child comes as near as it can to where it was expected. */
function toRows(partners: number[], expectedCount: number, isEqual: (i: number, j: number) => boolean): Row[] {
  const taken = new Set(partners);
  const rows: Row[] = [];
  const addMissingFrom = (j: number) => {
    for (; j < expectedCount && !taken.has(j); j++) rows.push({ actual: -1, expected: j, equal: false });
  };
  addMissingFrom(0);
  partners.forEach((j, i) => {
    rows.push({ actual: i, expected: j, equal: j >= 0 && isEqual(i, j) });
    if (j >= 0) addMissingFrom(j + 1);
  });
  return rows;
}

/** By index where that shows no more changes; else so that one inserted element does not make all the later ones differ. */
function alignLists(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>, reach: number): Row[] {
  /** Adds rows that pair the elements from `i` and `j` on, up to the ends given. */
  const zip = (rows: Row[], i: number, j: number, endI = actual.length, endJ = expected.length) => {
    for (; i < endI || j < endJ; i++, j++) {
      const equal = i < endI && j < endJ && same(actual[i], expected[j]);
      rows.push({ actual: i < endI ? i : -1, expected: j < endJ ? j : -1, equal });
    }
    return rows;
  };
  const changes = (rows: Row[]) => rows.reduce((sum, { equal }) => sum + (equal ? 0 : 1), 0);
  const byIndex = zip([], 0, 0);
  if (changes(byIndex) <= Math.max(Math.abs(actual.length - expected.length), 1)) return byIndex;

  const first = byIndex.findIndex(({ equal }) => !equal);
  const prints = (items: ArrayLike<unknown>) =>
    Array.prototype.slice.call(items, first, first + reach).map((item) => formatValue(item, 400));
  const rows = byIndex.slice(0, first);
  let [i, j] = [first, first];
  for (const [inExpected, inActual] of matchLines(prints(expected), prints(actual))) {
    const [nextI, nextJ] = [first + inActual, first + inExpected];
    zip(rows, i, j, nextI, nextJ);
    [i, j] = [nextI + 1, nextJ + 1];
    zip(rows, nextI, nextJ, i, j);
  }
  zip(rows, i, j);
  return changes(rows) < changes(byIndex) ? rows : byIndex;
}
