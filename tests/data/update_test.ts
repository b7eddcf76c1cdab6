/** What an update writes, to the byte. */

import { assert, raises } from "runner";
import { updateBytes, updated } from "./helpers.ts";

export async function test_only_the_lines_that_differ_are_touched() {
  const body = "[out]\nsame  \n\\|kept\nlong \\\n  line\n-- why\nold\n-- and\nstale\n\n-- next\n";
  assert.equal(
    await updated(body, "same\nkept\nlong line\nnew\n"),
    "[out]\nsame  \n\\|kept\nlong \\\n  line\n-- why\nnew\n-- and\n\n-- next\n",
  );
}

export async function test_a_missing_section_goes_above_trailing_comments() {
  assert.equal(await updated("in\n[file a]\nx\n\n-- next\n", "--x"), "in\n[file a]\nx\n[out]\n----x\n\n-- next\n");
}

export async function test_a_missing_section_does_not_overrule_a_conditional_one() {
  assert.equal(await updated("in\n[out no]\nother\n", "mine"), "in\n[out]\nmine\n[out no]\nother\n");
  assert.equal(await updated("[out]\na\n[out yes]\nb\n[out no]\nc\n", "d"), "[out]\na\n[out yes]\nd\n[out no]\nc\n");
}

export async function test_every_step_is_updated_in_order() {
  const text = await updated("[out2]\nold\n", (c) => [3, 2, 1].forEach((step) => c.check(`step ${step}`, step)));
  assert.equal(text, "[out]\nstep 1\n[out2]\nstep 2\n[out3]\nstep 3\n");
}

export async function test_each_row_keeps_its_line_end() {
  const after = await updateBytes(Buffer.from("[case a]\n[out]\r\na\nb\r\nc\nd"), () => "a\nB\nB2\nc\nD\nE");
  assert.equal(after.toString(), "[case a]\n[out]\r\na\nB\r\nB2\r\nc\nD\nE");
}

export async function test_wildcards_that_still_match_stay() {
  const body = "[out pattern]\nid [..]\nold\n...\ntotal 5\n";
  assert.equal(await updated(body, "id 7\nid 7\na\nb\ntotal 6"), "[out pattern]\nid [..]\nid 7\n...\ntotal 6\n");
  assert.equal(await updated("[out pattern]\nold\n", "...\na[..]"), "[out pattern]\n\\|...\n\\|a[..]\n");
}

export async function test_a_line_between_gaps_is_replaced_and_not_dropped() {
  const text = await updated("[out pattern]\n...\n5 files checked\n...\n", "start\n6 files checked\nend");
  assert.equal(text, "[out pattern]\n...\n6 files checked\n...\n");
}

export async function test_a_wildcard_outlives_a_change_elsewhere_in_its_line() {
  const body = "[out pattern]\ntook [..] ms for 5 files\nid [..]\n";
  assert.equal(
    await updated(body, "took 81 ms for 6 files\nkey 7"),
    "[out pattern]\ntook [..] ms for 6 files\nkey 7\n",
  );
}

export async function test_inline_expectations_are_reworded_in_place() {
  const body = "a   // E: old\nb # E: one \\\n-- why\n    # N: two # noqa\n[file lib]\nc  # W:3: x \\# y\n";
  const output = "main:1: error: new\nmain:2: error: one\nmain:2: note: a # b\nlib:1:3: warning: x # y";
  assert.equal(await updated(body, output), body.replace("old", "new").replace("two", "a \\# b"));
}

export async function test_a_wrapped_message_stays_wrapped() {
  const body = "a  # E: old start, \\\n        same end\n";
  assert.equal(await updated(body, "main:1: error: new start, same end"), body.replace("old", "new"));
  assert.equal(await updated(body, "main:1: error: old start, same tail"), body.replace("end", "tail"));
}

export async function test_inline_expectations_come_and_go() {
  const body = "a  // E: gone\nb\nc  // E: one \\\n   // N: two\n[file lib]\nd\n";
  const output = "main:2: error: x\nmain:2: note: y\nmain:3: note: two\nlib:1: error: z";
  assert.equal(await updated(body, output), "a\nb  // E: x \\\n   // N: y\nc  // N: two\n[file lib]\nd  // E: z\n");
}

export async function test_code_that_a_comment_shielded_is_escaped() {
  assert.equal(await updated("[x for x in y]  # E: a\nb \\ # E: c\n", ""), "\\[x for x in y]\n\\|b \\\n");
}

export async function test_out_keeps_its_own_lines_and_takes_what_cannot_be_inline() {
  const body = "a\nb  # E: old\n[out]\nmain:1: error: old\n";
  assert.equal(await updated(body, "main:1: error: new\nmain:2: error: new"), body.replaceAll("old", "new"));
  assert.equal(await updated("a  # E: x\n", "crash\n\nmain:1: error: x"), "a  # E: x\n[out]\ncrash\n\\|\n");
  assert.equal(await updated("a  # E: x\n", "main:1: error: x\n1 error"), "a\n[out]\nmain:1: error: x\n1 error\n");
}

export async function test_a_case_without_inline_expectations_gets_none() {
  assert.equal(await updated("a\n", "main:1: error: x"), "a\n[out]\nmain:1: error: x\n");
}

export async function test_output_that_quotes_its_inline_expectation_settles() {
  const text = await updated("a  # E: old\n", (c) => `> ${c.input}main:1: error: new`);
  assert.equal(text, "a  # E: new\n[out]\n> a  # E: new\n");
}

export async function test_a_driver_that_keeps_state_is_taken_at_its_first_word() {
  const errors: string[] = [];
  const text = await updated("a  # E: old\n", () => (errors.push("main:1: error: new"), errors));
  assert.equal(text, "a  # E: new\n");
}

export async function test_a_case_that_cannot_pass_says_why() {
  const growing = () => updated("a  # E: x\n", (c) => `main:1: error: ${c.input.length}${c.expected[0]}`);
  await raises(Error, growing, { match: /changes each time/ });
  await raises(Error, () => updated("[out]\na\n", (c) => (c.check("a"), "b")), { match: /more than once/ });
}
