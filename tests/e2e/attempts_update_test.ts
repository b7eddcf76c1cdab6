/** Updating, when an item runs more than once. */

import { assert } from "runner";

const BAD_AT_FIRST = '[case a]\n[cmd]\nmkdir "$TESTDIR/seen" 2>/dev/null && echo bad || echo good\n[out]\ngood\n';

export async function test_a_pass_on_a_retry_keeps_the_expectation({ project }) {
  (await project.write({ "a.test": BAD_AT_FIRST }).run("-u", "--retries=1")).expect(0, { flaky: 1 });
  assert.equal(project.read("a.test"), BAD_AT_FIRST);
}

export async function test_rounds_that_disagree_write_nothing({ project }) {
  const result = await project.write({ "a.test": BAD_AT_FIRST }).run("-u", "--repeat=3");
  result.expect(1, { failed: 1 }).has("needs other output");
  assert.equal(project.read("a.test"), BAD_AT_FIRST);
}

export async function test_attempts_that_agree_are_written({ project }) {
  project.write({
    "a.test": "[case a]\n[cmd]\necho new\n",
    "test_b.ts": `
      import { expect } from "runner";
      export function test_b() { expect(1).toMatchSnapshot(); expect(2).toMatchInlineSnapshot("1"); }
    `,
  });
  (await project.run("-u", "--repeat=2", "--retries=2")).expect(0, { updated: 2 });
  assert.equal(project.read("a.test"), "[case a]\n[cmd]\necho new\n[out]\nnew\n");
  (await project.run("-u", "--repeat=2")).expect(0, { passed: 2 });
}
