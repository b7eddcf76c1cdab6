import { assert, mark } from "runner";
import { BY_NAME, POOLS, until } from "../support/project.ts";

const NODE = 'import test from "node:test"; import assert from "node:assert";';

export const test_what_fails_after_the_last_test_makes_the_run_red = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const result = await project.write({
      "a_first.test.js": 'import "node:child_process"; import { test } from "vitest"; test("a", () => {});',
      "exec.test.js": `${NODE} import { exec } from "node:child_process";
        test("a", () => { exec("sleep 0.1", () => assert.fail("from exec")); });`,
      "exit.test.js": `${NODE} test("a", () => {}); process.on("exit", () => assert.fail("from exit"));
        process.once("beforeExit", () => setTimeout(() => assert.fail("from beforeExit"), 5));`,
      "status.test.js": `${NODE} test("a", () => { process.exitCode = 7; });`,
      "fine.test.js": `${NODE} test("a", () => {}); process.on("exit", (status) => process.exit(status));`,
      "define.js": `${NODE} import { setTimeout } from "node:timers/promises";
        export async function define() { await setTimeout(50); test("late", () => assert.fail("from a helper")); }`,
      "helper.test.js": 'import { define } from "./define.js"; define();',
      "mocha.test.js":
        `it("a", function () { this.slow(1); setTimeout(() => { throw new Error("from Mocha"); }, 200); });`,
      "test_own.ts": `
        import { readFile } from "node:fs/promises";
        import { sleep } from "./helpers.ts";
        export function test_read() { sleep(200).then(() => readFile("from-a-read")); }
        export function test_far() { setTimeout(() => {}, 600_000); setInterval(() => {}, 5); }`,
    }).run(...pool);
    result.expect(1, { passed: 8, failed: 1 }).has("test_far left a timer due in ");
    const errors = result.records.filter(({ type }) => type === "error").map(({ message }) => message);
    assert.equal(errors.map((message) => /from.(a.read|\w+)|set to 7|$/.exec(message)[0]).sort(), [
      "from Mocha",
      "from beforeExit",
      "from exec",
      "from exit",
      "from-a-read",
      "set to 7",
    ]);
  },
);

export const test_a_fixture_answers_for_its_own_work = mark.parametrize("pool", POOLS.slice(0, 2), BY_NAME)(
  async ({ project, pool }) => {
    const result = await project.write({
      "test_a.ts": `
        import { fixture } from "runner";
        import { createServer } from "node:http";
        export const server = fixture({ scope: "run" }, async function* () {
          const server = createServer((request) => request.resume().on("end", async () => { throw new Error("handler broke"); }));
          await new Promise((done) => server.listen(0, "127.0.0.1", done));
          console.log("listening");
          yield "http://127.0.0.1:" + server.address().port;
          server.closeAllConnections();
        });
        export function test_fine({ server }) {}
        export function test_waits({ server }) { return fetch(server); }`,
    }).run(...pool);
    result.expect(1, { passed: 1, error: 1 }).lacks("test_fine");
    result.has("unhandled rejection in fixture server", "handler broke", 'stdout of "run" fixtures:\nlistening');
  },
);

export const test_an_interrupt_names_the_running_tests = mark.skipIf(process.platform === "win32", "no signals")(
  async ({ project }) => {
    const run = project.write({
      "a.test.ts": `
        import { test } from "vitest";
        import { log, sleep } from "./helpers.ts";
        test.concurrent.for(["one", "two"])("%s", (name) => { console.log("I am " + name); log(name); return sleep(30_000); });`,
    }).start();
    await until(() => project.trace.length === 2);
    process.kill(run.child.pid, "SIGINT");
    const { output } = (await run.finished).expect(2);
    assert.equal(output.match(/INTERRUPTED \S+|I am \w+/g), [
      "INTERRUPTED a.test.ts::one",
      "I am one",
      "INTERRUPTED a.test.ts::two",
      "I am two",
    ]);
  },
);

export async function test_a_module_in_utf_16_shows_its_line({ project }) {
  const source = '\ufeffexport function test_a() {\n  throw new Error("é" + 1);\n}\n';
  const result = await project.write({ "test_a.ts": Buffer.from(source, "utf16le") }).run();
  result.expect(1, { failed: 1 }).has('    throw new Error("é" + 1);');
}
