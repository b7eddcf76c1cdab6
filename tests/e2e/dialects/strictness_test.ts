/** Options, checks and calls that the original runners honour or refuse, and that must not pass here in silence. */

import { assert } from "runner";

export async function test_matchers_refuse_what_jest_refuses({ project }) {
  const misuses = [
    "expect(called).toHaveBeenCalled(2)",
    'expect(called).not.toHaveBeenCalledTimes("2")',
    "expect(1).toBeTruthy(2)",
    'expect("123").toContain(1)',
    'expect("1").toBeCloseTo(1)',
    "expect(new Set([1])).toHaveLength(1)",
    "expect(1).toMatchObject({})",
    "expect(null).not.toMatchObject({ a: 1 })",
    "expect(5).not.toContainEqual(1)",
  ];
  project.write({
    "a.test.js": "const called = jest.fn();\ncalled();\n" +
      misuses.map((misuse, i) => `test("${i}", () => { ${misuse}; });`).join("\n"),
    "b.test.js": 'import { expect, test } from "vitest";\ntest("a set", () => expect(new Set([1])).toHaveLength(1));',
  });
  (await project.run()).expect(1, { failed: misuses.length, passed: 1 }).has("toHaveBeenCalled needs no argument");
}

export async function test_vitest_retries_follow_their_rule({ project }) {
  project.write({
    "a.test.js": `
      import { expect, test } from "vitest";
      const once = ({ task }) => { if (task.result.retryCount === 0) throw new Error("busy"); };
      test("other error", { retry: { count: 2, condition: /gone/ } }, once);
      test("that error", { retry: { count: 2, condition: (error) => error.message === "busy" } }, once);
      let hasWaited = false;
      test("delay", { retry: { count: 1, delay: 30 } }, ({ onTestFailed }) => {
        onTestFailed(({ task }) => void setTimeout(() => hasWaited = task.result.errors.length === 1, 5));
        expect(hasWaited).toBe(true);
      });
      test("poll", () => expect.poll(() => 1).toMatchInlineSnapshot("1"));
      test("mode", () => expect(import.meta.env.MODE).toBe("test"));
    `,
  });
  (await project.run()).expect(1, { failed: 2, flaky: 2, passed: 1 }).has("a.test.js::other error", "expect.poll");
}

export async function test_the_options_of_a_node_suite_or_hook_hold({ project }) {
  project.write({
    "a.test.mjs": `
      import { before, describe, it } from "node:test";
      const signal = AbortSignal.abort();
      describe("aborted", { signal }, () => it("a", () => {}));
      describe("hook", () => { before(() => {}, { signal }); it("a", () => {}); });
      describe("known", { expectFailure: true }, () => { it("a", () => {}); it("b", () => { throw new Error(); }); });
    `,
  });
  (await project.run()).expect(1, { failed: 2, error: 1, xfailed: 1 });
}

export async function test_a_late_test_runs_in_node_and_is_an_error_elsewhere({ project }) {
  project.write({
    "node.test.mjs": `
      import test from "node:test";
      import { readdir } from "node:fs/promises";
      async function main() {
        for (const name of ["a", "b"]) { await new Promise((go) => setTimeout(go, 10)); test(name, () => {}); }
      }
      main();
      readdir(".").then(() => test("read", () => {}));
    `,
    "jest.test.js": 'function late() { it("late", () => {}); }\nsetTimeout(late, 150);',
  });
  (await project.run()).expect(1, { passed: 3, error: 1 }).has('Cannot register the test "late"');
}

export async function test_node_snapshots_go_by_the_sub_test_and_are_written_on_request({ project }) {
  project.write({
    "a.test.mjs": `
      import { snapshot, test } from "node:test";
      snapshot.setResolveSnapshotPath((path) => path + ".kept");
      test("a", async (t) => { await t.test("in", (t) => t.assert.snapshot(1)); t.assert.snapshot(2); });
    `,
  });
  (await project.run()).expect(1, { failed: 1 }).has("run with -u");
  (await project.run("-u")).expect(0, { passed: 1 });
  assert.equal(project.read("a.test.mjs.kept"), "exports[`a > in 1`] = `\n1\n`;\n\nexports[`a 1`] = `\n2\n`;\n");
  (await project.run()).expect(0, { passed: 1 });
}

export async function test_deno_snapshots_are_read_and_updated({ project }) {
  const stored = (text: string) =>
    `export const snapshot = {};\r\n\r\nsnapshot[\`a 1\`] = \`one\`;\r\n\r\nsnapshot[\`a > in 1\`] = \`${text}\`;\r\n`;
  project.write({
    "__snapshots__/a_test.ts.snap": stored("two "),
    "a_test.ts": `
      import { assertSnapshot } from "jsr:@std/testing@1/snapshot";
      Deno.test("a", async (t) => {
        await t.assertSnapshot("one", { serializer: String });
        await t.step("in", (t) => assertSnapshot(t, "two", { serializer: String, msg: "the second" }));
      });
    `,
  });
  (await project.run()).expect(1, { failed: 1 }).has("the second");
  (await project.run("-u")).expect(0, { updated: 1 });
  assert.equal(project.read("__snapshots__/a_test.ts.snap"), stored("two"));
}

export async function test_a_handler_of_require_extensions_may_replace_dependencies({ project }) {
  project.write({
    "dep.js": "module.exports = 1;",
    "lib.js":
      '"use strict";\nmodule.exports = [require("./dep"), require("path").basename("a/b"), function () { return this; }.call()];',
    "node_modules/proxyquire/index.js": `
      module.exports = (path, stubs) => {
        const original = require.extensions[".js"];
        require.extensions[".js"] = (loading, path) => {
          loading.require = (id) => stubs[id] ?? require("module")._load(id, loading);
          original(loading, path);
        };
        try {
          return require(path);
        } finally {
          require.extensions[".js"] = original;
        }
      };
    `,
    "a.test.js": `
      const lib = require("proxyquire")(require.resolve("./lib"), { "./dep": 2 });
      test("replaced", () => expect([...lib, require("./dep")]).toEqual([2, "b", undefined, 1]));
    `,
  });
  (await project.run()).expect(0, { passed: 1 });
}

export async function test_mocha_hooks_may_read_and_change_their_test({ project }) {
  project.write({
    "a.test.cjs": `
      const { afterEach, beforeEach, it } = require("mocha");
      beforeEach(function () {
        if (this.currentTest.title === "replaced") this.currentTest.fn = function () { this.skip(); };
        if (this.currentTest.title === "pending") this.currentTest.pending = true;
      });
      afterEach(function () {
        if (this.currentTest.err) this.test.error(new Error("saw " + this.currentTest.err.message));
      });
      it("replaced", () => {});
      it("pending", () => {});
      it("throws", () => { throw new Error("boom"); });
    `,
  });
  (await project.run()).expect(1, { skipped: 2, error: 1 }).has("saw boom");
}
