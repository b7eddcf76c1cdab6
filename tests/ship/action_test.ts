/** Runs the steps of action.yml as GitHub would, with a release on loopback that stands for this checkout's build. */

import { existsSync, readFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { assert, fixture, mark } from "runner";
import { parse } from "yaml";
import manifest from "../../package.json" with { type: "json" };
import { splitWords } from "../../src/cli/scan.ts";
import { onOneHost, run, SYSTEM, TOP } from "./support.ts";

const ACTION = parse(readFileSync(join(TOP, "action.yml"), "utf8"));
const RELEASE = `download/v${manifest.version}`;
const NONE = {
  passed: "0",
  failed: "0",
  errors: "0",
  skipped: "0",
  xfailed: "0",
  xpassed: "0",
  flaky: "0",
  updated: "0",
};

/** Knows as much of GitHub's expressions as the action uses: paths, and `||`. */
function expand(text, context) {
  const lookUp = (path) => path.trim().split(".").reduce((value, key) => value?.[key], context);
  return text.replace(/\$\{\{(.*?)\}\}/g, (_, paths) => paths.split("||").map(lookUp).find(Boolean) ?? "");
}

export const action = fixture(({ server, tmpdir, project }) => {
  server.publish(RELEASE, { [`deno-${SYSTEM}`]: `exec "${TOP}/tests/bin/runner" "$@"` });
  return async (given = {}) => {
    const defaults = Object.entries(ACTION.inputs).map(([name, input]) => [name, input.default]);
    const github = { action_repository: "owner/name", repository: "a/user" };
    const context = { inputs: { ...Object.fromEntries(defaults), ...given }, github, steps: {} };
    const env = {
      GITHUB_ACTIONS: "true",
      GITHUB_ACTION_PATH: TOP,
      GITHUB_SERVER_URL: server.origin,
      GITHUB_WORKSPACE: project.root,
      RUNNER_TEMP: tmpdir.path,
      PATH: process.env.PATH,
    };
    const result = { status: 0, output: "", summary: "" };
    for (const step of ACTION.runs.steps) {
      for (const name of ["GITHUB_OUTPUT", "GITHUB_PATH", "GITHUB_STEP_SUMMARY"]) {
        tmpdir.write(name, "");
        env[name] = tmpdir.join(name);
      }
      const own = Object.entries(step.env).map(([name, value]) => [name, expand(value, context)]);
      const { status, output } = await run(["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step.run], {
        cwd: resolve(project.root, expand(step["working-directory"] ?? ".", context)),
        env: { ...env, ...Object.fromEntries(own) },
      });
      const lines = (name) => tmpdir.read(name).split("\n").filter(Boolean);
      context.steps[step.id] = { outputs: Object.fromEntries(lines("GITHUB_OUTPUT").map((line) => line.split("="))) };
      env.PATH = [...lines("GITHUB_PATH"), env.PATH].join(delimiter);
      result.output += output;
      result.summary += tmpdir.read("GITHUB_STEP_SUMMARY");
      if ((result.status = status)) break;
    }
    const outputs = Object.entries(ACTION.outputs).map(([name, { value }]) => [name, expand(value, context)]);
    return { ...result, outputs: Object.fromEntries(outputs) };
  };
});

export function test_no_script_holds_an_expression() {
  for (const step of ACTION.runs.steps) assert(step.shell === "bash" && !step.run.includes("${{"));
}

export async function test_a_failure_gives_an_annotation_a_summary_and_counts({ action, project }) {
  project.write({
    "my app/test_a.ts": `
      import { mark, skip } from "runner";
      export function test_good() {}
      export function test_also_good() {}
      export function test_bad() { throw new Error('"passed":99'); }
      export function test_later() { skip(); }
      export const test_known = mark.xfail()(() => { throw new Error(); });
      export function test_unready({ missing }) {}
    `,
  });
  const { status, output, summary, outputs } = await action({ "working-directory": "my app" });
  assert.equal(status, 1, output);
  assert(output.includes("\n::error file=my app/test_a.ts,line=4,"));
  assert(summary.includes("1 failed") && summary.includes("test_bad"));
  const counts = { passed: "2", failed: "1", errors: "1", skipped: "1", xfailed: "1" };
  assert.equal(outputs, { ...NONE, ...counts, "exit-code": "1" });
}

export async function test_counts_come_from_a_log_that_the_user_names({ action, project }) {
  project.write({ "test_a.ts": "export function test_a() {}\nexport function test_b() {}" });
  const { outputs } = await action({ args: `-k "not test_b"\n--report-log 'my log.jsonl'` });
  assert.equal(outputs, { ...NONE, passed: "1", "exit-code": "0" });
  assert(project.read("my log.jsonl").includes("test_a.ts::test_a"));
  const refused = await action({ args: "--report-log='my log.jsonl' --nonsense" });
  assert.equal([refused.status, refused.outputs], [4, { ...NONE, "exit-code": "4" }]);
}

export const test_arguments_are_data = onOneHost(
  mark.parametrize("args", [
    "",
    "$(touch hit) `touch hit`; touch hit\n* $HOME > hit",
    String.raw`-k 'a "b"' "c \" \\ \d" e\ f '' tests\a.ts é`,
  ], { ids: ["none", "shell", "quotes"] })(async ({ action, server, project, args }) => {
    server.publish(RELEASE, { [`deno-${SYSTEM}`]: `[ "$1" = --version ] || printf '%s\\n' "$@" >words` });
    assert.equal((await action({ args })).status, 0);
    assert.equal(project.read("words").split("\n").slice(2, -1), splitWords(args, "args"));
    assert(!existsSync(join(project.root, "hit")));
  }),
);

export const test_an_open_quote_is_refused = onOneHost(async ({ action }) => {
  const { status, output } = await action({ args: "-k 'a" });
  assert(status === 4 && output.endsWith(`::error::Cannot read "args": a ' is never closed\n`));
});

export const test_inputs_choose_the_release = onOneHost(async ({ action, server }) => {
  server.publish("/mirror/latest/download", { [`bun-${SYSTEM}`]: "echo from the mirror" });
  const { status, output } = await action({ version: "latest", host: "bun", "base-url": `${server.origin}/mirror` });
  assert(status === 0 && output.endsWith("\nfrom the mirror\n"));

  const missing = await action({ repository: "some/fork" });
  assert.equal([missing.status, server.requests.at(-1)], [1, `/some/fork/releases/${RELEASE}/SHA256SUMS`]);
});

export const test_the_other_host_is_taken_unless_one_is_asked_for = onOneHost(async ({ action, server }) => {
  server.publish(RELEASE, { [`bun-${SYSTEM}`]: "echo from bun" });
  const { status, output } = await action();
  assert(status === 0 && output.includes("so the bun build is installed") && output.endsWith("\nfrom bun\n"));
  assert.equal((await action({ host: "deno" })).status, 1);
});
