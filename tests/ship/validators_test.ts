/** The workflows, the action and the shell scripts, as others' validators see them. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { assert, mark } from "runner";
import { parse } from "yaml";
import { needs, onOneHost, succeed, TOP } from "./support.ts";

export const marks = [onOneHost];

const WORKFLOWS = readdirSync(join(TOP, ".github/workflows")).map((name) => `.github/workflows/${name}`);
const read = (file) => readFileSync(join(TOP, file), "utf8");

/** By the parser that GitHub publishes, which checks the schema and the expressions. */
async function faultsOf(name, content) {
  const { NoOperationTraceWriter, parseWorkflow } = await import("@actions/workflow-parser");
  const { parseAction } = await import("@actions/workflow-parser/actions/action-parser");
  const { context } = (name === "action.yml" ? parseAction : parseWorkflow)(
    { name, content },
    new NoOperationTraceWriter(),
  );
  return context.errors.getErrors().map(({ message }) => message);
}

export const test_github_can_read_it = mark.parametrize("file", ["action.yml", ...WORKFLOWS])(async ({ file }) => {
  assert.equal(await faultsOf(file, read(file)), []);
  assert((await faultsOf(file, read(file).replace("steps:", "stpes:"))).length > 0);
});

export const test_actionlint = mark.parametrize("file", WORKFLOWS)(async ({ file }) => {
  const { createLinter } = await import("actionlint");
  // Its list of GitHub's machines is older than these two.
  const lint = async (text) =>
    (await createLinter())(text, file).map(({ line, message }) => `${line}: ${message}`)
      .filter((fault) => !/label "(ubuntu-24.04-arm|macos-15-intel)" is unknown/.test(fault));
  assert.equal(await lint(read(file)), []);
  assert((await lint(read(file).replace("ubuntu-latest", "${{ matrix.nothing }}"))).length > 0);
});

export function test_every_build_is_tested_before_it_is_published() {
  const { test, publish } = parse(read(".github/workflows/release.yml")).jobs;
  const { host, system, include } = test.strategy.matrix;
  const built = /^SYSTEMS="(.*)"/m.exec(read("scripts/release-systems.sh"))[1].split(" ");
  assert.equal([host, system, include.map((row) => row.system)], [["deno", "bun"], built, built]);
  assert.equal(publish.needs, ["check", "build", "test"]);
  // The note that a build passed is what lets it into the release, so no step before it may fail unnoticed.
  assert(test.steps.at(-1).with.name.startsWith("passed-"));
  assert.equal(test.steps.filter((step) => "if" in step || "continue-on-error" in step), []);
}

export const test_shellcheck = needs("shellcheck")(async () => {
  const scripts = readdirSync(join(TOP, "scripts"), { withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.endsWith(".ts")).map(({ name }) => `scripts/${name}`);
  await succeed(["shellcheck", "--severity=warning", "-x", "-P", "SCRIPTDIR", ".ci/run", ...scripts]);
  const steps = WORKFLOWS.flatMap((file) => Object.values(parse(read(file)).jobs)).flatMap((job) => job.steps ?? []);
  await succeed(["shellcheck", "--severity=warning", "--shell=bash", "-"], {
    input: ["set -e", ...steps.flatMap((step) => step.run ?? [])].join("\n"),
  });
});
