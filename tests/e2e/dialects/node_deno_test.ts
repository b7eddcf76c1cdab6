/** Suites for `node:test` and `Deno.test`, whose tests have sub-tests. */

import { assert } from "runner";

export async function test_node_hooks_and_sub_tests({ project }) {
  project.write({
    "a.test.mjs": `
      import test, { afterEach, before, beforeEach, describe, it } from "node:test";
      import { log, sleep } from "./helpers.ts";
      await describe("s", () => {
        before((suite, done) => { log("before " + suite.name); done(); });
        beforeEach((t) => log("each " + t.name));
        afterEach((t) => log("-each " + t.name + " " + t.passed));
        it("a", (t) => {
          t.after(() => log("after"));
          t.test("slow", async (t) => { await sleep(5); log(t.fullName); });
          test("bad", () => { throw new Error("in the sub-test"); });
          t.test("skipped", { skip: true }, () => log("ran"));
        });
      });
    `,
  });
  (await project.run()).expect(1, { failed: 1 }).has("in the sub-test");
  assert.equal(project.trace, [
    ...["before s", "each a", "each slow", "s > a > slow", "-each slow true", "each bad", "-each bad false"],
    ...["-each a false", "after"],
  ]);
}

export async function test_node_outcomes({ project }) {
  project.write({
    "inner.mjs": 'import { test } from "node:test";\nawait test("inner", () => {});',
    "a.test.cjs": `
      const test = require("node:test");
      const boom = () => { throw new Error("boom"); };
      test("passed: plan", { plan: 2 }, (t) => { t.assert.ok(1); t.test("counts"); });
      test("passed: wait", (t) => { t.plan(1, { wait: true }); setTimeout(() => t.assert.ok(1), 5); });
      test("passed: no limit", (t) => { t.plan(1, { wait: Infinity }); setTimeout(() => t.assert.ok(1), 30); });
      test("passed: waitFor", (t) => { let n = 0; return t.waitFor(() => ++n > 1 || boom(), { interval: 1 }); });
      test("passed: suite inside", () => test.describe("d", () => { test.it("i", () => {}); }));
      test("passed: import", { plan: 1 }, () => import("./inner.mjs"));
      test("passed: argv", (t) => t.assert.deepEqual(process.argv.slice(2), []));
      test("failed: plan", (t) => t.plan(1));
      test("failed: done", (t, done) => done(new Error("given")));
      test("failed: limit", (t) => t.test("sub", { timeout: 5 }, () => new Promise(() => {})));
      test("failed: before", (t) => { t.before(async () => boom()); });
      test("failed: skip and throw", (t) => { t.skip(); boom(); });
      test("failed: other error", { expectFailure: /other/ }, boom);
      test("failed: run", () => test.run());
      test("error: after", (t) => t.after(boom));
      test("skipped: call", (t) => t.skip("why"));
      test.todo("skipped: todo");
      test.describe.skip("skipped: suite", boom);
      test.todo("xfailed: todo", boom);
      test("xfailed: expected", { expectFailure: /boom/ }, boom);
    `,
  });
  const { outcomes } = await project.run();
  assert.equal(Object.keys(outcomes).length, 20);
  assert.equal(outcomes, Object.fromEntries(Object.keys(outcomes).map((name) => [name, name.split(":")[0]])));
}

export async function test_node_mocks({ project }) {
  project.write({
    "thing.js": "export const thing = { n: 1, get twice() { return this.n * 2; }, name: () => 'real' };",
    "a.test.js": `
      import { deepEqual, equal } from "node:assert/strict";
      import { mock, test } from "node:test";
      import { thing } from "./thing.js";
      mock.method(thing, "name", () => "fake");
      test("of the file", () => equal(thing.name(), "fake"));
      test("fn", (t) => {
        const fn = t.mock.fn((a, b) => a + b, () => 0, { times: 2 });
        fn.mock.mockImplementationOnce(() => 9, 1);
        deepEqual([fn(1, 2), fn(1, 2), fn(1, 2), fn.length, fn.mock.callCount()], [0, 9, 3, 2, 3]);
        deepEqual(fn.mock.calls[2].arguments, [1, 2]);
      });
      test("members", (t) => {
        const { mock } = t.mock.property(thing, "n", 4);
        const getter = t.mock.getter(thing, "twice");
        deepEqual([thing.twice, mock.accessCount(), getter.mock.calls[0].result], [8, 1, 8]);
      });
      test("timers", (t) => {
        t.mock.timers.enable({ apis: ["setTimeout", "Date"], now: 100 });
        const fn = t.mock.fn();
        setTimeout(fn, 50);
        t.mock.timers.setTime(200);
        equal(fn.mock.callCount(), 0);
        t.mock.timers.tick(0);
        deepEqual([fn.mock.callCount(), Date.now()], [1, 200]);
      });
      test("restored", () => deepEqual([thing.twice, Date.now() > 1e9], [2, true]));
    `,
    "b.test.js": `
      import { test } from "node:test";
      import { thing } from "./thing.js";
      const atLoad = thing.name();
      test("of no other file", (t) => t.assert.deepEqual([atLoad, thing.name()], ["real", "real"]));
    `,
  });
  (await project.run("-n0")).expect(0, { passed: 6 });
}

export async function test_deno({ project }) {
  project.write({
    "a_test.ts": `
      import { log } from "./helpers.ts";
      Deno.test(function named() {});
      Deno.test({ ignore: true }, function ignored() {});
      Deno.test("options", { permissions: "none" }, () => {});
      Deno.test.each([[1, 2]])("%i and %i", (a, b, t) => log(t.name));
      Deno.test("steps", async (t) => {
        log(await t.step("outer", (t) => t.step(function inner(t) { throw new Error("in " + t.parent.name); })));
        log(await t.step({ name: "ignored", ignore: true, fn() {} }));
        log(await t.step("", () => {}));
      });
      Deno.test("not awaited", (t) => { t.step("left", () => new Promise((done) => setTimeout(done, 5))); });
    `,
    "b_test.ts": `
      import { log } from "./helpers.ts";
      for (const n of [1, 2]) { Deno.test.beforeEach(() => log("before " + n)); Deno.test.afterEach(() => log("after " + n)); }
      Deno.test("hooks", () => {});
    `,
  });
  (await project.run("-n0")).expect(1, { passed: 4, skipped: 1, failed: 2 })
    .has("outer > inner", "in outer", 'The step "left" had not ended', "permissions of Deno.test is not enforced");
  assert.equal(project.trace, ["1 and 2", "false", "false", "true", "before 1", "before 2", "after 2", "after 1"]);
}

export async function test_each_file_has_its_own_std_bdd({ project }) {
  const file = (name) => `import { it } from "./testing/bdd.ts";\nit("${name}");`;
  project.write({
    "testing/bdd.ts": "let count = 0;\nexport const it = (name) => Deno.test(`${name} ${++count}`, () => {});",
    "a_test.ts": file("a"),
    "b_test.ts": file("b"),
  });
  assert.equal((await project.run("-n0")).ids, ["a_test.ts::a 1", "b_test.ts::b 1"]);
}
