/** From other runners' options to projects, for the configurations that are data and so need no tool thread. */

import { assert, mark } from "runner";
import { discoverFiles, requestsFor } from "../../src/coordinator/session/discovery.ts";
import { CoordinatorPlugins } from "../../src/coordinator/session/plugins.ts";

export { scratch } from "../cli/invoke.ts";

const manifest = (test, more = {}) => JSON.stringify({ scripts: { test }, ...more });
const empty = (names) => Object.fromEntries(names.split(" ").map((name) => [name, ""]));

/** Each file that a project takes, with the project's name if it has one. */
async function taken(scratch, args = [], extra = {}) {
  const settings = await scratch.settings(args, extra);
  const requests = await requestsFor(settings, discoverFiles(settings), new CoordinatorPlugins(), false);
  return requests.filter(({ project }) => project !== undefined)
    .map(({ file, project }) => `${file} ${settings.projects[project].name}`.trim());
}

const FILES = empty(
  ".hidden/a.test.js __tests__/b.js build/c.test.js lib/d.spec.ts lib/e-test.js lib/f_test.ts test.ts test/g.js test/x/h.js",
);

export const test_patterns = mark.parametrize([
  { script: "vitest", want: ".hidden/a.test.js build/c.test.js lib/d.spec.ts" },
  { script: "vitest run lib --exclude build", want: "lib/d.spec.ts" },
  { script: "vitest --dir lib", want: "lib/d.spec.ts" },
  { script: "jest", want: ".hidden/a.test.js __tests__/b.js build/c.test.js lib/d.spec.ts test.ts" },
  { script: "jest --roots lib test --testRegex .js$", want: "lib/e-test.js test/g.js test/x/h.js" },
  { script: "jest --testPathIgnorePatterns '<rootDir>/(build|[._])'", want: "lib/d.spec.ts test.ts" },
  { script: "mocha", want: "test/g.js" },
  { script: "mocha --recursive --ignore test/g.js", want: "test/x/h.js" },
  { script: "mocha lib test/g --extension ts,js -r ./lib/e-test.js", want: "lib/d.spec.ts lib/f_test.ts test/g.js" },
  { script: "node --test", want: "build/c.test.js lib/e-test.js lib/f_test.ts test/g.js test/x/h.js test.ts" },
  { script: "deno test --ignore=build", want: "__tests__/b.js lib/f_test.ts test.ts" },
  { script: "bun test lib", want: "lib/d.spec.ts lib/f_test.ts" },
], { ids: ({ script }) => script })(async ({ scratch, script, want }) => {
  scratch.write({ ...FILES, ".gitignore": "build\n", "package.json": manifest(script) });
  assert.equal((await taken(scratch)).sort(), want.split(" ").sort());
});

export async function test_what_the_command_line_names_runs_anyway({ scratch }) {
  scratch.write({ ...FILES, "package.json": manifest("mocha") });
  assert.equal(await taken(scratch, ["lib", "test/x/h.js"]), ["lib/d.spec.ts", "lib/f_test.ts", "test/x/h.js"]);
}

export async function test_jest_that_is_only_a_dependency_adds_its_patterns({ scratch }) {
  scratch.write({
    ...empty("__tests__/a.js b_test.js"),
    "package.json": manifest("gulp", { devDependencies: { jest: "29" } }),
  });
  assert.equal(await taken(scratch), ["__tests__/a.js", "b_test.js"]);
}

export async function test_a_workspace_from_its_top_and_from_inside({ scratch }) {
  scratch.write({
    ...empty("p/a/test/one.js p/b/two.test.js p/b/test/three.js"),
    "package.json": manifest("pnpm -r test"),
    "pnpm-workspace.yaml": "packages: [p/*]\n",
    "p/a/package.json": manifest("mocha", { name: "a" }),
    "p/b/package.json": manifest("vitest", { name: "b" }),
  });
  assert.equal(await taken(scratch), ["p/a/test/one.js a", "p/b/two.test.js b"]);
  assert.equal((await scratch.settings([])).pool, "processes");
  assert((await scratch.refusal(["--project=c"])).includes('Cannot find the project "c"'));

  scratch.write({
    "package.json": manifest("jest", { jest: { testMatch: ["**/three.js"] } }),
    "p/b/package.json": "{}",
  });
  assert.equal(await taken(scratch, [], { cwd: "p/b" }), ["test/three.js"]);
}

export async function test_a_preset_is_added_to({ scratch }) {
  scratch.write({
    "node_modules/kit/jest-preset.json":
      '{"setupFiles": ["kit/setup"], "moduleNameMapper": {"^a$": "x", "^b$": "y"}, "bail": 2}',
    "jest.config.json": '{"preset": "kit", "setupFiles": ["./own"], "moduleNameMapper": {"^b$": "z"}}',
  });
  const { projects: [project], maxfail } = await scratch.settings([]);
  assert.equal(project.setUpFiles, ["kit/setup", `${scratch.root}/own`]);
  assert.equal(project.aliases.map(({ replacements }) => replacements[0]), ["z", "x"]);
  assert(maxfail === 2);
}

export async function test_the_command_line_and_runner_json_win({ scratch }) {
  scratch.write({ ".mocharc.json": '{"timeout": "2s", "retries": 3, "bail": true, "grep": "/a/i", "invert": true}' });
  const usual = await scratch.settings([]);
  const [{ timeout, retries, skipTitles }] = usual.projects;
  assert.equal([timeout, retries, skipTitles, usual.maxfail, usual.workers], [
    2000,
    3,
    { source: "a", flags: "i" },
    1,
    1,
  ]);
  const typed = await scratch.write({ "runner.json": '{"timeout": 9}' }).settings([
    "--retries=0",
    "--maxfail=0",
    "-n2",
  ]);
  assert.equal([typed.projects[0].timeout, typed.projects[0].retries, typed.maxfail, typed.workers], [
    undefined,
    undefined,
    0,
    2,
  ]);
}

export async function test_only_babel_that_does_more_than_compile_is_run({ scratch }) {
  const withBabel = async (babel) => {
    scratch.write({ "node_modules/babel-jest/index.js": "", "package.json": manifest("jest", { babel }) });
    return (await scratch.settings([])).projects[0];
  };
  const plain = await withBabel({ presets: ["@babel/env", ["@babel/preset-react", { pragma: "h" }]] });
  assert.equal([plain.transformers, plain.compilerOptions.jsxFactory], [undefined, "h"]);
  const [{ module }] = (await withBabel({ env: { test: { plugins: ["macros"] } } })).transformers;
  assert(module.endsWith("babel-jest/index.js"));
}

export async function test_each_unsupported_option_gets_one_warning({ scratch }) {
  const jest = {
    verbose: true,
    detectLeaks: false,
    testRunner: "jest-circus/runner",
    testSequencer: "./s.js",
    typo: 1,
  };
  scratch.write({ "package.json": manifest("tsc --noEmit && tsup && jest --coverage && jest && ava", { jest }) });
  assert.equal((await scratch.settings([])).configWarnings.map(({ file, message }) => `${file}: ${message}`), [
    'package.json: the test script first runs "tsup", and the runner does not; build first if tests use its output',
    'package.json: the option "testSequencer" is not supported, and is ignored',
    'package.json: the option "typo" is not supported, and is ignored',
    "package.json: the test script also runs ava, which is not supported, so those tests are left out",
  ]);
}

export const test_a_broken_file_is_named_with_its_line = mark.parametrize([
  { name: ".mocharc.yml", text: "a: 1\nb: [\nc: : :\n", line: 3 },
  { name: "jest.config.json", text: '{\n"a": }', line: 2 },
], { ids: ({ name }) => name })(async ({ scratch, name, text, line }) => {
  const refusal = await scratch.write({ [name]: text }).refusal([]);
  assert(refusal.includes(name) && refusal.includes(`line ${line}`));
});

export async function test_files_as_windows_saves_them({ scratch }) {
  scratch.write({ "package.json": manifest("vitest"), ".env": Buffer.from("\ufeffVITE_A=ü\r\n", "utf16le") });
  assert.equal((await scratch.settings([])).projects[0].variables, { VITE_A: "ü" });
  scratch.write({ "package.json": Buffer.from(manifest("mocha prüfung"), "latin1") });
  assert((await scratch.refusal([])).includes("save the file as UTF-8"));
}

export async function test_a_configuration_that_is_named({ scratch }) {
  scratch.write({ ...FILES, "package.json": manifest("mocha"), "lib/jest-e2e.json": '{"testRegex": "-test"}' });
  assert.equal(await taken(scratch, ["-c", "lib/jest-e2e.json"]), ["lib/e-test.js"]);
}
