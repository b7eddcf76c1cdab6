/** Report files, and what GitHub Actions is told. */

import { existsSync } from "node:fs";
import { assert, type Fixtures, mark, raises } from "runner";
import { UsageError } from "../../src/base/errors.ts";
import { caseNames } from "../../src/report/files/junit_names.ts";
import { open, play, result, run } from "./playback.ts";

const MIXED = run([
  result("p"),
  result('f[<&"\n]', "failed", { message: "a < b", stdout: "\x1b[31m]]>\x00\ud800" }),
  result("s # TODO", "skipped", { message: "later" }),
  result("x", "xfailed", { message: "bug" }),
]);

export async function test_junit({ tmpdir }: Fixtures) {
  await play(tmpdir.path, ["--junitxml=out/j.xml"], MIXED);
  const lines = tmpdir.read("out/j.xml").split("\n").map((line) => line.trim());
  assert.equal(lines.slice(2, 5), [
    '<testsuite name="runner" tests="4" failures="1" errors="0" skipped="2" time="1.500" timestamp="1970-01-01T00:00:00">',
    '<testcase classname="a" name="p" file="a.ts" line="3" time="0.250"/>',
    '<testcase classname="a" name="f[&lt;&amp;&quot;\\n]" file="a.ts" line="3" time="0.250">',
  ]);
  assert(/^<failure message="a &lt; b">.*a &lt; b<\/failure>$/.test(lines[5]));
  assert.equal(lines[6], "<system-out>]]&gt;\\x00\\ud800</system-out>");
}

export function test_junit_names() {
  assert.equal(caseNames("d/test_m.ts::T::t[a::b]"), { classname: "d.test_m.T", name: "t[a::b]" });
  assert.equal(caseNames("a.test.ts::[x] outer::title"), { classname: "a_test.[x] outer", name: "title" });
  assert.equal(caseNames("a.test.ts::[x]::t[1]"), { classname: "a_test.[x]", name: "t[1]" });
  assert.equal(caseNames("a.ts::t[a::[1]]"), { classname: "a", name: "t[a::[1]]" });
  assert.equal(caseNames("broken.ts"), { classname: "broken", name: "broken.ts" });
}

export async function test_junit_names_are_unique_in_any_order({ tmpdir }: Fixtures) {
  const ids = ["a.js::t", "a.ts::t", "a.ts::v1.0::t", "a.ts::v1_0::t", "a.ts::u", "a.ts::u", "a.ts::u #2"];
  for (const order of [ids, ids.toReversed()]) {
    await play(tmpdir.path, ["--junitxml=j"], run(order.map((id) => result("", "passed", { id }))));
    assert.equal(
      [...tmpdir.read("j").matchAll(/classname="(.*?)" name="(.*?)"/g)].map(([, c, n]) => `${c} ${n}`).sort(),
      [
        "a t (a.js::t)",
        "a t (a.ts::t)",
        "a u",
        "a u #2",
        "a u #3",
        "a.v1_0 t (a.ts::v1.0::t)",
        "a.v1_0 t (a.ts::v1_0::t)",
      ],
    );
  }
}

export async function test_every_report_names_the_runtime({ tmpdir }: Fixtures) {
  const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: tmpdir.join("s") };
  const events = run([result("t", "passed", { runtime: "bun" }), result("t", "failed", { runtime: "node" })]);
  const output = await play(tmpdir.path, ["--junitxml=j", "--tap=t", "--resultlog=r", "--html=h"], events, { env });
  assert(output.includes("title=a.ts%3A%3At [node]::"));
  assert.equal(tmpdir.read("j").match(/(?<=classname="a" name=").*?(?=")/g), ["t [bun]", "t [node]"]);
  for (const name of "trhs") assert(tmpdir.read(name).includes("a.ts::t [node]"));
}

export async function test_github_is_told_of_annotations_that_it_will_not_show({ tmpdir }: Fixtures) {
  const told = async (failed: number) => {
    const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: tmpdir.join(`${failed}`) };
    const results = Array.from({ length: failed }, (_, i) => result(`t${i}`, "failed"));
    const output = await play(tmpdir.path, [], run(results), { env });
    return [output.match(/^::notice::/gm)?.length, /^GitHub .*/m.exec(tmpdir.read(`${failed}`))?.[0]];
  };
  assert.equal(await told(10), [undefined, undefined]);
  assert.equal(await told(12), [1, "GitHub shows only 10 of this step's 12 error annotations."]);
}

export async function test_tap_and_resultlog({ tmpdir }: Fixtures) {
  await play(tmpdir.path, ["--tap=t", "--resultlog=r"], MIXED);
  assert.equal(tmpdir.read("t").match(/^\S.*/gm), [
    "TAP version 13",
    "ok 1 - a.ts::p",
    'not ok 2 - a.ts::f[<&"\\\\n]',
    "ok 3 - a.ts::s \\# TODO # SKIP later",
    "not ok 4 - a.ts::x # TODO bug",
    "1..4",
  ]);
  assert.equal(tmpdir.read("r").match(/^\S.*/gm), [". a.ts::p", 'F a.ts::f[<&"\\n]', "s a.ts::s # TODO", "x a.ts::x"]);
  assert(tmpdir.read("r").endsWith("x a.ts::x\n bug\n"));
}

export async function test_an_interrupted_run_is_red_in_every_file({ tmpdir }: Fixtures) {
  const events = run([result("p")], { exitCode: 2, notRun: 2, stopped: "interrupted" });
  await play(tmpdir.path, ["--junitxml=j", "--tap=t", "--resultlog=r"], events);
  assert(tmpdir.read("j").includes('<error message="interrupted; 2 items did not run">'));
  assert(tmpdir.read("t").includes("\nnot ok 2 - (the run)\n") && tmpdir.read("r").includes("\nE (the run)\n"));
}

export async function test_the_log_has_the_promised_records({ tmpdir }: Fixtures) {
  await play(tmpdir.path, ["--report-log=l"], run([result("p\u2028", "passed", { line: undefined })]));
  const records = tmpdir.read("l").match(/.+/g)!.map((line) => JSON.parse(line));
  assert.equal(records.filter(({ type }) => ["start", "item", "finish"].includes(type)), [
    { type: "start", version: 1 },
    {
      type: "item",
      id: "a.ts::p\u2028",
      outcome: "passed",
      duration: 0.25,
      worker: "w0",
      file: "a.ts",
      line: null,
      message: "",
    },
    { type: "finish", exitCode: 0 },
  ]);
}

export async function test_a_path_that_cannot_be_written_is_refused_at_once({ tmpdir }: Fixtures) {
  tmpdir.write("file", "");
  await raises(UsageError, () => open(tmpdir.path, ["--junitxml=."]), { match: /for --junitxml: it is a folder$/ });
  await raises(UsageError, () => open(tmpdir.path, ["--tap=file/t"]), { match: /a part of its path is a file$/ });
}

export const test_a_full_disk_keeps_the_log_from_ending_green = mark.skipIf(!existsSync("/dev/full"), "no /dev/full")(
  async ({ tmpdir }: Fixtures) => {
    const player = await open(tmpdir.path, ["--junitxml=/dev/full", "--report-log=l"]);
    await player.send(...run([result("p")]));
    assert.equal(player.errors.map((error) => error.message), [
      'Cannot write "/dev/full" for --junitxml: the disk is full',
    ]);
    assert(tmpdir.read("l").endsWith('{"type":"finish","exitCode":1}\n'));
  },
);

export async function test_a_closed_pipe_keeps_the_log_from_ending_green({ tmpdir }: Fixtures) {
  const write = () => {
    throw new Error("EPIPE");
  };
  const player = await open(tmpdir.path, ["--report-log=l"], { write });
  await player.send(...run([result("p")]));
  assert(player.errors.length === 1 && tmpdir.read("l").endsWith('{"type":"finish","exitCode":1}\n'));
}

export async function test_github_obeys_only_the_runner({ tmpdir }: Fixtures) {
  tmpdir.write("app/runner.json", "{}");
  const failures = [{ phase: "call" as const, message: "100%", file: "lib,1.ts", line: 9 }];
  const failed = result("</code>`*x*`", "failed", { failures, stdout: " ::error::forged\n##[error]old\n```\n" });
  const env = { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: tmpdir.path, GITHUB_STEP_SUMMARY: tmpdir.join("s.md") };
  tmpdir.write("s.md", "earlier");
  const output = await play(tmpdir.join("app"), [], run([failed]), { env });
  const obeyed = output.replace(/^::stop-commands::(\w+)\n.*?^::\1::\n/gms, "").match(/^(\s*::|.*##\[).*/gm)!;
  assert.equal(obeyed.length, 1);
  assert(/^\n?::error file=app\/lib%2C1.ts,line=9,title=a.ts%3A%3A<\/code>`\*x\*`::.*100%25$/.test(obeyed[0]));
  const summary = tmpdir.read("s.md");
  assert(summary.startsWith("earlier\n### ❌ 1 failed in 1.50s\n"));
  assert(summary.includes("<code>a.ts::&#60;/code&#62;`*x*`</code>") && summary.includes("\n```\n````\n"));
}
