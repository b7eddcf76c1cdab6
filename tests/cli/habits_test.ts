/** The flags that pytest, Jest and Vitest have taught people. */

import { utimesSync } from "node:fs";
import { join } from "node:path";
import { assert } from "runner";
import { markersText } from "../../src/cli/markers.ts";
import { BUILT_IN_MARKS } from "../../src/model/marks.ts";

export async function test_arguments_from_a_file({ scratch }) {
  scratch.write({ "a.ts": "", "@b/c.ts": "", "ids.txt": "a.ts::t u\r\n\r\n-x\r\n", "b": "-q", "none": "\n" });
  const { targets, maxfail, keyword } = await scratch.settings(["@ids.txt", "@b", "-k", "@ids.txt"]);
  assert.equal([targets.map(({ text }) => text), maxfail, keyword], [["a.ts::t u", "@b"], 1, "@ids.txt"]);
  assert((await scratch.refusal(["@none"])).includes("the file is empty"));
}

export async function test_overrides({ scratch }) {
  scratch.write({ "runner.json": '{"addopts": "-x", "timeout": 3}' });
  const { files, timeout, maxfail } = await scratch.settings([
    "-o",
    "files=a* b*",
    "-o",
    "timeout=5",
    "-o",
    "addopts=",
  ]);
  assert.equal([files, timeout, maxfail], [["a*", "b*"], 5, 0]);
  assert((await scratch.refusal(["-o", "file=a"])).includes('did you mean "files"?'));
}

export async function test_other_spellings({ scratch }) {
  const { coverage, capture, workers } = await scratch.settings(["--coverage", "--capture=no"]);
  assert.equal([coverage.folders, capture, workers], [[""], false, 0]);
  assert((await scratch.settings(["--cov", "--no-cov"])).coverage === undefined);
  assert.equal(await scratch.refusal(["--runInBand"]), "Unknown flag --runInBand; here it is -n 1");
}

export async function test_a_plugin_keeps_a_flag_that_came_later({ scratch }) {
  const pluginOptions = () =>
    Promise.resolve([{ flag: "--inspect", type: "string" }, { flag: "--html", type: "boolean" }]);
  const settings = await scratch.settings(["--inspect=deep", "--html"], { pluginOptions });
  assert.equal([settings.pluginOptions, settings.inspect], [{ inspect: "deep", html: true }, undefined]);
}

export async function test_bisect_keeps_the_flags_that_a_rerun_needs({ scratch }) {
  const args = [
    "--bisect=a.ts::t",
    "--environment",
    "jsdom",
    "-p",
    "x",
    "--no-isolate",
    "-q",
    "--shuffle=1",
    "-k",
    "t",
  ];
  const { command } = await scratch.write({ "a.ts": "" }).read(args);
  assert.equal(command.flags, ["--environment=jsdom", "-p", "x", "--no-isolate"]);
}

export function test_every_mark_is_listed() {
  const listed = markersText({ markers: ["slow: long"] }).match(/(?<=^mark\.)\w+/gm);
  assert.equal(listed, ["slow", ...BUILT_IN_MARKS]);
}

export async function test_stepwise_and_new_first({ project }) {
  project.write({
    "test_a.ts": "export function test_a() {}",
    "test_b.ts":
      'export function test_b() { if (!process.env.FIXED) throw new Error("no"); }\nexport function test_c() {}',
  });
  assert.equal((await project.run("--sw")).outcomes, { test_a: "passed", test_b: "failed" });
  assert.equal((await project.run("--sw", { env: { FIXED: "1" } })).outcomes, { test_b: "passed", test_c: "passed" });
  utimesSync(join(project.root, "test_a.ts"), 1, 1);
  const result = await project.run("--nf", "-n1", "-t", "_[AC]$", "--deselect=test_a.ts::test_x");
  assert.equal(result.has('--deselect "test_a.ts::test_x" matches no test').ids, [
    "test_b.ts::test_c",
    "test_a.ts::test_a",
  ]);
}
