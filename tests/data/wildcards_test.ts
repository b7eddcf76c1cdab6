/** Matching patterns, and lining them up with output. */

import fc from "fast-check";
import { assert } from "runner";
import { align } from "../../src/data/align.ts";
import { GAP, matchesAll, matchesLine, patternOf } from "../../src/data/wildcards.ts";
import { SEED } from "./helpers.ts";

const matches = (pattern: string[], lines: string[]) => matchesAll(pattern.map(patternOf), lines);
const word = fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 3 });
const patternLine = fc.oneof(word, fc.constant("..."), fc.array(word, { minLength: 2, maxLength: 3 }).map(joinWild));

function joinWild(pieces: string[]): string {
  return pieces.join("[..]");
}

export function test_wildcards() {
  assert(matches(["took [..] ms", "...", "(a+)"], ["took 5 ms", "(a+)"]));
  assert(matches(["name: [..]"], ["name:"]));
  assert(!matches(["ab[..]ba"], ["aba"]));
  assert(!matches(["a", " ..."], ["a", " b"]));
  assert(!matches(["[..]"], ["a", "b"]));
}

export function test_matching_agrees_with_a_regular_expression() {
  fc.assert(
    fc.property(fc.array(patternLine, { maxLength: 6 }), fc.array(word, { maxLength: 7 }), (pattern, lines) => {
      const source = pattern.map((line) => line === "..." ? "(.*\\n)*" : line.replaceAll("[..]", ".*") + "\\n");
      const text = lines.map((line) => line + "\n").join("");
      assert(matches(pattern, lines) === new RegExp(`^${source.join("")}$`).test(text));
    }),
    { seed: SEED, numRuns: 3000 },
  );
}

export function test_an_alignment_turns_the_pattern_into_one_that_matches() {
  const long = { maxLength: 400, size: "max" } as const;
  fc.assert(
    fc.property(fc.array(patternLine, long), fc.array(word, long), (pattern, lines) => {
      const patterns = pattern.map(patternOf);
      const stretches = align(patterns, lines);
      const mended = stretches.flatMap((s) =>
        s.type === "kept" ? [patterns[s.expected]] : s.added.map((a) => lines[a])
      );
      assert(matchesAll(mended, lines));
      assert.equal(stretches.flatMap((s) => s.type === "kept" ? [s.expected] : s.removed), [...patterns.keys()]);
      for (const s of stretches) {
        if (s.type !== "kept") continue;
        const kept = patterns[s.expected];
        assert(kept === GAP || matchesLine(kept, lines[s.actual!]));
      }
    }),
    { seed: SEED, numRuns: 60 },
  );
}

/** Each of these would take some billion steps if the work grew with the square of the size. */
export function test_large_inputs_with_many_like_lines() {
  const same = (count: number, line: string) => Array<string>(count).fill(line);
  assert(!matches(["...", ...same(50_000, "[..]a"), "b", "..."], same(100_000, "a")));
  assert(!matches(["...", ...same(50_000, "a"), "..."], [0, 1, 2].flatMap(() => [...same(49_999, "a"), "b"])));
  assert(!matches([joinWild(same(40, "a")) + "[..]b[..]"], ["a".repeat(100_000)]));

  const lines = Array.from({ length: 20_000 }, (_, i) => `line ${i} took 5 ms`);
  const patterns = lines.map((_, i) => patternOf(`line ${i % 1000 === 7 ? "x" : i} took [..] ms`));
  const removed = align(patterns, [...same(300, "new"), ...lines]).flatMap((s) => s.type === "kept" ? [] : s.removed);
  assert(removed.length === 20);
}
