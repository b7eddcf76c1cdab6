/** What the rows of an exact file mean, what an update writes there, and what a mismatch shows. */

import { assert, raises } from "runner";
import { PlainError } from "../../src/base/errors.ts";
import { planSuiteCase } from "../../src/data/suites/plan.ts";
import { DIALECT, failing, reportOf, sourcesOf, updateBytes } from "./helpers.ts";

const raw = String.raw;
const HEAD = "[exact]\n[case a]\n";
const inputOf = (body: string) => planSuiteCase(sourcesOf(HEAD + body)[0], DIALECT).input;
const updated = async (body: string, output: string | Uint8Array) =>
  (await updateBytes(Buffer.from(HEAD + body), () => output)).toString().slice(HEAD.length);
const meets = async (body: string, output: unknown) => (await failing(HEAD + body, () => output)).length === 0;

export async function test_lines_are_content_as_written() {
  const body = "---\n-- a\n----b\nc \\\n  d  \n\\|e\n\nf # E: g\n \n";
  assert.equal(inputOf(body + "\\[out]\n\n\n"), body + "[out]\n");
  assert(await meets(body, ""));
}

export function test_dashes_are_a_comment_only_between_a_blank_line_and_a_case() {
  assert.equal(inputOf("a\n-- b\n\n-- c\n\n-- d\n[case b]\n"), "a\n-- b\n");
  assert.equal(inputOf("a\n\n-- b\n[out]\n"), "a\n\n-- b\n");
  assert.equal(inputOf("a\n\n-- b\n"), "a\n\n-- b\n");
}

export function test_a_quoted_row_is_just_its_bytes() {
  const rows = [raw`\"a \t"`, "b", raw`\"\r\n\"\\xff\u00e9\xc3"`, raw`\"\xa9\xff"  `];
  assert.equal(inputOf(rows.join("\n")), 'a \tb\n\r\n"\\xfféé\udcff');
  for (const row of [raw`\"`, raw`\"a`, raw`\"a" b`, raw`\"a"b"`, raw`\"a\"`, raw`\"\q"`, raw`\"\xf"`]) {
    assert(
      raises(PlainError, () => inputOf(`a\n${row}\n`), { match: /line 4 .* not a JSON string/ }).place?.line === 4,
    );
  }
}

export async function test_a_suite_may_give_text_lines_or_bytes() {
  assert(await meets("[out]\na\nb\n", ["a", "b"]));
  assert(!await meets("[out]\na\nb\n", "a\nb"));
  assert(await meets(raw`[out]${"\n"}\"a\xff"`, Uint8Array.of(0x61, 0xff)));
  assert.equal(await failing(`${HEAD}[out]\na \n\nb\n`, (c) => c.expected), []);
}

export async function test_an_update_quotes_only_what_needs_it() {
  const output = Buffer.from("--- a\nb \\\n[out]\n\nc \nd\r\n\te\n\x1b[0m\xff\n\n", "latin1");
  const rows = ["--- a", "b \\", raw`\[out]`, "", raw`\"c \n"`, raw`\"d\r\n"`, raw`\"\te\n"`, raw`\"\x1b[0m\xff\n"`];
  assert.equal(await updated("", output), ["[out]", ...rows, raw`\"\n"`, ""].join("\n"));
  assert.equal(await updated("[out]\nx\n", "x"), '[out]\n\\"x"\n');
}

export async function test_an_update_keeps_the_spelling_of_what_is_still_right() {
  const body = '[out]\n\\"a\\nb\\n"\n\\"c"\nd\nold\n\n-- next\n';
  assert.equal(
    await updated(`${body}[case b-skip]\n`, "a\nb\ncd\nnew\n").then((text) => text.split("[case")[0]),
    body.replace("old", "new"),
  );
  assert.equal(await updated('[out]\n\\"a\\nb\\n"\n', "a\nc\n"), "[out]\na\nc\n");
}

export async function test_wildcards_work_outside_quotes_and_never_cover_a_newline() {
  assert(await meets("[out pattern]\nid [..]\n...\n", "id 5\na\nb"));
  assert(!await meets("[out pattern]\nid [..]\n", "id 5"));
  assert(!await meets('[out pattern]\n\\"id [..]\\n"\n', "id 5\n"));
  assert.equal(await updated("[out pattern]\n[..] ms for 5\n", "81 ms for 6\n"), "[out pattern]\n[..] ms for 6\n");
}

export async function test_a_mismatch_shows_what_is_invisible() {
  const report = (body: string, output: string) =>
    reportOf(body, output, { exact: true }).then((lines) => lines.slice(1));
  assert.equal(await report("[out]\nx\n", "x  \r\n"), [
    'The lines end differently: expected "x", got "x␠␠␍".',
    "Expected:",
    "  x (diff)",
    "Actual:",
    raw`\"x  \r\n"`,
  ]);
  assert.equal((await report('[out]\n\\"x "\n', "y\n"))[1], "  x␠ (no newline at the end) (diff)");
  assert.equal(
    (await report("[out]\nx\n", "x"))[0],
    'The lines end differently: expected "x", got "x" (no newline at the end).',
  );
  assert.equal((await report("[out]\nx\n", "x\n\n"))[0], "The output has a blank line too many.");
  assert((await report("[out]\nx\n-- why\n", "x\n"))[0].startsWith("Line 5 is content. In an exact file, a comment"));
}
