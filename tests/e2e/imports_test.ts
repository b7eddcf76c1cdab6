/** Modules that cannot be loaded, the lines of those that were transformed, and the cache. */

import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assert } from "runner";
import type { Project } from "../support/project.ts";

type Use = { project: Project };

export async function test_each_load_error_has_its_file_and_line({ project }: Use) {
  const result = await project.write({
    "test_ok.ts": "export function test_ok() {}",
    "test_a.ts": "export function test_a() {\n  const = ;\n}",
    "test_b.ts": 'let a;\nimport { x } from "./shape.ts";\nx();',
    "test_c.ts": 'import "./broken.js";',
    "test_d.ts": 'import "./middle.ts";',
    "test_e.js": 'require("./broken.cjs");',
    "test_f.js": 'require("./module.mjs");',
    "test_g.ts": 'import data from "./broken.json";\ndata.n;',
    "test_h.ts": 'import { asert } from "runner";\nasert(1);',
    "test_i.ts": 'import "node:nothing";',
    "test_j.ts": 'import "installed";',
    "test_k.tsx": "export const a = <a />;",
    "test_l.ts": 'JSON.parse("{");',
    "bad/test_m.ts": 'import "mapped";',
    "shapes.ts": "export const x = 1;",
    "broken.js": "let a;\nexport const b = (;",
    "middle.ts": 'let a;\nexport { y } from "./shapes.ts";',
    "broken.cjs": "let a;\nlet b;\ncall(;",
    "module.mjs": 'import "./shapes.ts";\nimport "absent/part";',
    "broken.json": '{\n  "n": ,\n}',
    "node_modules/installed/index.mjs": 'import "its-peer";',
    "bad/tsconfig.json": '{\n  "compilerOptions": { "paths" }\n}',
  }).run("-n0");
  result.expect(1, { passed: 1, error: 13 }).has("const = ;", "call(;", 'did you mean "./shapes.ts"?');
  // The module's own call of `JSON.parse` is no fault in loading it, and keeps its traceback.
  result.has("test_l.ts:1: in <module>");
  const errors = result.items.filter((item) => item.outcome === "error" && item.id !== "test_l.ts");
  assert.equal(errors.map((item) => item.message), [
    'Cannot read "tsconfig.json": line 2 is not valid JSON (colon expected)',
    "SyntaxError: Unexpected token at test_a.ts:2",
    'Cannot resolve "./shape.ts" at test_b.ts:2: there is no such file; did you mean "./shapes.ts"?',
    "SyntaxError: Unexpected token at broken.js:2",
    'Cannot import "y" from "./shapes.ts" at middle.ts:2: there is no such export',
    "SyntaxError: Unexpected token at broken.cjs:3",
    'Cannot resolve "absent/part" at module.mjs:2: is "absent" installed, and does it export "./part"?',
    "SyntaxError: Value expected at broken.json:2",
    'Cannot import "asert" from "runner" at test_h.ts:1: there is no such export',
    'Cannot resolve "node:nothing" at test_i.ts:1: this host has no such module',
    'Cannot resolve "its-peer" at node_modules/installed/index.mjs:1: is the package "its-peer" installed?',
    'Cannot resolve "react/jsx-runtime" at test_k.tsx: JSX needs it; install it, or set "jsxImportSource" or "jsxFactory" in tsconfig.json',
  ]);
}

export async function test_failures_keep_their_lines_through_every_transform({ project }: Use) {
  const result = await project.write({
    "tsconfig.json": '{ "compilerOptions": { "experimentalDecorators": true } }',
    "typed.cts": "interface Gone {\n}\nexports.fail = (): void => {\n  throw new Error('deep');\n};",
    "test_a.ts": `
      import { fail } from "./typed.cts";
      const noted = (..._: unknown[]) => {};
      export class TestA {
        @noted
        test_a() {
          fail();
        }
      }`,
  }).run();
  result.expect(1, { failed: 1 }).has("test_a.ts:6: in test_a", "typed.cts:4: in");
}

export async function test_a_test_module_that_another_imports_first_is_still_rewritten({ project }: Use) {
  const result = await project.write({
    "test_a.ts": 'import "./test_b.ts";',
    "test_b.ts": 'import { assert } from "runner";\nexport function test_b() { const n = 41; assert(n > 50); }',
  }).run("-n0");
  result.expect(1, { failed: 1 }).has("n = 41");
}

export async function test_the_cache_follows_edits_and_survives_damage({ project }: Use) {
  const testOf = (n: number) => `import { assert } from "runner";\nexport function test_a() { assert(${n} === 1); }`;
  (await project.write({ "test_a.ts": testOf(1) }).run()).expect(0, { passed: 1 });
  (await project.write({ "test_a.ts": testOf(2) }).run()).expect(1, { failed: 1 });
  const folder = join(project.root, ".runner", "cache");
  for (const name of readdirSync(folder)) writeFileSync(join(folder, name), '\n{"code":""}');
  (await project.run()).expect(1, { failed: 1 });
}

export async function test_odd_names_and_encodings_load({ project }: Use) {
  const code = 'import { n } from "./n";\r\nexport function test_a() { n.toFixed(); }\r\n';
  const result = await project.write({
    "a #1 100% é/test_bom.ts": `\ufeff${code}`,
    "a #1 100% é/test_wide.ts": Buffer.from(`\ufeff${code}`, "utf16le"),
    "a #1 100% é/n.ts": "export const n = 1;",
  }).run();
  result.expect(0, { passed: 2 });
}
