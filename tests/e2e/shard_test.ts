/** Real shards, and the merging of their logs. */

import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { assert, mark } from "runner";

export const marks = [mark.parallel];

/** Keeps the logs as `1.jsonl` and so on. */
async function runShards(project, count: number, argsOf = (_index: number): string[] => []) {
  const results = [];
  for (let index = 1; index <= count; index++) {
    results.push(await project.run(`--shard=${index}/${count}`, ...argsOf(index)));
    copyFileSync(join(project.root, "../report.jsonl"), join(project.root, `${index}.jsonl`));
  }
  return results;
}

const SUITE = {
  "test_a.ts": "export function test_1() {}\nexport function test_2() { throw new Error('far away'); }",
  "test_b.ts": "export function test_1() {}",
  "c.test": "[cmd]\ntrue\n[case x]\n[case y]\n[case z]\n",
};

export async function test_shards_merge_into_the_whole_however_each_is_run({ project }) {
  const whole = await project.write({ ...SUITE, "test_broken.ts": "throw new Error('broken');" }).run();
  const shards = await runShards(project, 3, (index) => [`--shuffle=${index}`, `-n${index - 1}`]);
  assert.equal(shards.map(({ ids }) => ids.filter((id) => id.includes("::")).length), [2, 2, 2]);
  const merged = await project.run("--merge-reports", "3.jsonl", "1.jsonl", "2.jsonl", "--junitxml=all.xml");
  merged.expect(1, { passed: 5, failed: 1, error: 1 }).has("test_a.ts:2: in test_2", "far away");
  assert.equal(merged.ids.sort(), whole.ids.sort());
  assert.equal(project.read("all.xml").match(/<testcase /g).length, 7);

  project.write({ "cut.jsonl": project.read("2.jsonl").slice(0, -20) });
  for (const [second, why] of [[[], "2/3 is missing"], [["1.jsonl"], "repeated"], [["cut.jsonl"], "cut off"]]) {
    (await project.run("--merge-reports", "1.jsonl", ...second, "3.jsonl")).has(why).lacks("passed");
  }
}

export async function test_shards_of_other_selections_are_refused({ project }) {
  await runShards(project.write(SUITE), 2, (index) => index === 1 ? ["-k", "not test_2"] : []);
  const merged = await project.run("--merge-reports", "1.jsonl", "2.jsonl");
  assert.equal(merged.has("different items").status, 4);
}

export async function test_a_shard_may_be_empty_but_not_the_whole_run({ project }) {
  const [first, second] = await runShards(project.write({ "test_a.ts": "export function test_a() {}" }), 2);
  first.expect(0, { passed: 1 });
  second.expect(0);
  (await project.run("--merge-reports", "1.jsonl", "2.jsonl")).expect(0, { passed: 1 });
  (await project.run("--shard=1/2", "-k", "nothing")).expect(5);
}

export async function test_random_parameters_run_once_each({ project }) {
  project.write({
    "test_a.ts": `
      import { mark } from "runner";
      import { log } from "./helpers.ts";
      const rows = [0, 1, 2, 3].map((row) => ({ row, drawn: crypto.randomUUID() }));
      export const test_a = mark.parametrize(rows, { ids: ({ drawn }) => drawn })(({ row }) => log(row));
    `,
  });
  const rows = [];
  await runShards(project, 2, (index) => (index > 1 && rows.push(...project.trace), ["--dist=load"]));
  assert.equal([...rows, ...project.trace].sort(), ["0", "1", "2", "3"]);
  (await project.run("--merge-reports", "1.jsonl", "2.jsonl")).expect(0, { passed: 4 });
}

export async function test_timings_give_a_slow_module_a_shard_of_its_own({ project }) {
  const { records } = await project.write(SUITE).run();
  const slowed = records.map((record) => record.id === "test_b.ts::test_1" ? { ...record, duration: 1000 } : record);
  project.write({ "times.jsonl": slowed.map((record) => JSON.stringify(record)).join("\n") });
  const [first] = await runShards(project, 2, () => ["--timings=times.jsonl"]);
  assert.equal(first.ids, ["test_b.ts::test_1"]);
  (await project.run("--merge-reports", "1.jsonl", "2.jsonl")).expect(1, { passed: 5, failed: 1 });
}

/** The start of a module that lists its names backwards once the first shard has run. */
const REVERSING = `
  import { existsSync } from "node:fs";
  const isSecond = existsSync(new URL("1.jsonl", import.meta.url));
  const names = isSecond ? ["d", "c", "b", "a"] : ["a", "b", "c", "d"];
`;

export async function test_rows_in_another_order_are_refused({ project }) {
  project.write({
    "test_a.ts": `import { mark } from "runner";${REVERSING}
      export const test_a = mark.parametrize("name", names)(() => {});`,
  });
  await runShards(project, 2, () => ["--dist=load"]);
  const merged = await project.run("--merge-reports", "1.jsonl", "2.jsonl");
  assert.equal(merged.has("both ran test_a.ts::test_a[c]", "same order").lacks("passed").status, 4);
}

export async function test_random_rows_may_coincide({ project }) {
  project.write({
    "test_a.ts": `import { mark } from "runner";${REVERSING}
      export const test_a = mark.parametrize("n", isSecond ? [3, 1] : [1, 2])(() => {});`,
  });
  await runShards(project, 2, () => ["--dist=load"]);
  (await project.run("--merge-reports", "1.jsonl", "2.jsonl")).expect(0, { passed: 2 });
}

export async function test_supplied_cases_in_another_order_run_once_each({ project }) {
  project.write({
    "test_a.ts": `import { DataSuite } from "runner";${REVERSING}
      export class S extends DataSuite { cases() { return names.map((name) => ({ name })); } runCase() {} }`,
  });
  await runShards(project, 2);
  const merged = await project.run("--merge-reports", "1.jsonl", "2.jsonl");
  assert.equal(merged.expect(0, { passed: 4 }).ids.sort(), [..."abcd"].map((name) => `test_a.ts::S::${name}`));
}
