/** `runner --init`, and its declarations under `tsc` and `deno check`, in projects that have no packages. */

import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { assert, fixture, mark } from "runner";
import * as api from "runner";
import { onOneHost, run, sha256, succeed, TOP } from "./support.ts";

/** Each line that expects an error fails the check if a type has decayed to `any`. */
const SECOND_TEST = `
import { assert, expect, fixture, type Fixtures, mark, raises, test, TestCase } from "runner";
import * as api from "runner";

export const port = fixture(() => 80);
export function test_port({ port, tmpdir }: Fixtures<{ port: import("runner").Fixture<number> }>) {
  assert(port > 0);
  // @ts-expect-error: a number
  const _text: string = port;
  // @ts-expect-error: no such member
  tmpdir.nonsense;
  // @ts-expect-error: no such member
  raises(RangeError, () => new Array(-1)).nonsense;
}
export const test_rows = mark.parametrize([{ n: 1 }])(({ n }) => assert.equal(n + 1, 2));
export class Case extends TestCase {}
test("matches", () => {
  expect([1]).toEqual([expect.any(Number)]);
  expect([1]).to.have.lengthOf(1);
});
export function neverCalled() {
  // @ts-expect-error: no such matcher
  expect(1).toBeNonsense;
  // @ts-expect-error: no such matcher
  expect(1).to.be.nonsense;
}
export const everything = [${Object.keys(api).filter((name) => name !== "default").map((name) => `api.${name}`)}];
`;

export const folder = fixture(({ tmpdir }) => ({
  path: tmpdir.path,
  read: (name) => tmpdir.read(name),
  write: (files) => Object.entries(files).forEach(([name, text]) => tmpdir.write(name, text)),
  run: (...command) => succeed(command, { cwd: tmpdir.path, env: { NO_COLOR: "1" } }),
}));

export async function test_the_first_test_passes({ folder }) {
  assert.equal((await folder.run("runner", "--init")).split("\n"), [
    ...["runner.d.ts", "tsconfig.json", "deno.json", "test_example.ts"].map((name) => `wrote ${name}`),
    "",
    "Run it with: runner test_example.ts",
    "",
  ]);
  assert(/^2 passed in/m.test(await folder.run("runner")));
}

const COMPILERS = { tsc5: ["node", join(TOP, "node_modules/typescript/bin/tsc")] };
const STRICT = { strict: true, noEmit: true, noUncheckedIndexedAccess: true, exactOptionalPropertyTypes: true };
const ON_NODE = `
import { join } from "node:path";
export function check() {
  using _held = { [Symbol.dispose]() {} };
  return join(process.cwd(), process.env.HOME ?? Buffer.from("a").toString());
}
`;
const PROJECTS = {
  empty: {
    files: { "on_node.ts": ON_NODE },
    checks: ["tsc", "tsc5", "deno check", "deno check test_more.ts", "deno lint", "deno fmt --check test_example.ts"],
  },
  npm: {
    files: {
      "package.json": "{}",
      "on_node.ts": `${ON_NODE}// @ts-expect-error: the types are the real ones\nprocess.nonsense;\n`,
    },
    hasNodeTypes: true,
    checks: ["tsc", "deno check test_more.ts"],
  },
  own_tsconfig: {
    files: {
      "package.json": '{ "type": "module" }',
      "tsconfig.json": `// Mine.\n${
        JSON.stringify({ compilerOptions: { ...STRICT, module: "nodenext", lib: ["es2020"] }, include: ["src/**/*"] })
      }`,
    },
    second: "src/test_more.ts",
    checks: ["tsc", "deno check", "deno check test_example.ts"],
  },
  own_deno_json: {
    files: { "deno.jsonc": '{ "imports": {} } // Mine.' },
    checks: ["deno check", "deno check test_example.ts", "tsc --noEmit test_example.ts"],
  },
};

export const test_it_type_checks = onOneHost(
  mark.parametrize("kind", Object.keys(PROJECTS))(async ({ folder, kind }) => {
    const { files, checks, hasNodeTypes, second = "test_more.ts" } = PROJECTS[kind];
    folder.write({ ...files, [second]: SECOND_TEST });
    if (hasNodeTypes) symlinkSync(join(TOP, "node_modules"), join(folder.path, "node_modules"));
    await folder.run("runner", "--init");
    await Promise.all(checks.map((check) => folder.run(...COMPILERS[check] ?? check.split(" "))));
    for (const [name, text] of Object.entries(files)) assert.equal(folder.read(name), text);
    assert(/^5 passed in/m.test(await folder.run("runner")));
  }),
);

export const test_the_advice_for_deno_works = onOneHost(async ({ folder }) => {
  folder.write({ "deno.json": "{}", "test_more.ts": SECOND_TEST });
  const [, addition] = /add to deno.json: (.*)/.exec(await folder.run("runner", "--init"));
  folder.write({ "deno.json": `{ ${addition} }` });
  await folder.run("deno", "check", "test_more.ts");
  assert(!(await folder.run("runner", "--init")).includes("add to"));
});

export async function test_nothing_of_the_users_is_overwritten({ folder }) {
  const files = { "runner.d.ts": "// a", "test_example.ts": "// b", "tsconfig.json": '{ "files": ["a.ts"] }' };
  folder.write(files);
  symlinkSync("nowhere", join(folder.path, "deno.json"));
  const output = await folder.run("runner", "--init");
  assert(!/^(wrote|updated)/m.test(output) && output.includes('add "runner.d.ts" to "files" in tsconfig.json'));
  for (const [name, text] of Object.entries(files)) assert.equal(folder.read(name), text);
  assert.equal(readdirSync(folder.path).sort(), ["deno.json", ...Object.keys(files)]);
}

export async function test_declarations_are_renewed_unless_they_were_changed({ folder }) {
  await folder.run("runner", "--init");
  const current = folder.read("runner.d.ts");
  assert((await folder.run("runner", "--init")).startsWith("kept runner.d.ts: it is up to date\n"));

  const older = `// The types of runner 0.0.1. Seal: ${sha256("old\n").slice(0, 12)}\r\nold\r\n`;
  folder.write({ "runner.d.ts": `${older}// Mine.\n` });
  assert((await folder.run("runner", "--init")).startsWith("kept runner.d.ts: it is not as --init wrote it"));
  folder.write({ "runner.d.ts": older });
  assert((await folder.run("runner", "--init")).startsWith("updated runner.d.ts\n"));
  assert.equal(folder.read("runner.d.ts"), current);
}

export async function test_the_test_goes_where_the_configuration_looks({ folder }) {
  folder.write({ "runner.json": '{ "testpaths": ["spec"], "files": ["*.spec.ts"] }', "spec/.keep": "" });
  await folder.run("runner", "--init");
  assert(folder.read("spec/example.spec.ts").startsWith('/// <reference types="../runner.d.ts" />\n'));
  assert(/^2 passed in/m.test(await folder.run("runner")));
}

export async function test_a_broken_tsconfig_is_named({ folder }) {
  folder.write({ "tsconfig.json": "{\n  include: []\n}" });
  const { status, output } = await run(["runner", "--init"], { cwd: folder.path });
  assert(status === 4 && output.includes('Cannot read "tsconfig.json": line 2'));
}

export async function test_a_typescript_that_is_too_old_gets_a_warning({ folder }) {
  for (const [version, isTooOld] of [["4.9.5", true], ["5.3.3", true], ["5.4.2", false], ["5.10.0", false]]) {
    folder.write({ "node_modules/typescript/package.json": JSON.stringify({ version }) });
    assert.equal((await folder.run("runner", "--init")).includes("needs TypeScript 5.4 or later"), isTooOld, version);
  }
}
