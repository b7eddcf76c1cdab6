/** Cutting a file into cases, and the marks that their names stand for. */

import { assert } from "runner";
import { marksOfName } from "../../src/data/items.ts";
import { splitCases } from "../../src/data/split.ts";

export function test_cases_have_their_line_and_text() {
  const text = "about\n[case a]\nx\n\n[case two words]  \n-- [case c]\n\\[case d]\n[case é]";
  const { preamble, cuts } = splitCases(text);
  assert.equal(preamble, "about\n");
  assert.equal(cuts.map(({ name, line, from, to, fault }) => [name, line, text.slice(from, to), fault]), [
    ["a", 2, "[case a]\nx\n\n", undefined],
    ["two words", 5, "[case two words]  \n-- [case c]\n\\[case d]\n", undefined],
    ["é", 8, "[case é]", undefined],
  ]);
}

export function test_a_near_miss_is_a_faulty_case_of_its_own() {
  const misses = ["[case b] # [x]", "[Case b]", "  [case b]", "\t[case b]", "[ case b]", "[case b", "[case: b]"];
  for (const header of [...misses, "[case\u00a0b]", "\ufeff[case b]", "\u200b[case b]"]) {
    const [, { name, line, fault }] = splitCases(`[case a-skip]\n${header}\n`).cuts;
    assert.equal([name, line], ["b@2", 2]);
    assert(fault?.includes(`write "[case b]"`));
  }
}

export function test_code_that_mentions_case_is_content() {
  const rows = ["  [case for case in cases]", "  [case]", "[cases]", "[case, other]", "x\u2028[case b]"];
  assert(splitCases(`[case a]\n${rows.join("\n")}`).cuts.length === 1);
}

export function test_names_are_unique_and_fit_in_an_id() {
  const { cuts } = splitCases("[case a]\n[case a]\n[case b::c]\n[case]\n");
  assert.equal(cuts.map(({ name }) => name), ["a", "a@2", "b@3", "NAME@4"]);
  assert(cuts[1].fault?.includes("the first is at line 1"));
}

export function test_endings_act_as_marks() {
  const names = (name: string) => marksOfName(name, []).map((mark) => mark.name);
  const [here, elsewhere] = process.platform === "win32" ? ["windows", "posix"] : ["posix", "windows"];
  assert.equal(names(`a-${here}-xfail`), ["xfail"]);
  assert.equal(names(`a-${elsewhere}`), ["skip"]);
  assert.equal(names("a-only_when_cache-skip"), ["skip"]);
  assert.equal([...names("a-skip_path_normalization"), ...names("skip"), ...names("a-skip-links")], []);
}
