/** Differences by line and by word. */

import fc from "fast-check";
import { assert, mark } from "runner";
import { diffLines, diffWords, type Edit } from "../../src/values/diff/sequences.ts";

const without = (edits: Edit[], type: string) => edits.filter((edit) => edit.type !== type).map((edit) => edit.value);
const numbered = (line: (i: number) => unknown) => Array.from({ length: 20_000 }, (_, i) => String(line(i)));

export function test_the_edits_spell_both_sides() {
  const lines = (kinds: number) => fc.array(fc.nat(kinds).map(String), { maxLength: 900, size: "max" });
  const sides = fc.constantFrom(1, 20, 2000).chain((kinds) => fc.tuple(lines(kinds), lines(kinds)));
  fc.assert(
    fc.property(sides, ([expected, actual]) => {
      const edits = diffLines(expected, actual);
      assert.equal([without(edits, "added"), without(edits, "removed")], [expected, actual]);
      assert(!edits.some((edit, i) => edit.type === "removed" && edits[i - 1]?.type === "added"));
    }),
    { seed: 1, numRuns: 60 },
  );
}

export const test_long_texts_get_a_short_diff = mark.parametrize([
  { expected: numbered((i) => i), actual: numbered((i) => `x${i}`), changes: 40_000 },
  { expected: numbered((i) => i), actual: numbered((i) => i % 1000 === 500 ? "x" : i), changes: 40 },
  { expected: numbered((i) => i % 7), actual: numbered((i) => i % 7).filter((_, i) => i % 1000 !== 500), changes: 20 },
  { expected: numbered((i) => i), actual: numbered((i) => (i + 1000) % 20_000), changes: 2000 },
], { ids: ["all differ", "scattered", "repeating", "moved"] })(({ expected, actual, changes }) => {
  assert.equal(without(diffLines(expected, actual), "common").length, changes);
});

export function test_words() {
  assert.equal(diffWords("a big café", "a small café."), [
    { type: "common", value: "a " },
    { type: "removed", value: "big" },
    { type: "added", value: "small" },
    { type: "common", value: " café" },
    { type: "added", value: "." },
  ]);
}
