/** Suites for Jest, Mocha and `bun:test`, which share their globals. */

import { assert, mark } from "runner";

const HOOKS = `
  import { log } from "./helpers.ts";
  describe("d", () => {
    describe("e", () => { log("describe e"); it("inner", () => log("inner")); });
    log("describe d");
    afterEach(() => log("after 1"));
    afterEach(() => log("after 2"));
    it("outer", () => log("outer"));
  });
`;

export const test_globals_follow_the_projects_runner = mark.parametrize([
  { script: "jest", want: "describe e,describe d,inner,after 1,after 2,outer,after 1,after 2" },
  { script: "mocha *.test.js", want: "describe e,describe d,outer,after 1,after 2,inner,after 1,after 2" },
  { script: "bun test", want: "describe d,describe e,inner,after 1,after 2,outer,after 1,after 2" },
  { script: "vitest run --globals", want: "describe d,describe e,inner,after 2,after 1,outer,after 2,after 1" },
], { ids: ({ script }) => script.split(" ")[0] })(async ({ project, script, want }) => {
  project.write({ "package.json": JSON.stringify({ scripts: { test: script } }), "a.test.js": HOOKS });
  (await project.run()).expect(0, { passed: 2 });
  assert.equal(project.trace.join(), want);
});

export async function test_jest({ project }) {
  project.write({
    "a.test.js": `
      import { log } from "./helpers.ts";
      beforeEach(function () { this.n = 1; });
      test("this", function () { expect(this.n).toBe(1); });
      test.each([[1, "a"]])("%i %p done", (n, text, done) => setTimeout(done, 1));
      test.each\`
        a      | b
        \${"x"} | \${{ c: 1 }}
      \`("$a $b", ({ a }) => expect(a).toBe("x"));
      describe.each([1])("suite %i", (n) => test("row", () => expect(n).toBe(1)));
      test("done with error", (done) => done(new Error("given")));
      test("done twice", (done) => { done(); done(); });
      test("done and throw", (done) => { done(); throw new Error("after"); });
      test("done and promise", async (done) => {});
      test("generator", function* () { expect(yield Promise.resolve(1)).toBe(2); });
      test.failing("failing", () => expect(1).toBe(2));
      test.failing("not failing", () => {});
      test.todo("todo");
      describe("hook", () => {
        beforeEach(() => { throw new Error("in the hook"); });
        afterEach(() => log("still runs"));
        test("never runs", () => log("ran"));
      });
      test("slow", () => new Promise(() => {}), 20);
    `,
    "b.test.js": 'jest.retryTimes(2);\nlet n = 0;\ntest("retried", () => expect(++n).toBe(3));',
  });
  const result = (await project.run()).has("within 0.02s");
  assert.equal(result.outcomes, {
    ...Object.fromEntries(["this", '1 "a" done', 'x {"c": 1}', "row"].map((name) => [name, "passed"])),
    ...Object.fromEntries(["with error", "twice", "and throw", "and promise"].map((end) => [`done ${end}`, "failed"])),
    ...{ generator: "failed", failing: "xfailed", "not failing": "failed", todo: "skipped", "never runs": "error" },
    ...{ slow: "failed", retried: "flaky" },
  });
  assert.equal(project.trace, ["still runs"]);
}

export async function test_mocha({ project }) {
  project.write({
    "a.test.cjs": `
      const { strictEqual } = require("node:assert");
      const { log } = require("./helpers.ts");
      const { describe, it } = require("mocha");
      describe("outer", function () {
        this.timeout("5s");
        before("named", function () { this.shared = 1; });
        describe("inner", function () {
          afterEach(function () { log(this.currentTest.fullTitle() + " " + this.currentTest.state); });
          it("inherits", function () { strictEqual(this.shared, 1); strictEqual(this.timeout(), 5000); });
          it("fails", (done) => done("a text"));
        });
        it("pending");
        it("skips", function () { this.skip(); });
        it("retries", function () { this.retries(1); strictEqual(this.test.currentRetry(), 1); });
        context("skipped", function () { before(function () { this.skip(); }); specify("all", () => log("ran")); });
      });
      describe("limits", () => {
        it("chained", (done) => {}).timeout(10);
        it("inside", function (done) { this.timeout(11); });
      });
    `,
    "hooks.cjs": "exports.mochaHooks = { beforeEach() { this.fromRoot = 2; } };",
    "b.test.cjs": `
      suite("tdd", () => {
        setup(function () { this.n = this.fromRoot; });
        test("root hooks", function () { require("node:assert").equal(this.n, 2); });
      });
    `,
  });
  (await project.run("--preload", "./hooks.cjs")).expect(1, { passed: 2, failed: 3, skipped: 3, flaky: 1 })
    .has("within 0.01s", "within 0.011s");
  assert.equal(project.trace, ["outer inner inherits passed", "outer inner fails failed"]);
}

export async function test_bun({ project }) {
  project.write({
    "a.test.ts": `
      import { afterEach, expect, onTestFinished, setDefaultTimeout, test } from "bun:test";
      import { log } from "./helpers.ts";
      test.if(false)("if", () => {});
      test.todoIf(true)("todoIf", () => {});
      test.each([{ a: "x" }])("$a %p", ({ a }, done) => done());
      test.extend({ n: async ({}, use) => use(1) })("extended", ({ n }) => expect(n).toBe(1));
      test("ends", () => { onTestFinished(() => log("finished")); afterEach(() => log("inside")); });
      setDefaultTimeout(200);
      test("slow", () => new Promise(() => {}));
    `,
  });
  const result = (await project.run()).expect(1, { passed: 3, skipped: 2, failed: 1 }).has("within 0.2s");
  assert.equal(result.outcomes['x { a: "x" }'], "passed");
  assert.equal(project.trace, ["inside", "finished"]);
}

export async function test_a_throw_before_done_does_not_cost_the_worker({ project }) {
  project.write({
    "a.test.js": `
      import { log } from "./helpers.ts";
      beforeAll(() => log("set up"));
      it("throws", (done) => { setTimeout(() => { expect(1).toBe(2); done(); }, 1); });
      it("next", () => {});
    `,
  });
  (await project.run("-n1")).expect(1, { failed: 1, passed: 1 });
  assert.equal(project.trace, ["set up"]);
}
