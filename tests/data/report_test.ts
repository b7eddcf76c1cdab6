/** The report of a mismatch. */

import fc from "fast-check";
import { assert } from "runner";
import { output } from "./arbitraries.ts";
import { failing, mismatchOf, reportOf, SEED } from "./helpers.ts";

export async function test_the_report_ends_with_the_escaped_output() {
  assert.equal(await reportOf("[out]\nsame\nxxx\n", "same\n[out]\n  --x\n"), [
    "data: a.test:1",
    "Expected:",
    "  same",
    "  xxx (diff)",
    "Actual:",
    "same",
    "\\[out]",
    "  --x",
  ]);
}

export async function test_the_summary_is_the_first_difference() {
  const summary = async (body: string, actual: string) => (await mismatchOf(body, actual)).message;
  assert.equal(await summary("[out]\na\nb\n", "a\nc"), `[out] expects "b", got "c"`);
  assert.equal(await summary("[out]\na\nb\n", "a"), `[out] expects "b", which is missing`);
  assert.equal(await summary("", "\x1b[2J"), `[out] does not expect "␛[2J"`);
}

export async function test_long_equal_runs_are_folded_in_expected_only() {
  const lines = Array.from({ length: 20 }, (_, i) => `${i}`);
  const [body, actual] = [`[out]\n${lines.join("\n")}\n`, lines.toSpliced(10, 0, "new").join("\n")];
  const report = await reportOf(body, actual);
  assert.equal(
    report.slice(2, report.indexOf("Actual:")).join(),
    "  (7 equal lines),  7,  8,  9,  (1 more line in Actual),  10,  11,  12,  (7 equal lines)",
  );
  assert.equal(report.slice(-21).join("\n"), actual);
  assert(!(await reportOf(body, actual, { full: true })).join().includes("equal lines"));
}

export async function test_colour_marks_the_lines_and_words_that_differ() {
  const report = await reportOf("[out]\nsame\nan old word\n", "same\nan \x07 word", { color: true });
  assert(report.includes("  same"));
  assert(report[3].startsWith("  \x1b[31man \x1b[7mold\x1b[27m word\x1b[39m"));
  assert.equal(report.slice(-2), ["same", "\x1b[32man \x1b[7m␇\x1b[27m word\x1b[39m"]);
}

export async function test_rows_that_were_not_read_as_they_look_are_pointed_out() {
  const report = await reportOf("--flag\n-- a remark\n  [out]\n[out]\n-- seen\n", "-- seen");
  assert.equal(report.slice(1, report.indexOf("Expected:")), [
    `Line 2 is a comment, because it starts with "--". As content it is written "----flag".`,
    "Line 4 is content, because it is indented. A header starts at column 0.",
    `Line 6 is a comment, because it starts with "--". As content it is written "---- seen".`,
  ]);
}

export async function test_a_difference_that_cannot_be_seen_is_spelt_out() {
  const note = async (body: string, actual: string) => (await reportOf(body, actual))[1];
  assert.equal(await note("[out]\na b\n", "a\u00a0b"), "The lines look alike, but column 2 is U+00A0 and not U+0020.");
  assert.equal(await note("[out]\né\n", "e\u0301"), "The lines look alike, but column 1 is U+0065 and not U+00E9.");
  assert.equal(await note("[out]\na\n", "a\u200b"), "The lines look alike, but column 2 is U+200B and not the end.");
  assert.equal(await note("a\u00a0b\n", "c"), "Line 2 holds U+00A0, which is not an ordinary space.");
}

export async function test_the_actual_block_passes_when_pasted() {
  const input = fc.constantFrom(["", ""], ["a # E: met\n", "\nmain:1: error: met"]);
  await fc.assert(
    fc.asyncProperty(output, input, fc.constantFrom("[out]", "[out pattern]"), async (text, [code, met], header) => {
      const report = await reportOf(`${code}${header}\nxxx\n`, text + met);
      const pasted = report.slice(report.indexOf("Actual:") + 1).join("\n");
      assert.equal(await failing(`[case a]\n${code}${header}\n${pasted}\n`, () => text + met), []);
    }),
    { seed: SEED, numRuns: 300 },
  );
}

export async function test_a_wildcard_outside_a_pattern_is_pointed_out() {
  assert.equal((await reportOf("[out]\nid [..]\n", "id 5"))[1], `"[..]" is a wildcard only under [out pattern].`);
  assert.equal((await reportOf("[out yes]\n...\n", "a"))[1], `"..." is a wildcard only under [out pattern, yes].`);
}
