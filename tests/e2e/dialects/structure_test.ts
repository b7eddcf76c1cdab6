/** What all dialects share: ids, lines, `.only`, and where a call may stand. */

import { readFileSync } from "node:fs";
import { assert, mark } from "runner";
import { BY_NAME, POOLS } from "../../support/project.ts";
import { HOST } from "../../support/project.ts";

export async function test_runner_tests_take_fixtures_and_marks({ project }) {
  project.write({
    "conftest.ts": `
      import { beforeEach, fixture } from "runner";
      import { log } from "./helpers.ts";
      export const answer = fixture(function* () { log("answer"); yield 42; log("-answer"); });
      beforeEach(() => log("conftest"));
    `,
    "a.test.ts": `
      import { afterEach, assert, beforeEach, describe, mark, test } from "runner";
      import { log } from "./helpers.ts";
      describe("d", mark.slow(() => {
        beforeEach(({ answer }) => log("before " + answer));
        afterEach(() => log("after"));
        test.each([[1, 2]])("%i and %i", (a, b, { answer }) => assert(a + b + answer === 45));
      }));
      export function test_between() {}
      test("rows", mark.parametrize("n", [1, 2])(({ n }) => assert(n === 1)));
      test("typo", ({ answr }) => {});
    `,
  });
  const all = (await project.run("-n0")).expect(1, { passed: 3, failed: 1, error: 1 });
  assert.equal(Object.keys(all.outcomes), ["1 and 2", "test_between", "rows[1]", "rows[2]", "typo"]);
  (await project.run("-m", "slow")).expect(0, { passed: 1 });
  assert.equal(project.trace, ["answer", "conftest", "before 42", "after", "-answer"]);
}

export async function test_lines({ project }) {
  project.write({
    "wrap.ts": "export const check = (n) => test(`wrapped ${n}`, () => {});",
    "a.test.ts": `
      import { check } from "./wrap.ts";
      interface Unused { n: number }
      describe("d", () => {
        it("twice", () => {});
        // it("once", () => {});
        it("once", () => {
        });
        for (const n of [1, 2]) it("loop " + n, () => {});
      });
      it("twice", () => {});
      check(1);
      check(2);
    `,
  });
  assert.equal((await project.run("-n0")).items.map((item) => item.line), [4, 6, 8, 8, 10, 11, 12]);
  assert.equal((await project.run("a.test.ts:7")).ids, ["a.test.ts::d::once"]);
  assert.equal((await project.run("a.test.ts:3")).ids.length, 4);
}

export async function test_only_narrows_its_own_file({ project }) {
  project.write({
    "a.test.js": `
      it("out", () => {});
      describe.only("all", () => { it("a", () => {}); it.skip("b", () => {}); });
      describe.only("some", () => { it("out", () => {}); it.only("c", () => {}); });
    `,
    "b.test.js": 'it("d", () => {});',
  });
  (await project.run()).expect(0, { passed: 3, skipped: 1 }).has("2 left out by .only");
  (await project.run({ env: { CI: "1" } })).expect(1, { passed: 2, skipped: 1, error: 3 }).has("not allowed when CI");
}

export async function test_a_broken_suite_is_one_error({ project }) {
  project.write({
    "a.test.js": `
      describe("broken", () => { it("a", () => {}); throw new Error("in the body"); });
      describe("slow", async () => { await new Promise((done) => setTimeout(done, 5)); it.only("b", () => {}); });
    `,
  });
  const result = (await project.run()).expect(1, { passed: 1, error: 1 }).has("in the body");
  assert.equal(result.ids, ["a.test.js::broken", "a.test.js::slow::b"]);
}

export async function test_nothing_late_is_lost({ project }) {
  project.write({
    "inside.test.js": 'it("outer", () => { it("inner", () => {}); });',
    "chain.test.js": 'it("first", () => {});\nPromise.resolve().then(() => {}).then(() => it("second", () => {}));',
    "timer.test.js": 'it("early", () => {});\nsetTimeout(() => it("late", () => {}), 60_000);',
    "sub/conftest.ts": 'test("misplaced", () => {});',
    "sub/a.test.js": 'it("a", () => {});',
  });
  (await project.run()).expect(1, { passed: 3, failed: 1, error: 1 })
    .has('Cannot register the test "inner"', 'Cannot register the test "misplaced"', "timer.test.js:2", "too late");
}

export async function test_a_timer_cannot_register_in_another_file({ project }) {
  project.write({
    "a.test.js": 'it("a", () => {});\nfunction late() { it("late", () => {}); }\nglobalThis["setTimeout"](late, 5);',
    "b.test.js": 'await new Promise((done) => setTimeout(done, 50));\nit("b", () => {});',
  });
  const result = (await project.run("-n0")).has('Cannot register the test "late"');
  assert(result.status === 1 && !result.ids.includes("b.test.js::late"));
}

export const test_what_a_helper_registers_goes_to_each_importer = mark.parametrize("pool", POOLS.slice(0, 2), BY_NAME)(
  async ({ project, pool }) => {
    project.write({
      "shared.js": 'import { log } from "./helpers.ts";\nafterEach(() => log("cleanup"));\nit("shared", () => {});',
      "middle.js": 'import "./shared.js";',
      "common.cjs": 'it("common", () => {});',
      "a.test.js": 'import "./middle.js";\nit("a", () => {});',
      "b.test.js": 'import "./middle.js";\nit("b", () => {});',
      "c.test.cjs": 'require("./common.cjs");',
      "d.test.cjs": 'require("./common.cjs");',
    });
    const { ids } = await project.run(...pool);
    assert.equal(ids.map((id) => id.replace(/\.test\.c?js/, "")).sort(), [
      ...["a::a", "a::shared", "b::b", "b::shared", "c::common", "d::common"],
    ]);
    assert.equal(project.trace.length, 4);
  },
);

export async function test_hooks_of_a_setup_file_serve_every_file({ project }) {
  project.write({
    "setup.js": 'import { log } from "./helpers.ts";\nbeforeEach(() => log("each"));',
    "a.test.js": 'it("a", () => {});',
    "test_b.ts": "export function test_b() {}",
  });
  (await project.run("--preload", "./setup.js")).expect(0, { passed: 2 });
  assert.equal(project.trace, ["each", "each"]);
}

export async function test_names_in_a_foreign_module_are_helpers({ project }) {
  project.write({
    "a.test.ts": `
      export function testParser(text) { return text.length; }
      function test_other() {}
      export function setup() { throw new Error("not ours"); }
      Deno.test("a", () => {});
    `,
    "b.test.ts": 'import { expect } from "vitest";\nexport function test_b() { expect(1).toBe(1); }',
  });
  const result = (await project.run("-n0")).expect(0, { passed: 2 }).lacks("test_other");
  assert.equal(result.ids, ["a.test.ts::a", "b.test.ts::test_b"]);
}

export async function test_the_other_host_is_not_faked({ project }) {
  const [other, here] = { bun: ["Deno", "Bun"], deno: ["Bun", "Deno"], node: ["Bun", "Node"] }[HOST];
  project.write({
    "a.test.ts": `
      import { expect, test } from "bun:test";
      const { test: alias } = Deno;
      alias("text stays", () => expect("Deno.test(").toBe("Deno" + ".test("));
      Deno.test("absent", () => expect([typeof ${other}, "${other}" in globalThis]).toEqual(["undefined", false]));
      test("needs it", async () => ${other}.version);
    `,
  });
  (await project.run()).expect(1, { passed: 2, failed: 1 }).has(
    `needs an API of ${other}, and the host is ${here}; run it with --runtime=${other.toLowerCase()}`,
  );
}

/** They register tests, so they are run as test modules and not as doctests. */
export async function test_the_examples_of_the_api({ project }) {
  const source = readFileSync(new URL("../../../src/dialects/runner/exports.ts", import.meta.url), "utf8");
  const examples = [...source.replace(/^ \* ?/gm, "").matchAll(/```ts .*\n([^]*?)```/g)];
  project.write(Object.fromEntries(examples.map(([, code], index) => [`${index}.test.ts`, code])));
  (await project.run()).expect(0, { passed: 10 });
}
