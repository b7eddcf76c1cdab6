/** Work of any kind that a test leaves pending is waited for, so that its failure is seen, or else gets a warning. */

import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { assert, fixture, mark } from "runner";
import { BY_NAME, HOST, POOLS } from "../support/project.ts";

export const marks = [mark.parallel];

const WEB_WORKER = `new Promise((resolve) => {
  const worker = new Worker("data:text/javascript,postMessage(1)", { type: "module" });
  worker.onmessage = () => resolve(worker.terminate());
})`;

const STARTS = {
  body: `fetch(process.env.SLOW_URL).then((response) => response.text())`,
  addon: `require(process.env.ADDON).transform("a.ts", "a++;\\n".repeat(2e4))`,
  sleep: `require("node:util").promisify(setTimeout)(30)`,
  ...HOST === "bun" && { own: "Bun.$`sleep 0.03`", worker: WEB_WORKER },
  ...HOST === "deno" && { own: `new Deno.Command("sleep", { args: ["0.03"] }).spawn().status`, worker: WEB_WORKER },
};

/** None of these is worth a wait, and none may hide the work beside it. */
const LASTING = `
  setInterval(() => {}, 5);
  require("node:timers/promises").setTimeout(600_000);
  require("node:http").createServer().listen(0, "127.0.0.1");
  globalThis.Bun?.serve({ hostname: "127.0.0.1", port: 0, fetch() {} });
  globalThis.Deno?.serve({ hostname: "127.0.0.1", port: 0 }, () => {});`;

const messagesOf = ({ records }, kind) => records.filter(({ type }) => type === kind).map(({ message }) => message);

/** It sends the end of each body a while after its start. */
export const server = fixture(async function* () {
  const server = createServer((_, response) => response.write("a", () => setTimeout(() => response.end(), 30)));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  yield `http://127.0.0.1:${server.address().port}`;
  server.close().closeAllConnections();
});

export const test_its_failure_makes_the_run_red = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, config, server, pool }) => {
    const system = `${process.platform}-${process.arch}${process.platform === "linux" ? "-gnu" : ""}`;
    const ADDON = createRequire(join(config.root, "_")).resolve(`@oxc-transform/binding-${system}`);
    // The timer is lost unless the file waits for this very work, so the wait for one kind cannot cover another.
    const failing = (kind) => `${STARTS[kind]}.then(() => setTimeout(() => { throw new Error("${kind}"); }))`;
    for (const kind of Object.keys(STARTS)) {
      project.write({ [`${kind}.test.cjs`]: `require("node:test")("a", () => { ${failing(kind)}; });` });
    }
    project.write({
      "test_shared.js": `export function test_a() { ${LASTING} ${failing("sleep")}; }`,
      "thrown_inside.test.cjs": `require("node:test")("a", () => {
        if (globalThis.Bun) new Worker("data:text/javascript,throw new Error('inside')", { type: "module" });
      });`,
      // A file that mocks as it loads is dropped before its work goes on.
      "test_dropped.js": `import { vi } from "vitest"; import { assert } from "runner"; vi.mock("./helpers.ts");
        export function test_a() { ${STARTS.sleep}.then(() => setTimeout(() => { throw new Error("dropped"); }, 200)); }`,
      "late.test.cjs": `require("node:fs").readdir(".", () => require("node:test")("registered late", () => {}));`,
      "listener.test.cjs": `const fail = () => { throw new Error("heard beforeExit"); };
        process.on("beforeExit", fail);
        require("node:test")("a", () => { ${STARTS.sleep}.then(() => process.off("beforeExit", fail)); });`,
    });
    const result = await project.run(...pool, { env: { ADDON, SLOW_URL: server } });
    const wanted = [...Object.keys(STARTS), "sleep", "dropped"].map((kind) => `Error: ${kind}`);
    const errors = messagesOf(result, "error").map((text) => text.includes("inside") ? "in a Worker" : text);
    assert.equal(errors.sort(), [...wanted, ...HOST === "bun" ? ["in a Worker"] : []].sort(), result.output);
    assert.equal(messagesOf(result, "warning").map((text) => text.split(";")[0]), [
      "test_a left an interval that has not ended (and 1 more)",
    ]);
    assert.equal(result.outcomes["registered late"], "passed");
  },
);

export async function test_work_that_nothing_observes_gets_a_warning({ project }) {
  const result = await project.write({
    "test_a.js": `import { watch } from "node:fs"; export function test_a() { watch("."); }`,
  }).run();
  result.expect(0, { passed: 1 }).has("test_a.js: a test or a fixture left work that has not ended");
}

export async function test_what_a_wider_fixture_holds_is_not_taken_for_a_test_s({ project }) {
  const result = await project.write({
    "conftest.js": `
      import { watch } from "node:fs";
      import { fixture } from "runner";
      const { promise, resolve } = Promise.withResolvers();
      globalThis.tornDown = promise;
      export const watcher = fixture({ scope: "session", autouse: true }, function* () {
        const watcher = watch(".");
        yield;
        resolve(watcher.close());
      });`,
    "a.test.cjs": `require("node:test")("a", () => {});`,
    "b.test.cjs": `require("node:test")("b", () => { tornDown.then(() => setTimeout(() => {})); });`,
  }).run("-n1");
  result.expect(0, { passed: 2 }).has("b.test.cjs: work that it left started a timer after the file had ended");
  assert.equal(messagesOf(result, "warning").length, 1, result.output);
}
