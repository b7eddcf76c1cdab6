/** The runners that are compared: how each writes a test, how it is called at its fastest, and how it says "passed". */

import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const top = resolve(import.meta.dirname, "../..");
const bin = (name) => join(top, "node_modules/.bin", name);

/** Everything is made below this folder, so that Vitest finds its own package from the generated tests. */
export const home = join(tmpdir(), `runner-bench-${process.getuid()}`);

const SPIN =
  "function spin(n: number) { let x = 1; for (let i = 0; i < n; i++) x = (x * 31 + i) % 1000003; return x; }\n";

/** A test is `{ name, actual, expected }`, the last two being expressions. */
function typescript(head, write) {
  return {
    fileName: (index) => `m${index}.test.ts`,
    source: (tests) => head + (tests[0].actual.includes("spin") ? SPIN : "") + tests.map(write).join(""),
  };
}

const withExpect = (module) =>
  typescript(
    `import { expect, test } from "${module}";\n`,
    ({ name, actual, expected }) =>
      `test("${name}", () => {\n  const value: number = ${actual};\n  expect(value).toBe(${expected});\n});\n`,
  );
const withAssert = (head, call) =>
  typescript(
    `import { strictEqual } from "node:assert";\n${head}`,
    ({ name, actual, expected }) =>
      `${call}("${name}", () => {\n  const value: number = ${actual};\n  strictEqual(value, ${expected});\n});\n`,
  );
const native = typescript(
  'import { assert } from "runner";\n',
  ({ name, actual, expected }) =>
    `export function test_${name}() {\n  const value: number = ${actual};\n  assert(value === ${expected});\n}\n`,
);

export const runner = { name: "runner", ...native, command: [join(top, "dist/runner")], passed: /(\d+) passed/ };
export const runnerOnBunTests = { ...runner, ...withExpect("bun:test"), name: "runner, on the files of bun test" };
export const runnerOnVitestFiles = { ...runner, ...withExpect("vitest") };
export const runnerOnDeno = {
  ...runner,
  name: "runner on Deno",
  command: [
    bin("deno"),
    "run",
    "-A",
    "--no-config",
    "--no-lock",
    "--node-modules-dir=manual",
    join(home, "bundle/main.js"),
  ],
};

/** Of a peer's `modes`, the fastest counts. */
export const bunTest = {
  name: "bun test",
  ...withExpect("bun:test"),
  command: [bin("bun"), "test"],
  modes: [[], ["--parallel"]],
  passed: /(\d+) pass/,
};

/** The mode in which Bun gives each file a new global object. */
export const bunTestInParallel = {
  ...bunTest,
  name: "bun test --parallel",
  command: [...bunTest.command, "--parallel"],
  modes: undefined,
};

export function prepare() {
  rmSync(join(home, "bundle"), { recursive: true, force: true });
  mkdirSync(home, { recursive: true, mode: 0o700 });
  cpSync(join(top, "dist/deno"), join(home, "bundle"), { recursive: true });
}

/** Installs Node and Vitest the first time. */
export function installedNode() {
  const node = join(home, "node_modules/.bin/node");
  if (!existsSync(node)) {
    writeFileSync(join(home, "package.json"), '{ "private": true, "type": "module" }\n');
    execFileSync("npm", ["install", "--no-audit", "--no-fund", "--loglevel=error", "node@24", "vitest"], {
      cwd: home,
      stdio: ["ignore", 2, 2],
    });
  }
  return node;
}

/** pytest takes part if it is there. */
export function otherPeers() {
  const node = installedNode();
  const pytest = {
    name: "pytest",
    fileName: (index) => `test_m${index}.py`,
    source: (tests) =>
      tests.map(({ name, actual, expected }) =>
        `def test_${name}():\n    value = ${actual}\n    assert value == ${expected}\n`
      ).join(""),
    command: ["python3", "-m", "pytest", "-q", "-p", "no:cacheprovider"],
    passed: /(\d+) passed/,
    isJavaScript: false,
  };
  return [
    {
      name: "deno test",
      ...withAssert("", "Deno.test"),
      command: [bin("deno"), "test", "--no-check", "--reporter=dot"],
      modes: [[], ["--parallel"]],
      passed: /(\d+) passed/,
    },
    {
      name: "node --test",
      ...withAssert('import { test } from "node:test";\n', "test"),
      command: [node, "--test", "--test-isolation=none"],
      passed: /pass (\d+)/,
    },
    {
      name: "Vitest",
      ...withExpect("vitest"),
      command: [
        node,
        join(home, "node_modules/vitest/vitest.mjs"),
        "run",
        "--pool=threads",
        "--no-isolate",
        "--reporter=dot",
      ],
      passed: /Tests\s+(\d+) passed/,
    },
    ...spawnSync("python3", ["-m", "pytest", "--version"]).status === 0 ? [pytest] : [],
  ];
}
