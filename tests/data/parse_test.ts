/** What the rows of a case mean. */

import fc from "fast-check";
import { assert, raises } from "runner";
import { PlainError } from "../../src/base/errors.ts";
import { escapeLine } from "../../src/data/syntax.ts";
import { hostileLine } from "./arbitraries.ts";
import { planOf, SEED, sourcesOf } from "./helpers.ts";

const expected = (body: string, step = 1) => planOf(body).expectations(step)[0].lines;

export function test_comments_and_escapes() {
  const body = "-- gone\n---\n----flag\n\\[out]\n\\|-- a\\ \n -- stays\n";
  assert.equal(planOf(body).input, "--flag\n[out]\n-- a\\ \n -- stays\n");
}

export function test_brackets_that_are_content() {
  const body = "[1, 2]\n[]\n[a, b]\n[tool.mypy]\n [out]\n[out] now\n[ -f a ]\n[INFO a] b [c]\n";
  assert.equal(planOf(body).input, body);
}

export function test_a_backslash_joins_the_next_line_across_comments() {
  assert.equal(planOf("a \\\n-- why\n    b\\ \n\tc\nd\\\n[out]\n").input, "a b\tc\nd\n");
}

export function test_trailing_spaces_and_blank_lines_do_not_count_unless_written_exactly() {
  assert.equal(planOf("\na  \n\n\n[out]  \n").input, "\na\n");
  assert.equal(planOf("\\|a  \n\\|\n\n").input, "a  \n\n");
}

export function test_sections_have_their_word_argument_and_line() {
  const { sections, files } = planOf("[stale2 a, b]\nx\n[file pages/[id].ts]\ny\n[file empty]\n");
  assert.equal(sections.map(({ id, arg, line }) => [id, arg, line]).slice(1, 3), [
    ["stale2", "a, b", 2],
    ["file", "pages/[id].ts", 4],
  ]);
  assert.equal([...files], [["pages/[id].ts", "y\n"], ["empty", ""]]);
}

export function test_inline_expectations_follow_the_lines_of_out() {
  const body = "[file b.py]\nx\ny // W:7: two\n[out]\nfirst\n";
  assert.equal(
    planOf(`-- skipped\na  # E: one \\\n   # N: more\n${body}`, { basePath: "tmp/" }).expectations(1)[0].lines,
    [
      "first",
      "main:1: error: one",
      "main:1: note: more",
      "tmp/b.py:2:7: warning: two",
    ],
  );
}

export function test_where_an_inline_message_ends() {
  assert.equal(expected("a # E: x \\# y # noqa\nb # E: c // d\nc // E: e # f // N: g\n# E: no\n\\|d # E: no\n"), [
    "main:1: error: x # y",
    "main:2: error: c // d",
    "main:3: error: e # f",
    "main:3: note: g",
  ]);
}

export function test_the_last_section_that_holds_wins() {
  assert.equal(expected("[out]\na\n[out yes]\nb\n[out no]\nc\n[out yes,no]\nd\n"), ["b"]);
  assert.equal(expected("[out1]\na\n[out2 no]\nb\n[out2 pattern yes]\nc\n", 2), ["c"]);
  assert.equal(expected("[out windows]\nwin32\n[out posix]\nother\n"), [
    process.platform === "win32" ? "win32" : "other",
  ]);
}

export function test_faults_name_their_line() {
  const faults = {
    "[outt]": `line 3 starts the unknown section "outt"; did you mean "out"?`,
    "[stal2]": `did you mean "stale2"?`,
    "[out0]": `unknown section "out0"`,
    "[section]": `write "\\[section]"`,
    "[out] # note": "line 3 is nearly a section header",
    "[out patern]": `unknown condition "patern" in [out patern]; did you mean "pattern"?`,
    "[file]": "names no file",
    "[file a/]": "names the folder",
    "[file b]": `gives the file "b" a second time`,
    "[file a/../../c]": "leaves the case's folder",
    "[file ..\\c]": "leaves the case's folder",
    "[file /etc/c]": "leaves the case's folder",
    "[file C:c]": "leaves the case's folder",
  };
  for (const [row, message] of Object.entries(faults)) {
    const error = raises(PlainError, () => planOf(`[file b]\n${row}\n`));
    assert(error.message.includes(message), error.message);
    assert(error.place?.line === 3);
  }
}

export function test_a_path_may_climb_as_far_as_the_base_path_goes_down() {
  assert.equal(planOf("[file ../cache]\n", { basePath: "tmp/" }).files, [["../cache", ""]]);
  raises(PlainError, () => planOf("[file ../../cache]\n", { basePath: "tmp/" }));
}

export function test_any_escaped_line_reads_back_as_itself() {
  fc.assert(
    fc.property(hostileLine, fc.boolean(), (written, inPattern) => {
      const line = written.trimEnd();
      const body = `[out${inPattern ? " pattern" : ""}]\n${escapeLine(line, inPattern)}\nend\n`;
      assert(sourcesOf(`[case a]\n${body}`).length === 1);
      assert.equal(planOf(body).expectations(1)[0].patterns, [line, "end"]);
    }),
    { seed: SEED, numRuns: 1000 },
  );
}
