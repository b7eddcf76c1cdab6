/** `--update-data`, its patch and its questions, from the outside. */

import { execFileSync } from "node:child_process";
import { assert, mark } from "runner";
import { BY_NAME, POOLS } from "../support/project.ts";

const catCases = (...outs: string[]) =>
  "[cmd]\ncat\n" + outs.map((out, i) => `[case c${i}]\nnew\n[out]\n${out}\n`).join("");

export const test_one_run_updates_every_step_of_every_case = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const file = (body: (n: number) => string) =>
      [1, 2, 3, 4, 5, 6].map((n) => `[case c${n}]\n${body(n)}\n-- end\n`).join("");
    const first = (n: number) => `[cmd]\necho ${n}; echo --e >&2; pwd >f; exit ${n}\n`;
    project.write({ "a.test": file((n) => `${first(n)}[outfile f]\n[cmd]\necho '[out]'\n[exit 1]\n`) });
    (await project.run("-u", ...pool)).expect(0, { updated: 6 });
    const want = file((n) =>
      `${
        first(n)
      }[out]\n${n}\n[err]\n----e\n[exit ${n}]\n[outfile f]\n$DIR\n[cmd]\necho '[out]'\n[out]\n\\[out]\n[exit 0]\n`
    );
    assert.equal(project.read("a.test"), want);
    (await project.run("-u", ...pool)).expect(0, { passed: 6 });
    assert.equal(project.read("a.test"), want);
  },
);

export async function test_cases_that_cannot_or_may_not_be_updated_stay({ project }) {
  const text =
    "[case bug-xfail]\n[cmd]\necho x\n[case lost]\n[cmd]\necho x\n[outfile f]\n[case other]\n[cmd]\necho x\n";
  const result = await project.write({ "a.test": text }).run("-u", "-k", "not other");
  result.expect(1, { xfailed: 1, failed: 1 }).has("Not updated: there is no file for [outfile f]");
  assert.equal(project.read("a.test"), text);
}

export async function test_a_command_that_quotes_its_source_passes_after_one_update({ project }) {
  const text = (word: string) =>
    `[case a]\nx  # E: ${word}\n[cmd]\ncat; echo 'main:1: error: new'\n[out]\nx  # E: ${word}\n`;
  (await project.write({ "a.test": text("old") }).run("-u")).expect(0, { updated: 1 });
  assert.equal(project.read("a.test"), text("new"));
}

export async function test_the_patch_applies_and_nothing_is_written({ project }) {
  const saved = (text: string) => "\ufeff" + text.replaceAll("\n", "\r\n").trimEnd();
  const result = await project.write({ "sub/a b.test": saved(catCases("old", "new", "older")) }).run(
    "--update-data=diff",
  );
  result.expect(1, { failed: 2, passed: 1 });
  assert(project.read("sub/a b.test").endsWith("older"));
  execFileSync("git", ["apply", "--whitespace=nowarn"], { cwd: project.root, input: result.output });
  assert.equal(project.read("sub/a b.test"), saved(catCases("new", "new", "new")));
}

export const test_questions_are_asked_in_order = mark.parametrize("pool", POOLS.slice(0, 2), BY_NAME)(
  async ({ project, pool }) => {
    project.write({ "a.test": catCases("0", "1", "new", "3", "4", "5") });
    const result = await project.run("-i", ...pool, { input: "accept\nwhat?\nn\ny\nq\na\n" });
    result.expect(1, { updated: 2, failed: 3, passed: 1 }).has("a.test::c4\n--- a/a.test", "-4\n+new").lacks("-5\n");
    assert.equal(project.read("a.test"), catCases("new", "1", "new", "new", "4", "5"));
  },
);

export async function test_no_answer_is_no({ project }) {
  (await project.write({ "a.test": catCases("old") }).run("-i")).expect(1, { failed: 1 });
  assert.equal(project.read("a.test"), catCases("old"));
}

export async function test_a_file_edited_during_the_run_is_left_alone({ project }) {
  const text = `[case a]\n[cmd]\necho -- edited >>"$TESTDIR/a.test"; echo new\n`;
  const result = await project.write({ "a.test": text }).run("-u");
  assert(result.has("changed during the run").status === 1 && result.outcomes.a === "failed");
  assert.equal(project.read("a.test"), text + "-- edited\n");
}

export async function test_two_suites_share_a_file({ project }) {
  project.write({
    "test_s.ts": `
      import { DataSuite } from "runner";
      class Base extends DataSuite {
        files = ["a.test"];
        when(condition) { return condition === this.word; }
        runCase() { return this.word; }
      }
      export class One extends Base { word = "one"; }
      export class Two extends Base { word = "two"; }
    `,
    "a.test": "[case apart]\n[out one]\n[out two]\n[case shared]\n[out]\none\n",
  });
  (await project.run("-u")).expect(1, { updated: 2, passed: 1, failed: 1 }).has("needs other output");
  assert.equal(project.read("a.test"), "[case apart]\n[out one]\none\n[out two]\ntwo\n[case shared]\n[out]\none\n");
}

export async function test_a_mismatch_after_the_end_of_a_case_is_never_green({ project }) {
  project.write({
    "a.test": "[case a]\n",
    "test_a.ts": `
      import { DataSuite } from "runner";
      export class S extends DataSuite {
        files = ["a.test"];
        runCase(c) { this.late = () => c.check("stray"); }
        tearDown() { this.late(); }
      }
    `,
  });
  for (const flags of [[], ["-u"]]) (await project.run(...flags)).expect(1, { error: 1 }).has("checked after its end");
  assert.equal(project.read("a.test"), "[case a]\n");
}
