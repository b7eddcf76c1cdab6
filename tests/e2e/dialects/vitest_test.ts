/** The structure of suites for Vitest. */

import { assert } from "runner";

export async function test_order_of_hooks_cleanups_and_fixtures({ project }) {
  project.write({
    "a.test.ts": `
      import { AsyncLocalStorage } from "node:async_hooks";
      import { afterAll, afterEach, aroundAll, aroundEach, beforeAll, beforeEach, test } from "vitest";
      import { log } from "./helpers.ts";
      const store = new AsyncLocalStorage();
      aroundAll(async (run) => { log("around all"); await store.run("all", run); log("-around all"); });
      aroundEach(async (run) => { await store.run(store.getStore() + " each", run); log("-around each"); });
      afterAll(() => log("afterAll"));
      beforeAll(() => () => log("all cleanup"));
      beforeEach((context) => { context.extra = 1; return () => log("each cleanup"); });
      afterEach(({ task }) => log(task.name + " " + task.result.state));
      const extended = test.extend({
        wide: [async ({}, use) => { log("wide"); await use(2); log("-wide"); }, { scope: "file" }],
        narrow: async ({ wide }, use) => { await use(wide * 2); log("-narrow"); },
        unused: async ({}, use) => { log("unused"); await use(0); },
      });
      extended("t", ({ narrow, extra, onTestFinished, onTestFailed }) => {
        log([narrow, extra, store.getStore()].join());
        onTestFailed(() => log("failed"));
        onTestFinished(() => log("finished 1"));
        onTestFinished(() => log("finished 2"));
      });
    `,
  });
  (await project.run()).expect(0, { passed: 1 });
  assert.equal(project.trace, [
    ...["around all", "wide", "4,1,all each", "t pass", "each cleanup", "-narrow", "finished 2", "finished 1"],
    ...["-around each", "afterAll", "all cleanup", "-around all", "-wide"],
  ]);
}

export async function test_modifiers_and_options({ project }) {
  project.write({
    "a.test.ts": `
      import { bench, describe, expect, test } from "vitest";
      describe(Map, () => test("sees what follows", () => expect(seen).toBe(1)));
      describe("deferred", () => void seen);
      const seen = 1;
      test.for([["a", 1]])("for %s $1", ([text], { expect }) => expect(text).toBe("a"));
      test.concurrent.each([{ s: "x" }])("each $s", ({ s }) => expect(s).toBe("x"));
      test.skipIf(true)("skipIf", () => {});
      test.runIf(false).each([1])("runIf %i", () => {});
      test("skips", ({ skip }) => { skip(false); skip(true, "why"); });
      test("option", { skip: true }, () => {});
      describe.todo("planned");
      test.fails("fails", () => expect(1).toBe(2));
      let tries = 0;
      describe("retry", { retry: 1 }, () => test("retried", () => expect(++tries).toBe(2)));
      test("repeated", { repeats: 1 }, () => {});
      test("bench", () => bench("b", () => {}));
      const built = test.extend("base", 1).extend("twice", ({ base }, { onCleanup }) => base * 2);
      built("built", ({ twice }) => expect(twice).toBe(2));
      describe("inner", () => {
        built.override("base", 5);
        built("overridden", ({ twice }) => expect(twice).toBe(10));
      });
    `,
  });
  const result = (await project.run()).has("Vitest's bench is not supported");
  result.expect(1, { passed: 7, skipped: 5, xfailed: 1, flaky: 1, failed: 1 });
  assert.equal(
    result.ids.slice(0, 3),
    ["Map::sees what follows", "for a 1", "each x"].map((id) => `a.test.ts::${id}`),
  );
}

export async function test_titles_follow_the_projects_version({ project }) {
  project.write({
    "package.json": '{ "devDependencies": { "vitest": "^3.2.0" } }',
    "a.test.ts": 'test.each([{ s: "x", list: [1] }])("$s $list", () => {});',
  });
  assert.equal((await project.run()).ids, ["a.test.ts::'x' [ 1 ]"]);
}
