/** `--runtime`. What a worker does on Node is tested by running the other files with `RUNNER_HOST=node`. */

import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { assert, mark } from "runner";
import { HOST } from "../support/project.ts";

export const marks = [mark.parallel];

const PASSING = { "test_a.ts": "export function test_a() {}" };
const ISOLATED = { "a.test.ts": 'import { expect, test } from "vitest"; test("a", () => expect(1).toBe(1));' };
const byRuntime = ({ items }) => items.map(({ runtime, id, outcome }) => `${runtime} ${id.split("::")[1]} ${outcome}`);

export async function test_several_runtimes_make_one_report({ project }) {
  project.write({
    "conftest.ts": `
      import { fixture, runtime } from "runner"; import { log } from "./helpers.ts";
      export const shared = fixture({ scope: "run" }, function* () { log("+" + runtime); yield runtime; log("-" + runtime); });
    `,
    "test_a.ts": `
      import { assert, mark, runtime } from "runner";
      export const test_shared = ({ shared }) => assert(shared === runtime && runtime in process.versions);
      export const test_not_deno = () => assert(!("Deno" in globalThis));
      export const test_skips = mark.skipIf(runtime === "bun", "needs V8")(() => {});
    `,
  });
  const result = await project.run("--runtime=node,deno,bun", "-n1", "--junitxml=junit.xml");
  result.expect(1, { passed: 7, failed: 1, skipped: 1 }).has("FAILED test_a.ts::test_not_deno [deno]");
  assert.equal(byRuntime(result).filter((line) => !line.endsWith("passed")), [
    "deno test_not_deno failed",
    "bun test_skips skipped",
  ]);
  assert.equal(project.trace, ["+node", "-node", "+deno", "-deno", "+bun", "-bun"]);
  assert.equal(new Set(project.read("junit.xml").match(/<testcase [^>]*? name="[^"]*"/g)).size, 9);
  assert.equal(result.records.filter(({ type }) => type === "collected").map(({ selected }) => selected), [9]);
  assert(/^Node \d.*, Deno \d.*, Bun \d/.test(result.records.find(({ type }) => type === "run").host));

  // A pass on a later runtime has not cleared the failure, nor does one on an earlier runtime now.
  const again = await project.run("--runtime=bun,deno,node", "--lf", "-x");
  assert.equal(byRuntime(again), ["bun test_not_deno passed", "deno test_not_deno failed"]);
  again.expect(1, { passed: 1, failed: 1 }).has("The counts leave out node");
}

export async function test_shards_of_several_runtimes_merge({ project }) {
  project.write({ ...PASSING, "test_b.ts": "export function test_b() {}", "test_broken.ts": "throw new Error();" });
  for (const n of [1, 2]) await project.run("--runtime=bun,node", "-n1", `--shard=${n}/2`, `--report-log=${n}.jsonl`);
  (await project.run("--merge-reports", "1.jsonl", "2.jsonl")).expect(1, { passed: 4, error: 2 });
}

export async function test_a_runtime_that_cannot_be_used_is_a_usage_error({ project }) {
  project.write({ ...PASSING, old: "#!/bin/sh\necho v22.14.9\n", python: "#!/bin/sh\necho Python 3.12.1\n" });
  for (const name of ["old", "python"]) chmodSync(join(project.root, name), 0o755);
  const reasons = {
    "node,./missing": "there is no such file",
    "./old": "it is Node 22.14.9, and 22.15.0 or later is needed",
    "./python": "it is not Node, Deno or Bun",
    noed: 'did you mean "node"?',
  };
  for (const [name, reason] of Object.entries(reasons)) (await project.run(`--runtime=${name}`)).expect(4).has(reason);
}

export async function test_the_flags_of_node_reach_it({ project }) {
  const result = await project.write({
    "package.json": JSON.stringify({
      scripts: { test: "node --expose-gc --conditions=first --test" },
      imports: {
        "#a": { first: "./yes.js", default: "./no.js" },
        "#b": { "second one": "./yes.js", default: "./no.js" },
      },
    }),
    "yes.js": "module.exports = true;",
    "a.test.js":
      `require("node:test")("flags", () => { gc(); require("assert").ok(require("#a") && require("#b")); });`,
  }).run("--runtime=node", { env: { NODE_OPTIONS: '-C "second one"' } });
  result.expect(0, { passed: 1 });
}

/** The folder's name is too long for the path of a socket, too. */
export async function test_two_runs_unpack_at_once_and_a_lost_file_comes_back({ project, tmpdir }) {
  const env = { ...process.env, TMPDIR: tmpdir.join("long".repeat(30)) };
  project.write(ISOLATED);
  const both = await Promise.all([1, 2].map((n) => project.run("--runtime=node", `--report-log=${n}.jsonl`, { env })));
  assert.equal(both.map(({ status }) => status), [0, 0], both[0].output + both[1].output);
  const base = join(env.TMPDIR, `runner-${process.getuid()}`);
  assert((statSync(base).mode & 0o077) === 0);
  const [build] = readdirSync(join(base, "workers"));
  rmSync(join(base, "workers", build, "start.js"));
  (await project.run("--runtime=node", { env })).expect(0, { passed: 1 });
}

export async function test_output_keeps_its_order_when_it_is_not_captured({ project }) {
  const source = [1, 2].map((n) =>
    `export function test_${n}() { console.log("said ${n}"); throw new Error("no ${n}"); }`
  );
  const { output } = await project.write({ "test_a.ts": source.join("\n") }).run("--runtime=node", "-s", "--tb=line");
  assert.equal([...new Set(output.match(/said \d|no \d/g))], ["said 1", "no 1", "said 2", "no 2"]);
}

export const test_only_a_failure_that_looks_like_the_engine_points_to_the_flag = mark.skipIf(
  HOST !== "bun",
  "needs Bun",
)(
  async ({ project }) => {
    project.write({
      "package.json": "{}",
      "test_a.ts": `
        import { expect } from "runner";
        export const test_text = () => expect(() => null.a).toThrow("Cannot read properties of null");
        export const test_bug = () => null.a;
      `,
    });
    (await project.run("-k", "text")).expect(1, { failed: 1 }).has("Try --runtime=node");
    (await project.run("-k", "bug")).expect(1, { failed: 1 }).lacks("--runtime");
  },
);

export const test_the_bundle_runs_from_a_path_that_urls_spell_in_two_ways = mark.skipIf(HOST !== "deno", "needs Deno")(
  ({ project, tmpdir }) => {
    const folder = tmpdir.join("RUNNER~1", "[a]");
    cpSync(dirname(process.env.RUNNER_BUNDLE), folder, { recursive: true });
    project.write(ISOLATED);
    for (const pool of ["threads", "processes"]) {
      const args = ["run", "-A", "--no-config", join(folder, "main.js"), `--pool=${pool}`];
      const { status, stdout } = spawnSync("deno", args, { cwd: project.root, encoding: "utf8" });
      assert(status === 0, stdout);
    }
  },
);
