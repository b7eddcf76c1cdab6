import { spawnSync } from "node:child_process";
import { assert, mark, skip } from "runner";
import { BY_NAME, HOST, POOLS, WORKER_POOLS } from "../support/project.ts";

const VITEST = 'import { expect, test, vi } from "vitest";\nimport { log, sleep } from "./helpers.ts";\n';
const HEADS = {
  vitest: 'import { test } from "vitest";',
  jest: 'import { test } from "@jest/globals";',
  node: 'import { test } from "node:test";',
  deno: "const test = (name, body) => Deno.test(name, body);",
  runner: 'import { test } from "runner";',
  bun: 'import { test } from "bun:test";',
  mocha: 'import { it as test } from "mocha";',
};

/** Files `a.test.ts`, `b.test.ts` and so on, written for Vitest. */
const vitestFiles = (...bodies) =>
  Object.fromEntries(bodies.map((body, index) => [`${"abcdefgh"[index]}.test.ts`, VITEST + body]));

function pushingFiles(head) {
  const body = `${head}
    import { log } from "./helpers.ts";
    import { list } from "./list.ts";
    import counter from "counter";
    test("pushes", () => log(list.push(1) + " " + ++counter.value));`;
  return {
    "list.ts": "export const list = [];",
    "node_modules/counter/index.js": "module.exports = { value: 0 };",
    "a.test.ts": body,
    "b.test.ts": body,
  };
}

export const test_a_file_gets_the_isolation_of_its_own_runner = mark.parametrize("dialect", Object.keys(HEADS))(
  async ({ project, dialect }) => {
    (await project.write(pushingFiles(HEADS[dialect])).run("-n", "1")).expect(0, { passed: 2 });
    assert.equal(project.trace, ["1 1", ["runner", "bun", "mocha"].includes(dialect) ? "2 2" : "1 1"]);
  },
);

export async function test_no_isolate_shares_everything({ project }) {
  (await project.write(pushingFiles(HEADS.vitest)).run("-n", "1", "--no-isolate")).expect(0, { passed: 2 });
  assert.equal(project.trace, ["1 1", "2 2"]);
}

export async function test_a_forgotten_import_fails_although_another_file_made_it({ project }) {
  project.write({
    "polyfill.ts": "Array.prototype.second = function () { return this[1]; };",
    ...vitestFiles(
      'import "./polyfill.ts"; test("has it", () => expect([1, 2].second()).toBe(2));',
      'test("forgot it", () => expect([1, 2].second()).toBe(2));',
    ),
  });
  assert.equal((await project.run("-n", "1")).outcomes, { "has it": "passed", "forgot it": "failed" });
}

export const test_global_state_is_restored_however_it_was_changed = mark.parametrize("pool", POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const body = `
      import fs from "node:fs";
      import { EventEmitter } from "node:events";
      const key = Symbol.for("key");
      const state = () => [
        typeof fetch, typeof structuredClone, "added" in globalThis, key in globalThis, Math.max(1, 2), "x" in [],
        fs.existsSync("missing"), process.env.ADDED, process.listenerCount("warning"), process.platform, Object.keys(JSON), Object.keys(Reflect), Error.stackTraceLimit,
        EventEmitter.defaultMaxListeners, typeof crypto.subtle.digest, typeof process.hrtime.bigint(),
        performance.getEntriesByName("mark").length,
      ];
      test("changes", () => {
        log(JSON.stringify(state()));
        const world = globalThis;
        world["fet" + "ch"] = 1;
        delete world.structuredClone;
        Object.defineProperty(world, "added", { value: 1 });
        Object.assign(world, { [key]: 1 });
        Object.defineProperty(Array.prototype, "x", { value: 1 });
        Object.defineProperty(process, "platform", { value: "other" });
        Object.defineProperty(JSON, "parse", { enumerable: true });
        Object.defineProperties(Reflect, { has: { enumerable: true } });
        Reflect.set(Math, "max", () => 0);
        fs.existsSync = () => true;
        Object.assign(process.env, { ADDED: "1" });
        process.on("warning", () => {});
        Error.stackTraceLimit = 1;
        EventEmitter.defaultMaxListeners = 3;
        crypto.subtle.digest = 1;
        process.hrtime.bigint = () => "fake";
        performance.mark("mark");
      });`;
    (await project.write(vitestFiles(body, body, body, body)).run(...pool)).expect(0, { passed: 4 });
    assert.equal(new Set(project.trace).size, 1, project.trace.join("\n"));
  },
);

const HIDDEN_CHANGES = {
  "a getter with the same value": "const { abs } = Math; Math.__defineGetter__('abs', () => abs)",
  "a setter": "Map.prototype.__defineSetter__('size', () => {})",
  "a definition through a proxy": "Object.defineProperty(new Proxy(os, {}), 'EOL', { value: '|' })",
  "several definitions": "Object.defineProperties(Math, { abs: { writable: false } })",
  "a definition while Set is replaced":
    "Set.prototype.add = Set.prototype.has = () => false; Object.defineProperty(Math, 'abs', { writable: false })",
  "a change while methods that restoring might use are gone":
    "Object.prototype.added = 1; delete Array.prototype.findLastIndex; Math.abs = 1",
  "a getter deleted and assigned": "delete Map.prototype.size; Map.prototype.size = 1",
  "the last key deleted and assigned": "delete Math[Symbol.toStringTag]; Math[Symbol.toStringTag] = 'Math'",
};

export const test_a_change_that_no_value_shows_is_restored = mark.parametrize("change", Object.keys(HIDDEN_CHANGES))(
  async ({ project, change }) => {
    const body = `
      import os from "node:os";
      const shown = (_, value) => typeof value === "function" ? "function" : value;
      const watched = [[Math, "abs"], [Map.prototype, "size"], [os, "EOL"], [Math, Symbol.toStringTag]];
      const state = () => JSON.stringify(watched.map((place) => Object.getOwnPropertyDescriptor(...place)), shown);
      test("changes", () => {
        log(state());
        ${HIDDEN_CHANGES[change]};
        log(state());
      });`;
    (await project.write(vitestFiles(body, body)).run("-n", "1")).expect(0, { passed: 2 });
    const [before, after, next] = project.trace;
    assert(after !== before);
    assert.equal(next, before);
  },
);

export async function test_timers_listeners_and_servers_end_with_their_file({ project }) {
  project.write(vitestFiles(
    `import { createServer } from "node:http";
     import { writeFileSync } from "node:fs";
     test("leaves them", async () => {
       const server = createServer();
       await new Promise((done) => server.listen(0, "127.0.0.1", done));
       writeFileSync("port", String(server.address().port));
       globalThis.addEventListener?.("ping", () => log("listener"));
       setInterval(() => globalThis.isSecond && log("interval"), 1);
       setTimeout(() => globalThis.isSecond && log("timeout"), 30);
     });`,
    `import { createServer } from "node:http";
     import { readFileSync } from "node:fs";
     test("is left alone", async () => {
       globalThis.isSecond = true;
       globalThis.dispatchEvent?.(new Event("ping"));
       await sleep(60);
       await new Promise((done) => createServer().listen(Number(readFileSync("port", "utf8")), "127.0.0.1", done));
     });`,
  ));
  (await project.run("-n", "1")).expect(0, { passed: 2 });
  assert.equal(project.trace, []);
}

const FREEZING = vitestFiles(
  'test("freezes", () => void Object.freeze(Math));',
  'test("is not frozen", () => expect(Object.isFrozen(Math)).toBe(false));',
);

export const test_a_worker_that_cannot_be_restored_is_replaced = mark.parametrize("pool", WORKER_POOLS, BY_NAME)(
  async ({ project, pool }) => {
    const { items } = (await project.write(FREEZING).run(...pool, "-n", "1")).expect(0, { passed: 2 });
    assert.equal(items.map(({ worker }) => worker), ["w0", "w1"]);
  },
);

export async function test_without_workers_what_cannot_be_restored_gets_a_warning({ project }) {
  if (HOST === "node") skip("an installed runtime always has a worker");
  (await project.write(FREEZING).run("-n", "0")).expect(1, { passed: 1, failed: 1 }).has("later files see");
}

export async function test_a_session_fixture_outlasts_the_isolated_file_that_started_it({ project }) {
  project.write({
    "conftest.ts": `
      import { fixture } from "runner";
      export const ticker = fixture({ scope: "session", autouse: true }, function* () {
        globalThis.ticks = 0;
        const timer = setInterval(() => ticks++, 1);
        yield;
        clearInterval(timer);
      });`,
    ...vitestFiles(
      ...Array(2).fill('test("ticks", async () => { const at = ticks; while (ticks === at) await sleep(1); });'),
    ),
  });
  (await project.run("-n", "1", "--timeout=10")).expect(0, { passed: 2 });
}

export async function test_set_up_files_run_again_for_each_isolated_file({ project }) {
  const body = 'import { list } from "./list.ts"; test("set up", () => expect(list).toEqual([1]));';
  project.write({
    "list.ts": "export const list = [];",
    "setup.ts": 'import { list } from "./list.ts"; list.push(1);',
    ...vitestFiles(body, body),
  });
  (await project.run("-n", "1", "--preload=./setup.ts")).expect(0, { passed: 2 });
}

const LOGGING = vitestFiles(
  ...["a", "b"].map((name) => `log("load ${name}"); test("${name}", () => log("run ${name}"));`),
);

export async function test_a_file_is_loaded_once_and_run_before_the_next({ project }) {
  const { records } = (await project.write(LOGGING).run("-n", "1")).expect(0, { passed: 2 });
  assert.equal(project.trace, ["load a", "run a", "load b", "run b"]);
  assert.equal(records.find(({ type }) => type === "collected").selected, 2);
}

export async function test_a_large_run_drops_the_shared_files_that_export_only_tests({ project }) {
  const head = 'import { log } from "./helpers.ts"; import { list } from "./list.ts";\n';
  const plain = (name, more = "") =>
    `${head}log("load ${name}"); export function test_it() { log("run ${name} " + list.push(1)); ${more} }`;
  const empty = Array.from({ length: 1000 }, (_, n) => [`more/${n}.test.js`, "export function test_it() {}"]);
  project.write({
    ...Object.fromEntries(empty),
    "list.ts": "export const list = [];",
    "a.test.ts": plain("a"),
    "b.test.ts": plain("b", 'setTimeout(() => { throw new Error("too late"); }, 50);'),
    "c.test.ts": `${plain("c")} export class Base {}`,
    "d.test.ts": `import "./c.test.ts"; ${plain("d")}`,
  });
  const { records } = (await project.run("-n", "1")).expect(1, { passed: 1004 }).has("after the end of b.test.ts");
  assert.equal(project.trace, ["load a", "run a 1", "load b", "run b 2", "load c", "load d", "run d 3", "run c 4"]);
  assert(records.find(({ type }) => type === "collected").selected === 1004);
}

export const test_a_wide_teardown_may_wait_after_the_last_file_is_dropped = mark.parametrize("scope", [
  "directory",
  "session",
])(
  async ({ project, scope }) => {
    project.write({
      ...LOGGING,
      "conftest.ts": `
        import { fixture } from "runner";
        import { log, sleep } from "./helpers.ts";
        export const slow = fixture({ scope: "${scope}", autouse: true }, async function* () {
          yield;
          await sleep(5);
          log("torn down");
        });`,
    });
    (await project.run("--timeout=10", "a.test.ts")).expect(0, { passed: 1 });
    assert.equal(project.trace.at(-1), "torn down");
  },
);

export async function test_without_workers_a_hook_is_no_part_of_the_isolated_file({ project }) {
  project.write({
    ...LOGGING,
    "conftest.ts": `
      import { sleep } from "./helpers.ts";
      export const plugin = {
        async report() {
          globalThis.seen = (globalThis.seen ?? 0) + 1;
          await sleep(20);
        },
        terminalSummary: (write) => write("seen " + globalThis.seen),
      };`,
  });
  (await project.run("-n", "0", "--timeout=10")).expect(0, { passed: 2 }).has("seen 2");
}

export async function test_a_file_loads_in_the_first_directory_although_a_fixture_has_moved({ project }) {
  const body = 'const at = process.cwd(); test("cwd", () => expect(process.cwd()).toBe(at + "/inner"));';
  project.write({
    ...vitestFiles(body, body),
    "inner/.keep": "",
    "conftest.ts": `
      import { fixture } from "runner";
      export const moved = fixture({ scope: "session", autouse: true }, () => process.chdir("inner"));`,
  });
  (await project.run("-n", "1")).expect(0, { passed: 2 });
}

export async function test_an_isolated_file_does_not_overtake_an_earlier_argument({ project }) {
  project.write({ ...LOGGING, "test_own.ts": "export function test_own() {}" });
  assert.equal((await project.run("-n", "1", "test_own.ts", "a.test.ts")).ids, [
    "test_own.ts::test_own",
    "a.test.ts::a",
  ]);
}

export async function test_a_run_that_stops_early_says_how_many_files_it_never_loaded({ project }) {
  project.write(vitestFiles('test("fails", () => expect(1).toBe(2));', ...Array(3).fill('test("passes", () => {});')));
  (await project.run("-n", "1", "-x")).expect(1, { failed: 1 }).has("leave out 3 files that never loaded", "[ 25%]");
}

export async function test_a_broken_shared_file_stops_the_isolated_ones_under_x({ project }) {
  project.write({ ...LOGGING, "0_test.ts": 'throw new Error("broken"); export function test_own() {}' });
  (await project.run("-n", "1", "-x")).expect(1, { error: 1 }).has("2 not run");
}

export async function test_an_event_hook_still_hears_of_collection_first({ project }) {
  project.write({
    ...LOGGING,
    "conftest.ts": `
      import { log } from "./helpers.ts";
      export const plugin = { event: ({ type }) => void (["collected", "item"].includes(type) && log(type)) };`,
  });
  (await project.run("-n", "1")).expect(0, { passed: 2 });
  assert.equal(project.trace.filter((line) => !line.includes(" ")), ["collected", "item", "item"]);
}

export async function test_streamed_files_are_filtered_and_counted({ project }) {
  const { records } = (await project.write(LOGGING).run("-n", "1", "--deselect=a.test.ts::a")).expect(0, { passed: 1 });
  const { selected, deselected } = records.find(({ type }) => type === "collected");
  assert.equal({ selected, deselected }, { selected: 1, deselected: 1 });
  (await project.run("-k", "nothing")).expect(5);
}

export async function test_a_first_failure_keeps_later_files_from_loading({ project }) {
  project.write({ ...LOGGING, ...vitestFiles('test("fails", () => expect(1).toBe(2));') });
  (await project.run("-n", "1", "-x")).expect(1, { failed: 1 }).has("stopped after 1 failure");
  assert.equal(project.trace, []);
}

export async function test_the_rest_of_a_streamed_file_runs_after_its_worker_has_died({ project }) {
  const body = `
    test("before", () => {});
    test("dies", () => process.kill(process.pid, "SIGKILL"));
    test("after", () => {});`;
  (await project.write(vitestFiles(body, body)).run("-n", "1", "--pool=processes")).expect(1, { passed: 4, failed: 2 });
}

export async function test_the_log_of_a_streamed_run_can_be_merged({ project, tmpdir }) {
  const { records } = await project.write(LOGGING).run();
  tmpdir.write("project/first.jsonl", records.map((record) => JSON.stringify(record) + "\n").join(""));
  (await project.run("--merge-reports", "first.jsonl")).expect(0, { passed: 2 });
}

export const test_files_are_isolated_on_a_terminal_too = mark.parametrize("flags", ["-n 1", "-s", "--pool=processes"])(
  ({ project, tmpdir, flags }) => {
    const { stdout, error } = spawnSync("script", ["-qec", `runner --color=no ${flags}`, "/dev/null"], {
      cwd: project.write(LOGGING).root,
      env: { ...process.env, TERM: "xterm", TRACE: tmpdir.join("trace") },
      stdio: ["ignore", "pipe", "pipe"],
    });
    if (error || process.platform !== "linux") skip("needs the script of util-linux");
    assert(/2 passed in/.test(stdout), String(stdout));
  },
);

const canMount = spawnSync("unshare", ["-rm", "true"]).status === 0;

export const test_the_parser_loads_where_the_temporary_folder_is_unusable = mark.skipIf(!canMount, "needs unshare")(
  mark.parametrize("option", ["noexec", "ro"])(({ project, tmpdir, option }) => {
    project.write(LOGGING);
    tmpdir.write("locked/.keep", "");
    const locked = tmpdir.join("locked");
    const env = { ...process.env, TMPDIR: locked, XDG_CACHE_HOME: locked, TRACE: tmpdir.join("trace") };
    // The first call lets the script that starts the Deno host copy its bundle there.
    const script =
      `mount -t tmpfs none "$TMPDIR" && runner --version && mount -o remount,${option} "$TMPDIR" && runner -q`;
    const { stdout, stderr } = spawnSync("unshare", ["-rm", "sh", "-c", script], { cwd: project.root, env });
    assert(/^2 passed/m.test(stdout), `${stdout}${stderr}`);
  }),
);
