import { assert, mark } from "runner";
import { BY_NAME, POOLS } from "../support/project.ts";

/** Each test notes its start and its end. It ends when the tests that it names have ended. */
const HEAD = `
  import { log, sleep, waitFor } from "./helpers.ts";
  const body = (name, ...others) => async () => {
    log(name + "+");
    await sleep(1);
    for (const other of others) await waitFor(other + "-");
    log(name + "-");
  };`;

export const test_vitest_keeps_all_apart_for_each_test = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const result = await project.write({
      "a.test.ts": `${HEAD}
        import { afterAll, beforeAll, describe, expect, test } from "vitest";
        import { execSync } from "node:child_process";
        beforeAll(async () => { await sleep(5); log("up"); });
        afterAll(() => log("down"));
        describe.concurrent("left", () => {
          afterAll(() => { throw new Error("left's own"); });
          test("counts", async () => {
            expect.assertions(2);
            expect(1).toMatchSnapshot();
            console.log("not shown");
            await body("counts", "fails", "stray")();
            expect(2).toMatchSnapshot();
          });
          test.sequential("then", body("then"));
        });
        describe.concurrent("right", () => {
          test("fails", async () => {
            await body("fails")();
            console.log("mine");
            execSync("echo my child", { stdio: "inherit" });
            expect(3).toMatchSnapshot();
            expect(1).toBe(2);
          });
          test("stray", async () => { setTimeout(() => { throw new Error("thrown aside"); }); await sleep(5); log("stray-"); });
          test("slow", { timeout: 30 }, () => new Promise(() => {}));
        });
        test("after", () => log("after"));`,
    }).run(...pool, "--timeout=10");
    const outcomes = { counts: "passed", then: "error", fails: "failed", stray: "failed", slow: "failed" };
    assert.equal(result.has("left's own", "within 0.03s").lacks("not shown").outcomes, {
      ...outcomes,
      after: "passed",
    });
    assert.equal(result.items.flatMap(({ id, stdout }) => stdout ? [id, stdout] : []), [
      "a.test.ts::right::fails",
      "mine\nmy child\n",
    ]);
    assert.equal(project.trace.slice(0, 3), ["up", "counts+", "fails+"]);
    assert(project.trace.indexOf("then+") > project.trace.indexOf("counts-"));
    assert.equal(project.read("__snapshots__/a.test.ts.snap").match(/left.*/g), [
      "left > counts 1`] = `1`;",
      "left > counts 2`] = `2`;",
    ]);
  },
);

export async function test_each_runner_has_its_own_rules({ project }) {
  const peak = `
    let active = 0, peak = 0;
    const counted = async () => { peak = Math.max(peak, ++active); await sleep(10); active--; };
    const seven = (declare) => { for (let i = 0; i < 7; i++) declare("t" + i, counted); };`;
  const result = await project.write({
    "a_jest.test.js": `${HEAD}
      import { beforeEach, test } from "@jest/globals";
      beforeEach(() => log("each"));
      test.concurrent("one", body("one", "two"));
      test("plain", body("plain"));
      test.concurrent("two", body("two"));`,
    "b_vitest.test.js": `${HEAD}${peak}
      import { afterAll, describe, test } from "vitest";
      describe.concurrent("a", () => seven(test));
      describe.concurrent("b", () => seven(test));
      afterAll(() => log("vitest " + peak));`,
    "c_node.test.js": `${HEAD}${peak}
      import { after, describe, test } from "node:test";
      const note = (name) => () => { log(name + " " + peak); peak = 0; };
      describe("all", { concurrency: true }, () => { seven(test); after(note("all")); });
      describe("three", { concurrency: 3 }, () => describe("inherits", () => { seven(test); after(note("three")); }));
      test("sub-tests", { concurrency: 2 }, (t) => { seven((...args) => t.test(...args)); t.after(note("two")); });`,
  }).run("-n1", "--timeout=10");
  result.expect(0, { passed: 32 });
  const jest = ["one+", "two+", "two-", "one-", "each", "plain+", "plain-"];
  assert.equal(project.trace, [...jest, "vitest 5", "all 7", "three 3", "two 2"]);
}

export async function test_the_one_that_kills_its_worker_is_found_and_none_runs_after_its_result({ project }) {
  const result = await project.write({
    "a.test.ts": `${HEAD}
      import { test } from "vitest";
      test.concurrent("innocent", () => waitFor("kill"));
      test.concurrent("guilty", async () => { await sleep(20); await sleep(20); log("kill"); process.kill(process.pid, "SIGKILL"); await sleep(1000); });
      test.concurrent("quick", () => log("quick"));
      test("later", () => {});`,
  }).run("--pool=processes");
  const outcomes = { innocent: "passed", guilty: "failed", quick: "passed", later: "passed" };
  assert.equal(result.has("one of 2 concurrent tests").outcomes, outcomes);
  assert.equal(project.trace, ["quick", "kill", "kill"]);
}

export async function test_no_more_start_after_the_failure_that_stops_the_run({ project }) {
  const result = await project.write({
    "a.test.ts": `${HEAD}
      import { afterAll, test } from "vitest";
      afterAll(() => log("down"));
      test.concurrent.for([0, 1, 2, 3, 4, 5, 6, 7])("t%i", async (n) => { if (n === 2) throw new Error("no"); await sleep(50); });`,
  }).run("-x");
  result.expect(1, { failed: 1, passed: 4 }).has("3 not run");
  assert.equal(project.trace, ["down"]);
}
