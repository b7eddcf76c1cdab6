/** Projects whose configuration is a script, with their plugins, transformers and environments. */

import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { assert, mark } from "runner";
import { until } from "../support/project.ts";

export const marks = [mark.parallel];

const vitest = (config, head = "") =>
  `import { defineConfig } from "vitest/config";\n${head}\nexport default defineConfig(${config});`;

function install(project, name, at = `node_modules/${name}`) {
  mkdirSync(join(project.root, at, ".."), { recursive: true });
  symlinkSync(join(import.meta.dirname, "../../node_modules", name), join(project.root, at));
}

export async function test_vitest_settings({ project }) {
  project.write({
    "package.json": '{"scripts": {"test": "cross-env SIDE=left vitest run"}}',
    ".env": "VITE_SEEN=yes\nSECRET=no\n",
    "vitest.config.ts": vitest(`{
      define: { __PRO__: true, "app.name": '"shop"' },
      resolve: { alias: { "~": __dirname + "/src" } },
      test: { include: ["checks/*.ts"], includeSource: ["src/*.ts"], setupFiles: "./setup.ts", globalSetup: "./once.ts",
              env: { SEEN_SIDE: process.env.SIDE }, mockReset: true, unstubEnvs: true, retry: 1, testTimeout: 1500,
              snapshotFormat: { printBasicPrototype: true }, fakeTimers: { now: 5 } },
    }`),
    "once.ts": `
      import { log } from "./helpers.ts";
      export default ({ provide }) => { provide("port", 81); log("up"); return () => log("down"); };
    `,
    "setup.ts": "globalThis.ready = true;",
    "src/sum.ts": `
      export const sum = (a: number, b: number) => a + b;
      import.meta.vitest?.test("in source", () => {});
    `,
    "checks/a.ts": `
      import { expect, inject, test, vi } from "vitest";
      import { sum } from "~/sum";
      const spy = vi.fn();
      let tries = 0;
      test("values", () => {
        spy(vi.stubEnv("STUB", "1"));
        const { SEEN_SIDE, VITE_SEEN, SECRET } = import.meta.env;
        expect([sum(1, 2), __PRO__, app.name, ready, inject("port"), SEEN_SIDE, VITE_SEEN, SECRET, typeof afterEach])
          .toEqual([3, true, "shop", true, 81, "left", "yes", undefined, "undefined"]);
        expect([]).toMatchInlineSnapshot("Array []");
      });
      test("reset", () => expect([spy.mock.calls, process.env.STUB]).toEqual([[], undefined]));
      test("retried", () => expect(tries++).toBe(1));
      test("slow", { retry: 0 }, () => new Promise(() => {}));
      test("clock", () => { vi.useFakeTimers(); expect(Date.now()).toBe(5); });
    `,
    "checks/b.ts": 'describe("no globals", () => {});',
    "other.test.ts": 'throw new Error("left out");',
    "test_own.ts": 'export function test_own() { if (globalThis.ready) throw new Error("set up"); }',
  });
  const result = await project.run();
  result.expect(1, { passed: 5, flaky: 1, failed: 1, error: 1 }).has("within 1.5s", 'set "test.globals" to true');
  assert.equal(project.trace, ["up", "down"]);
}

export async function test_vite_plugins_keep_lines_mocks_and_coverage({ project }) {
  install(project, "magic-string");
  project.write({
    "vitest.config.ts": vitest(
      `{ plugins: [{
        name: "parts",
        resolveId: (id) => id === "virtual:edition" ? "\\0edition" : undefined,
        load: (id) => id === "\\0edition" ? "export default 3" : undefined,
        transform: { filter: { id: /\\.vue$/ }, handler(code) {
          if (code.includes("broken")) this.error({ message: "no end tag", loc: { line: 2 } });
          const edits = new MagicString(code).remove(0, code.indexOf("import")).prepend("\\n\\n\\nconst made = () => {};\\n");
          return { code: edits.toString(), map: edits.generateMap({ hires: true }) };
        } },
      }], test: { coverage: { include: ["*.vue", "tidy.ts"] } } }`,
      'import MagicString from "magic-string";',
    ),
    "tidy.ts":
      "export const tidy = (text: string) => text;\n/* v8 ignore start */\nexport const never = () => 1;\n/* v8 ignore stop */",
    "card.vue": `
      <script>
      import { tidy } from "./tidy.ts";
      export const title = tidy("a");
      export const fail = () => { throw new Error("in the card"); };
      export const unused = () => {
        return 1;
      };
    `,
    "bad.vue": "<script>\nbroken",
    "a.test.ts": `
      import { expect, test, vi } from "vitest";
      import edition from "virtual:edition";
      import { fail, title } from "./card.vue";
      vi.mock("./tidy.ts", async (original) => ({ tidy: (text) => text.toUpperCase(), real: (await original()).tidy(1) }));
      test("values", () => expect([edition, title]).toEqual([3, "A"]));
      test("lines", fail);
    `,
    "b.test.ts": 'import "vitest";\nimport "./bad.vue";',
  });
  const result = (await project.run("--cov")).expect(1, { passed: 1, failed: 1, error: 1 });
  result.has("card.vue:4", "bad.vue:2", 'The Vite plugin "parts" failed: no end tag').lacks("helpers.ts");
  assert(/card\.vue .*\| 6\n/.test(result.output) && /tidy\.ts( +\| +100){4}/.test(result.output), result.output);
}

export async function test_a_file_in_two_projects({ project }) {
  project.write({
    "vitest.config.ts": vitest(`{ test: { env: { BASE: "1" }, projects: ["a", "b"].map((name) => (
      { extends: true, resolve: { alias: { side: __dirname + "/" + name + ".ts" } }, test: { name, env: { NAME: name } } }
    )) } }`),
    "a.ts": 'export default "a";',
    "b.ts": 'export default "b";',
    "both.test.ts": `
      import { expect, test } from "vitest";
      import side from "side";
      test("t", () => expect([side, process.env.BASE]).toEqual([process.env.NAME, "1"]));
    `,
  });
  assert.equal((await project.run("-n1")).outcomes, { "t[a]": "passed", "t[b]": "passed" });
  assert.equal((await project.run("--project=b")).ids, ["both.test.ts::t[b]"]);
}

export async function test_jest_with_a_transformer_a_resolver_and_an_environment({ project }) {
  // Where pnpm puts it.
  install(project, "jsdom", "node_modules/jest-environment-jsdom/node_modules/jsdom");
  project.write({
    "node_modules/jest-environment-jsdom/index.js": 'throw new Error("replaced");',
    "node_modules/dual/package.json": '{"exports": {"browser": "./b.js", "default": "./n.js"}}',
    "node_modules/dual/b.js": 'module.exports = "browser";',
    "jest.config.js": `module.exports = async () => ({
      roots: ["src"], testEnvironment: "./env.js", resolver: "./resolver.js", modulePaths: ["<rootDir>/lib"],
      transform: { "\\\\.js$": ["./words.js", { word: "there" }] }, snapshotSerializers: ["./shout.js"], resetModules: true,
    });`,
    "env.js": `
      const { log } = require("./helpers.ts");
      module.exports = class extends require("jest-environment-jsdom").default {
        constructor(...args) { super(...args); this.global.HostEvent = Event; this.global.dom = this.dom; Object.assign(this.global, { Blob, FormData }); }
        async teardown() { log("down"); await super.teardown(); }
      };
    `,
    "resolver.js": 'module.exports = (name, options) => options.defaultResolver(name.replace("old", "new"), options);',
    "words.js":
      "exports.createTransformer = ({ word }) => ({ process: (code) => ({ code: code.replace('WORD', word) }) });",
    "shout.js": 'module.exports = { test: (value) => value === "quiet", serialize: () => "LOUD" };',
    "lib/new.js": 'module.exports = "WORD";',
    "src/__mocks__/mailer.js": 'module.exports = "mocked";',
    "src/__tests__/a.js": `
      const lacked = () => [typeof setImmediate, typeof window.MessageChannel, typeof global.fetch].join();
      const whileLoading = lacked();
      test("what Jest's DOM lacks", async () => {
        await new Promise((resolve) => require("timers").setImmediate(resolve));
        jest.useFakeTimers();
        const whileFake = lacked();
        jest.useRealTimers();
        expect([whileLoading, whileFake, lacked()]).toEqual(Array(3).fill("undefined,undefined,undefined"));
        global.fetch ||= () => "polyfill";
        expect([fetch(), new Error().stack]).toEqual(["polyfill", expect.stringContaining("a.js:10")]);
      });
      test("a", () => {
        const form = new FormData();
        form.append("a", new Blob(["one"]));
        expect([form.get("a").size, form.get("a") instanceof Blob]).toEqual([3, true]);
        expect([require("old"), require("mailer"), require("dual"), location.href, HostEvent === Event, "window" in dom])
          .toEqual(["there", "mocked", "browser", "http://localhost/", false, true]);
        expect("quiet").toMatchInlineSnapshot("LOUD");
      });
    `,
    "src/__tests__/b.js": `
      /** @jest-environment node */
      test("b", () => expect([typeof setImmediate, fetch.name]).toEqual(["function", "fetch"]));
    `,
  });
  (await project.run("-n1")).expect(0, { passed: 3 });
  assert.equal(project.trace, ["down"]);
}

export async function test_one_module_for_jests_global_set_up_and_teardown({ project }) {
  const using = (displayName) => ({ displayName, globalSetup: "./both.js", globalTeardown: "./both.js" });
  const projects = [using("a"), using("b"), { testRegex: "none", globalSetup: "./unused.js" }];
  project.write({
    "jest.config.json": JSON.stringify({ projects }),
    "both.js": `
      const { log } = require("./helpers.ts");
      module.exports = () => log("both");
    `,
    "unused.js": 'throw new Error("no file needs this");',
    "a.test.js": 'it("t", () => require("./helpers.ts").log("test"));',
  });
  (await project.run()).expect(0, { passed: 2 });
  assert.equal(project.trace, ["both", "test", "test", "both"]);
}

export async function test_a_configuration_that_throws({ project }) {
  project.write({ "jest.config.js": '// A comment.\nthrow new Error("no");' });
  (await project.run()).expect(4).has('Cannot load "jest.config.js": line 2: no');
}

export async function test_a_configuration_that_hangs({ project }) {
  project.write({
    "jest.config.js": "module.exports = () => {\n  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);\n};",
  });
  (await project.run("--timeout=0.5")).expect(4).has('"jest.config.js": line 2: it did not end within 0.5s');
}

export async function test_files_that_hold_no_tests_of_ours({ project }) {
  project.write({
    "ava.test.js": 'import test from "ava";',
    "empty.test.js": 'import { test } from "vitest";',
    "test_empty.ts": "export const helper = 1;",
    "dom.test.js": 'test("dom", () => document.title);',
  });
  (await project.run()).expect(1, { error: 2, failed: 1 })
    .has(
      "written for AVA",
      "This file registers no test",
      "test_empty.ts: this file holds no test",
      "--environment=jsdom",
    );
}

export async function test_obsolete_snapshots({ project }) {
  const entries = (...keys) =>
    `// Jest Snapshot v1\n${keys.map((key) => `\nexports[\`${key} 1\`] = \`1\`;\n`).join("")}`;
  const path = "__snapshots__/a.test.js.snap";
  project.write({
    [path]: entries("gone", "skipped", "two\\\\nlines"),
    "a.test.js": `
      test("two\\nlines", () => expect(1).toMatchSnapshot());
      test.skip("skipped", () => {});
      test("other", () => {});
    `,
  });
  (await project.run("-u", "-k", "other")).lacks("obsolete");
  (await project.run()).expect(0, { passed: 2, skipped: 1 }).has('1 obsolete snapshot, which -u removes: "gone 1"');
  await project.run("-u");
  assert.equal(project.read(path), entries("skipped", "two\\\\nlines"));
}

export async function test_what_a_nest_application_under_pnpm_relies_on({ project }) {
  project.write({
    "package.json": '{"scripts": {"test": "jest"}}',
    "tsconfig.json": '{"compilerOptions": {"experimentalDecorators": true, "emitDecoratorMetadata": true}}',
    "node_modules/@types/server/index.d.ts": "export interface Reply {}",
    "node_modules/.pnpm/node_modules/unlisted/index.js": "exports.route = () => {};",
    "a.spec.ts": `
      import { Reply } from "server";
      import { route } from "unlisted";
      class Controller { @route get(reply: Reply) { return reply; } }
      test("a", () => expect(new Controller().get(1)).toBe(1));
    `,
  });
  (await project.run()).expect(0, { passed: 1 });
}

export async function test_a_file_that_takes_up_fixtures_keeps_its_project({ project }) {
  project.write({
    "jest.config.json": '{"setupFiles": ["./setup.js"]}',
    "setup.js": "globalThis.ready = true;",
    "a.test.js": `
      import { test } from "runner";
      test("with", ({ tmpdir }) => { if (!ready || !tmpdir.path) throw new Error("not set up"); });
      it("without", ({ tmpdir }) => tmpdir.path);
    `,
    "b.test.js": 'it("b", () => {});',
  });
  (await project.run("-n1")).expect(1, { passed: 2, failed: 1 }).has("[100%]", 'to get "tmpdir", import');
}

export async function test_a_skip_in_one_project_hides_no_error_in_another({ project }) {
  project.write({
    "package.json": '{"scripts": {"test": "SIDE=a jest && SIDE=b jest"}}',
    "a.test.js": 'import { skip } from "runner";\nif (process.env.SIDE === "a") skip("no");\nit("t", missing);',
  });
  (await project.run("-n1")).has("missing").expect(1, { skipped: 1, error: 1 });
}

export async function test_watching_follows_the_configuration({ project }) {
  project.write({
    "jest.config.json": '{"globals": {"N": 1}}',
    "a.test.js": 'it("t", () => expect(N).toBe(1));',
  });
  const run = project.start("--watch");
  await until(() => run.output.includes("No failures."));
  project.write({ "jest.config.json": "{ broken" });
  await until(() => run.output.includes("1 failure."));
  project.write({ "jest.config.json": '{"globals": {"N": 2}}' });
  await until(() => run.output.includes("FAILED a.test.js::t"));
  assert(run.output.includes("jest.config.json changed"));
}
