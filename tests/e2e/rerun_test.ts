import { execSync } from "node:child_process";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { assert, mark } from "runner";
import { until } from "../support/project.ts";

export const marks = [mark.parallel];

const PROJECT = {
  "lib.ts": "export const n = 1;",
  "a/conftest.ts": 'import "../setup.ts";',
  "setup.ts": "",
  "a/test_below.ts": "export function test_below() {}",
  "test_imports.ts": 'import { n } from "./lib.ts";\nexport function test_imports() { n; }',
  "test_reads.ts": 'import "node:fs";\nexport function test_reads() {}',
  "test_suite.ts":
    'import { DataSuite } from "runner";\nexport class S extends DataSuite { files = ["data/*.test"]; runCase() {} }',
  "data/one.test": "[case one]\n",
  "data/two.test": "[case two]\n",
  "cli.test": "[case command]\n[cmd]\ntrue\n",
};

export const test_changed = mark.parametrize([
  { file: "lib.ts", runs: "command test_imports" },
  { file: "setup.ts", runs: "command test_below" },
  { file: "test_reads.ts", runs: "test_reads" },
  { file: "data/one.test", runs: "one" },
  { file: "new.txt", runs: "command test_reads" },
  { file: "tsconfig.json", runs: "command one test_below test_imports test_reads two" },
], { ids: ({ file }) => file })(async ({ project, file, runs }) => {
  project.write(PROJECT);
  execSync("git init -q && git add . && git -c user.name=test -c user.email=test@example.org commit -qm start", {
    cwd: project.root,
  });
  const { outcomes } = await project.write({ [file]: (PROJECT[file] ?? "{}") + "\n" }).run("--changed");
  assert.equal(Object.keys(outcomes).sort().join(" "), runs);
});

export async function test_changed_needs_a_known_revision({ project }) {
  execSync("git init -q", { cwd: project.root });
  (await project.run("--changed=nowhere")).expect(4).has("Cannot tell what has changed since nowhere");
}

export async function test_changed_looks_inside_a_submodule({ project }) {
  const commit = "git add . 2>&1 && git -c user.name=test -c user.email=test@example.org commit -qm next";
  const shell = (command, folder = ".") => execSync(command, { cwd: join(project.root, folder) });
  const tests = (name) => `import "./lib/${name}.ts";\nexport function test_${name}() {}`;
  project.write({ "lib/a.ts": "", "lib/b.ts": "", "test_a.ts": tests("a"), "test_b.ts": tests("b") });
  for (const folder of ["lib", "."]) shell(`git init -q && ${commit}`, folder);
  assert.equal((await project.write({ "lib/a.ts": "1;" }).run("--changed")).outcomes, { test_a: "passed" });
  shell(commit, "lib");
  assert.equal((await project.run("--changed")).outcomes, { test_a: "passed" });
}

export async function test_last_failed_follows_fixes_and_broken_files({ project }) {
  const names = async (...args) => Object.keys((await project.run("-n0", ...args)).outcomes);
  project.write({
    "test_a.ts": "export function test_ok() {}\nexport function test_bad() { throw 1; }",
    "test_b.ts": "throw 1;",
  });
  await project.run();
  project.write({ "test_b.ts": "export function test_mended() {}" });
  assert.equal(await names("--lf"), ["test_bad", "test_mended"]);
  assert.equal(await names("--ff"), ["test_bad", "test_ok", "test_mended"]);
  project.write({ "test_a.ts": "export function test_ok() {}" });
  assert.equal(await names("--lf"), ["test_ok", "test_mended"]);
  assert.equal(project.read(".runner/.gitignore"), "*\n");
}

/** Starts a watching run. `after(edit)` gives what the tests logged in the round that the edit caused. */
async function watching(project, ...args) {
  const run = project.start(...args);
  const rounds = () => run.output.split("Watching for changes").length;
  await until(() => rounds() > 1);
  return Object.assign(run, {
    async after(edit) {
      const [before, logged] = [rounds(), project.trace.length];
      edit();
      await until(() => rounds() > before);
      return project.trace.slice(logged).sort();
    },
  });
}

const logs = (text, imports = "") =>
  `import { writeFileSync } from "node:fs"; import { log } from "./helpers.ts"; ${imports}\nexport function test_it() { ${text}; }`;

export async function test_watch_runs_what_each_kind_of_save_affects({ project }) {
  const run = await watching(
    project.write({
      "lib/n.ts": "export const n = 1;",
      "test_a.ts": logs('log("a" + n)', 'import { n } from "./lib/n.ts";'),
      "test_b.ts": logs('log("b"); writeFileSync("output.log", String(Math.random()))'),
    }),
    "--watch",
  );
  const save = (name, text) => () => {
    project.write({ [`${name}.tmp`]: text });
    renameSync(join(project.root, `${name}.tmp`), join(project.root, name));
  };
  assert.equal(await run.after(save("lib/n.ts", "export const n = 2;")), ["a2"]);
  assert.equal(await run.after(save("lib/n.ts", "export const n = ;")), []);
  assert.equal(await run.after(save("lib/n.ts", "export const n = 3;")), ["a3"]);
  assert.equal(await run.after(() => rmSync(join(project.root, "lib"), { recursive: true })), []);
  assert.equal(await run.after(save("lib/n.ts", "export const n = 4;")), ["a4"]);
  assert.equal(await run.after(save("new/test_c.ts", logs('log("c")').replace("./", "../"))), ["c"]);
  assert.equal(await run.after(save("conftest.ts", "")), ["a4", "b", "c"]);
  process.kill(run.child.pid, "SIGINT");
  assert((await run.finished).has("lib/n.ts:1").status === 2);
}

export async function test_watch_keeps_failures_in_view_and_ignores_its_own_log({ project }) {
  const run = await watching(
    project.write({
      "lib/n.ts": "export const n = 1;",
      "test_a.ts": logs('log("a" + n)', 'import { n } from "./lib/n.ts";'),
      "test_bad.ts": 'export function test_bad() { throw new Error("no"); }',
    }),
    "--watch",
  );
  const replaceFolder = () => {
    project.write({ "out.log": run.output });
    rmSync(join(project.root, "lib"), { recursive: true });
    project.write({ "lib/n.ts": "export const n = 2;" });
  };
  const lastRound = () => run.output.split("Watching for changes").at(-2);
  assert.equal(await run.after(replaceFolder), ["a2"]);
  assert(
    lastRound().includes("\nlib/n.ts changed\n") && lastRound().includes("FAILED test_bad.ts::test_bad - Error: no"),
  );
  assert.equal(await run.after(() => project.write({ "lib/n.ts": "export const n = 3;" })), ["a3"]);
  await run.after(() => project.write({ "test_bad.ts": "export function test_renamed() {}" }));
  assert(lastRound().endsWith("No failures. "));
}

export async function test_looponfailing_narrows_and_then_widens({ project }) {
  const imports = 'import { n } from "./n.ts";';
  const run = await watching(
    project.write({
      "n.ts": "export const n = 0;",
      "test_a.ts": logs('log("ok")'),
      "test_b.ts": logs('log("bad"); if (n < 2) throw n', imports),
    }),
    "-qf",
  );
  assert.equal(await run.after(() => project.write({ "n.ts": "export const n = 1;" })), ["bad"]);
  assert.equal(await run.after(() => project.write({ "n.ts": "export const n = 2;" })), ["bad", "bad", "ok"]);
}

export async function test_bisect_prints_a_command_that_shows_the_failure({ project }) {
  project.write({
    "test_a.ts": `
      import { mark } from "runner";
      export const test_n = mark.parametrize("n", ["a", "it's", "c", "d", "e"])(({ n }) => { globalThis[n] = true; });
    `,
    "test_b.ts": `
      export function test_victim() { if (globalThis["it's"] && globalThis.d) throw new Error("polluted"); }
      export function test_sound() {}
    `,
  });
  const { output, status } = await project.run("--bisect", "test_b.ts::test_victim");
  const command = output.trim().split("\n").at(-1).trim();
  assert.equal([status, command], [
    1,
    "runner -n 1 'test_a.ts::test_n[it'\\''s]' 'test_a.ts::test_n[d]' test_b.ts::test_victim",
  ]);
  assert(execSync(`${command} || true`, { cwd: project.root }).includes("1 failed, 2 passed"));
  (await project.run("--bisect", "test_b.ts::test_sound")).expect(0).has("passes after the 6 items before it");
}
