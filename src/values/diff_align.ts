/** Decides which child of one object stands against which child of the other, in a diff. */

import { equals, pairMembers, pairNames } from "./compare.ts";
import { diffLines } from "./diff.ts";
import { formatValue } from "./format.ts";
import type { Parts } from "./parts.ts";

/** Indexes of children, as for `childOf`. A child that only one side has is -1 on the other. */
export interface Row {
  actual: number;
  expected: number;
  equal: boolean;
}

/** Equality for a report, which a matcher or a getter that throws must not spoil. */
export function same(actual: unknown, expected: unknown): boolean {
  try {
    return equals(actual, expected);
  } catch {
    return false;
  }
}

export function alignChildren(a: Parts, b: Parts): Row[] {
  const items = a.kind === "list"
    ? alignLists(a.items, b.items)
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
function alignLists(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>): Row[] {
  const row = (i: number, j: number): Row => ({
    actual: i,
    expected: j,
    equal: i >= 0 && j >= 0 && same(actual[i], expected[j]),
  });
  const changes = (rows: Row[]) => rows.reduce((sum, { equal }) => sum + (equal ? 0 : 1), 0);
  const byIndex = Array.from(
    { length: Math.max(actual.length, expected.length) },
    (_, i) => row(i < actual.length ? i : -1, i < expected.length ? i : -1),
  );
  if (changes(byIndex) <= Math.max(Math.abs(actual.length - expected.length), 1)) return byIndex;

  const prints = (items: ArrayLike<unknown>) => Array.from(items, (item) => formatValue(item, 400));
  const rows: Row[] = [];
  let [i, j, nextI, nextJ] = [0, 0, 0, 0];
  const addChanged = () => {
    while (i < nextI || j < nextJ) rows.push(row(i < nextI ? i++ : -1, j < nextJ ? j++ : -1));
  };
  for (const { type } of diffLines(prints(expected), prints(actual))) {
    if (type === "common") addChanged();
    if (type !== "removed") nextI++;
    if (type !== "added") nextJ++;
    if (type === "common") addChanged();
  }
  addChanged();
  return changes(rows) < changes(byIndex) ? rows : byIndex;
}
