/** The diff of two values. */

import fc from "fast-check";
import { approx, assert } from "runner";
import { equals } from "../../src/values/compare.ts";
import { diffValues } from "../../src/values/diff/mod.ts";

const SIGNS = { removed: "- ", added: "+ ", common: "  ", note: "  ", text: "" };

function diff(actual: unknown, expected: unknown, full = false): string[] {
  return diffValues(actual, expected, full).lines.map(({ type, text }) => SIGNS[type] + text);
}

const rows = (length: number) => Array.from({ length }, (_, id) => ({ id }));

export function test_an_inserted_element_does_not_shift_the_rest() {
  assert.equal(diff(rows(100).toSpliced(50, 0, { id: -1 }), rows(100)), [
    "  [",
    "    ... 49 equal items",
    "    { id: 49 },",
    "+   { id: -1 },",
    "    { id: 50 },",
    "    ... 49 equal items",
    "  ]",
  ]);
}

export function test_nothing_is_folded_in_full() {
  assert.equal(diff(rows(101), rows(100), true).length, 103);
}

export function test_close_numbers_and_the_order_of_keys_are_no_difference() {
  assert.equal(diff({ b: 2, a: 0.1 + 0.2 }, { a: approx(0.3), b: 3 }), [
    "  {",
    "-   b: 3,",
    "+   b: 2,",
    "    a: 0.30000000000000004,",
    "  }",
  ]);
}

export function test_values_that_print_the_same_are_explained() {
  const make = () => ({ f() {} });
  assert.equal(diff(make(), make()).slice(1, -1), [
    "-   f: [function f],",
    "+   f: [function f],",
    "    (two functions that only look the same)",
  ]);
}

export function test_cycles_end() {
  const ring = (n: number) =>
    ((node: Record<string, unknown>) => Object.assign(node, { self: node }))({ n, pad: "x".repeat(40) });
  assert.equal(diff(ring(1), ring(2)).filter((line) => !line.includes("pad")), [
    "  {",
    "-   n: 2,",
    "+   n: 1,",
    "    self: [circular],",
    "  }",
  ]);
}

export function test_invisible_characters_show() {
  assert.equal(diff("a\r\nb \nc\u00a0d\ne\n", "a\nb\nc d\ne"), [
    "- a",
    "- b",
    "- c d",
    "- e",
    "+ a\\r",
    "+ b·",
    "+ c\\u00a0d",
    "+ e\\n",
  ]);
}

export function test_a_long_line_is_cut_down_to_where_it_differs() {
  const sentence = (word: string) => `${"so it goes ".repeat(500)}${word}${" and on".repeat(500)}`;
  const { lines } = diffValues(sentence("up"), sentence("down"), false);
  assert.equal(lines.map(({ text, marks }) => [text, marks!.map((span) => text.slice(...span))]), [
    ["...s so it goes so it goes down and on and on and...", ["down"]],
    ["...s so it goes so it goes up and on and on and...", ["up"]],
  ]);
}

export function test_both_sides_show_when_everything_differs() {
  const text = (word: string) => Array.from({ length: 5000 }, (_, i) => word + i).join("\n");
  const lines = diff(text("new"), text("old"));
  assert(lines.length < 24 && lines.includes("- old0") && lines.includes("+ new0"));
}

export function test_unequal_values_always_show_a_changed_line() {
  const anything = fc.anything({ withMap: true, withSet: true, withDate: true, withTypedArray: true, maxKeys: 3 });
  fc.assert(
    fc.property(anything, anything, anything, (shared, a, b) => {
      fc.pre(!equals(a, b));
      const lines = diff({ shared, list: [shared, a] }, { shared, list: [shared, b] });
      return lines.length < 70 && lines.some((line) => /^[-+]/.test(line));
    }),
    { seed: 4, numRuns: 300 },
  );
}

export function test_many_missing_members_leave_room_for_the_unexpected() {
  const lines = diff(new Set(rows(40).slice(20)), new Set(rows(20)));
  assert.equal(lines.slice(5, 8), ["-   { id: 4 },", "    ... 15 more missing", "+   { id: 20 },"]);
}

export function test_many_differences_are_cut_off() {
  const lines = diff(rows(1000), rows(2000).slice(1000));
  assert.equal([lines.length, lines.at(-1)], [16, "  ... more differences are left out"]);
}
