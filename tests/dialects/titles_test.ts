import { assert, mark, raises } from "runner";
import { argumentsOf, formatTitle, plainStyle, rowsOf } from "../../src/dialects/suites/titles.ts";

const PLAIN = plainStyle(String);

export const test_titles = mark.parametrize([
  { template: "%i + %s = %d", row: [1.5, "b", 2.5], want: "1 + b = 2.5" },
  { template: "%j", row: [{ a: "x" }], want: '{"a":"x"}' },
  { template: "%# %$ $# 100%%", row: [1], want: "3 4 3 100%" },
  { template: "%s and %s", row: ["one"], want: "one and %s" },
  { template: "%s", row: ["one", "two"], want: "one" },
  { template: "%s then %s", row: ["%s $a", "$&"], want: "%s $a then $&" },
  { template: "$a.b. $missing", row: [{ a: { b: 7 } }], want: "7. $missing" },
  { template: "$größe", row: [{ größe: 2 }], want: "2" },
  { template: "costs $0", row: [5], want: "costs $0" },
])(({ template, row, want }) => assert.equal(formatTitle(template, row, 3, PLAIN), want));

export function test_positions() {
  assert.equal(formatTitle("$1.n $0", ["a", { n: 2 }], 0, { ...PLAIN, hasPositions: true }), "2 a");
}

const table = (...args: unknown[]) => rowsOf(args);

export function test_a_template_is_a_table() {
  const rows = table`
    a    | b
    ${1} | ${2}
    ${3} | ${4}
  `;
  assert.equal(rows, [{ a: 1, b: 2 }, { a: 3, b: 4 }]);
  raises(TypeError, () => table`a | b ${1}`, { match: /do not fill rows of a, b/ });
  raises(TypeError, () => table(undefined), { match: /an array of rows/ });
}

export function test_rows_are_spread_only_if_all_are_arrays() {
  assert.equal(argumentsOf([[1, 2], [3]]), [[1, 2], [3]]);
  assert.equal(argumentsOf([[1, 2], 3]), [[[1, 2]], [3]]);
}
