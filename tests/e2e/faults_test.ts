import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { assert, mark, skip } from "runner";
import { BY_NAME, HOST, POOLS, until, WORKER_POOLS } from "../support/project.ts";

const HEAD = `
      import { spawn, spawnSync } from "node:child_process";
      import { fixture, mark } from "runner";
      import { log, sleep, waitFor } from "./helpers.ts";`;
const inEveryPool = mark.parametrize("pool", POOLS, BY_NAME);
const onWorkers = mark.parametrize("pool", WORKER_POOLS, BY_NAME);
const onLinux = mark.skipIf(process.platform !== "linux", "it reads /proc or writes to /dev/full");

export const marks = [mark.parallel];

function isGone(pid) {
  try {
    return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return true;
  }
}

const FAULTS = {
  throws: "const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); throw proxy",
  exits: "try { process.exit(0); } catch {}",
  hangs: "await new Promise(() => {})",
  rejects: "Promise.reject(new Error('loose')); await sleep(5)",
  timer: "await new Promise(() => setTimeout(() => { throw new Error('timer'); }))",
  microtask: "queueMicrotask(() => { throw new Error('microtask'); }); await sleep(5)",
  loops: "for (;;);",
  dies: "process.kill(process.pid, 'SIGKILL'); await sleep(1e4)",
};

export const test_every_item_gets_one_result_whatever_the_others_do = inEveryPool(async ({ project, pool }) => {
  const faults = Object.keys(FAULTS).slice(0, { inline: 6, threads: 7, processes: 8 }[BY_NAME.ids(pool)]);
  const rolls = fc.sample(fc.tuple(fc.constantFrom("setup", "call", "teardown"), fc.nat(3), fc.nat(2)), {
    seed: 7,
    numRuns: faults.length,
  });
  const [files, wanted] = [{}, {}];
  faults.forEach((fault, index) => {
    const [phase, file, bystanders] = rolls[index];
    const [setup, call, teardown] = ["setup", "call", "teardown"].map((each) => each === phase ? FAULTS[fault] : "");
    let source = files[`test_${file}.ts`] ?? HEAD;
    source += `
      export const ${fault} = fixture(async function* () { ${setup}; yield; ${teardown}; });
      export const test_${fault} = mark.timeout(0.3)(async ({ ${fault} }) => { ${call}; });`;
    wanted[`test_${fault}`] = phase === "call" ? "failed" : "error";
    for (let n = 0; n <= bystanders; n++) {
      source += `\n      export async function test_${index}_${n}() { log("${index}_${n}"); await sleep(10); }`;
      wanted[`test_${index}_${n}`] = "passed";
    }
    files[`test_${file}.ts`] = source;
  });
  const result = await project.write(files).run(...pool);
  assert.equal(result.outcomes, wanted, result.output);
  assert(result.status === 1 && result.items.length === Object.keys(wanted).length);
  assert(new Set(project.trace).size === project.trace.length);
});

export const test_a_late_error_is_charged_to_the_run_and_names_its_origin = inEveryPool(async ({ project, pool }) => {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export function test_origin() { waitFor("go").then(() => { log("thrown"); throw new Error("late bomb"); }); }
      export async function test_bystander() { log("go"); await waitFor("thrown"); }
    `,
  }).run(...pool);
  result.expect(1, { passed: 2 }).has("late bomb", "after the end of test_a.ts::test_origin");
});

export async function test_what_an_abandoned_test_does_later_counts_for_nothing({ project }) {
  if (HOST === "node") skip("it needs -n 0, where the worker of an abandoned test goes on");
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const test_slow = mark.timeout(0.05)(async () => {
        await waitFor("go");
        console.log("ghost " + "output");
        setTimeout(() => { log("done"); throw new Error("ghost " + "error"); });
      });
      export async function test_next() { log("go"); await waitFor("done"); throw new Error("own"); }
    `,
  }).run("-n0");
  result.expect(1, { failed: 2 }).has("did not end within 0.05s").lacks("ghost output", "ghost error");
}

export const test_a_stuck_test_shows_its_output_and_loses_its_children = onLinux(
  onWorkers(async ({ project, pool }) => {
    const result = await project.write({
      "test_a.ts": `${HEAD}
      export const test_stuck = mark.timeout(0.2)(() => {
        console.log("about to " + "block");
        spawnSync("sh", ["-c", 'echo $$ >> "$TRACE"; exec sleep 100']);
      });
      export function test_next() {}
    `,
    }).run(...pool);
    result.expect(1, { failed: 1, passed: 1 }).has("about to block");
    await until(() => isGone(project.trace[0]));
  }),
);

export const test_no_grandchild_outlives_the_run = onLinux(inEveryPool(async ({ project, pool }) => {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export function test_leaves() {
        spawnSync("sh", ["-c", 'sleep 100 & echo $! >> "$TRACE"'], { stdio: "ignore" });
        log(spawn("sleep", ["100"], { env: { PATH: process.env.PATH }, detached: true }).pid);
      }
    `,
  }).run(...pool);
  result.expect(0, { passed: 1 });
  await until(() => project.trace.every(isGone));
}));

export const test_process_workers_end_with_a_killed_coordinator = onLinux(async ({ project }) => {
  const run = project.write({
    "test_a.ts":
      `${HEAD}\n      export function test_loops() { log(process.pid + "\\n" + spawn("sleep", ["100"], { detached: true }).pid); for (;;); }`,
  }).start("--pool=processes");
  await until(() => project.trace.length > 0);
  process.kill(run.child.pid, "SIGKILL");
  await until(() => project.trace.every(isGone));
  assert((await run.finished).records.every(({ type }) => type !== "finish"));
});

export async function test_a_hung_finalizer_does_not_stop_the_others({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const outer = fixture(function* () { yield; log("outer"); });
      export const inner = fixture(async function* ({ outer }) { yield; await new Promise(() => {}); });
      export const test_it = mark.timeout(0.1)(({ inner }) => {});
    `,
  }).run();
  result.expect(1, { error: 1 }).has("fixture inner", "teardown did not end");
  assert.equal(project.trace, ["outer"]);
}

export const test_a_loop_in_a_wide_teardown_falls_on_the_item_before_it = onWorkers(async ({ project, pool }) => {
  const { outcomes } = await project.write({
    "test_a.ts": `${HEAD}
      export class TestK { static tearDownClass() { for (;;); } @mark.timeout(0.1) test_last() {} }
      export function test_bystander() {}
    `,
  }).run(...pool);
  assert.equal(outcomes, { test_last: "error", test_bystander: "passed" });
});

export const test_nothing_can_fake_the_exit_status = inEveryPool(async ({ project, pool }) => {
  const result = await project.write({
    "conftest.ts": "export const plugin = { sessionFinish() { process.exitCode = 0; } };",
    "test_a.ts": `
      export function test_it() {
        process.on("exit", () => process.exitCode = 0);
        globalThis.postMessage?.('{"type":"result","verdict":{"outcome":"passed"}}');
        throw new Error("real");
      }
    `,
    "test_b.ts": "try { (globalThis.Deno ?? process).exit(0); } catch {}\nexport function test_unsure() {}",
  }).run(...pool);
  result.expect(1, { failed: 1, error: 1 }).has("a test must not end the process");
});

export const test_a_signal_tears_down_and_finishes_the_reports = inEveryPool(async ({ project, pool }) => {
  const run = project.write({
    "test_a.ts": `${HEAD}
      const traced = (scope) => fixture({ scope }, function* () { yield; log(scope); });
      export const [own, session, run] = ["function", "session", "run"].map(traced);
      export function test_done({ session }) {}
      export async function test_running({ own, session, run }) { log("running"); await sleep(1e5); }
      export function test_never() {}
    `,
  }).start(...pool);
  await until(() => project.trace.length > 0);
  process.kill(run.child.pid, "SIGTERM");
  const result = (await run.finished).expect(2, { passed: 1 }).has("2 not run");
  assert.equal([project.trace, result.records.at(-1).exitCode], [["running", "function", "session", "run"], 2]);
});

export async function test_a_second_ctrl_c_ends_at_once({ project }) {
  const run = project.write({
    "test_a.ts": `${HEAD}
      export const slow = fixture(async function* () { yield; log("tearing down"); await sleep(1e6); });
      export async function test_it({ slow }) { log("running"); await sleep(1e6); }
    `,
  }).start("--timeout=0");
  for (const state of ["running", "tearing down"]) {
    await until(() => project.trace.includes(state));
    process.kill(run.child.pid, "SIGINT");
  }
  assert((await run.finished).status === 2);
}

export const test_output_that_cannot_be_written_is_not_green = onLinux(({ project }) => {
  project.write({
    "test_a.ts":
      `${HEAD}\n      export const test_it = mark.parametrize("n", [...Array(5000).keys()])(() => sleep(1));`,
  });
  const statusOf = (script) => spawnSync("sh", ["-c", script], { cwd: project.root, encoding: "utf8" }).stderr;
  assert.equal(statusOf("{ runner -v; echo $? >&2; } | head -n 1"), "2\n");
  assert(
    existsSync("/dev/full") &&
      /Cannot write to standard output.*\n2\n$/s.test(statusOf("runner >/dev/full; echo $? >&2")),
  );
});

export async function test_a_flood_of_output_is_cut_in_the_middle({ project }) {
  const source = `
    export function test_it() {
      console.log("first " + "line");
      for (let n = 0; n < 300; n++) process.stdout.write(("x".repeat(99) + "\\n").repeat(1000));
      console.log("last " + "line");
      throw new Error();
    }
  `;
  const result = (await project.write({ "test_a.ts": source }).run()).has("first line", "last line");
  assert(/\d+ bytes of output cut/.test(result.items[0].stdout) && result.output.length < 2e6);
}

export const test_a_listener_hides_stray_errors_only_while_its_test_lasts = inEveryPool(async ({ project, pool }) => {
  const { outcomes } = await project.write({
    "test_a.ts": `${HEAD}
      const reject = async () => { Promise.reject(new Error("loose")); await sleep(5); };
      process.on("unhandledRejection", () => {});
      globalThis.addEventListener?.("unhandledrejection", (event) => event.preventDefault());
      export const test_passed_listens = () => (process.on("unhandledRejection", () => {}), reject());
      export const test_failed_later = reject;
      export const test_passed_removes = () => void process.removeAllListeners("unhandledRejection");
      export const test_failed_still = reject;
    `,
  }).run(...pool);
  assert.equal(Object.values(outcomes), ["passed", "failed", "passed", "failed"]);
});

export const test_a_timer_of_the_very_last_item_is_heard = inEveryPool(async ({ project, pool }) => {
  const source = 'export function test_it() { setTimeout(() => { throw new Error("last " + "word"); }); }';
  assert((await project.write({ "test_a.ts": source }).run(...pool)).has("last word").status === 1);
});

export const test_retries_hide_no_failure = onWorkers(async ({ project, pool }) => {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      import { existsSync, writeFileSync } from "node:fs";
      import { skip } from "runner";
      const isFirst = (name) => !existsSync(name) && !writeFileSync(name, "");
      export const queue = fixture({ scope: "module" }, () => {
        const jobs = [];
        setInterval(() => jobs.shift()?.(), 1);
        return jobs;
      });
      export const test_hangs_once = mark.timeout(0.2)(async ({ queue }) => {
        if (isFirst("hang")) await new Promise(() => {});
        await new Promise((resolve) => queue.push(() => { resolve(); throw new Error("in the " + "background"); }));
      });
      export function test_skips_later() { if (isFirst("skip")) throw new Error("first try"); skip(); }
      export const test_loops_once = mark.timeout(0.2)(() => { if (isFirst("loop")) for (;;); });
    `,
  }).run(...pool, "--retries=1");
  assert.equal(result.has("in the background").outcomes, {
    test_hangs_once: "flaky",
    test_skips_later: "failed",
    test_loops_once: "flaky",
  });
});

export const test_broken_built_ins_neither_end_the_run_nor_pass_it = onWorkers(async ({ project, pool }) => {
  const result = await project.write({
    "test_a.ts": `
      export function test_removes() {
        globalThis.Buffer = globalThis.URL = globalThis.Promise = undefined;
        Array.prototype.toJSON = () => "x";
        Array.prototype.every = () => true;
      }
      export function test_fails() { throw new Error("still " + "seen"); }
    `,
  }).run(...pool);
  result.expect(1, { passed: 1, failed: 1 }).has("still seen");
});

export async function test_a_wide_setup_that_hangs_is_not_tried_again({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const marks = [mark.timeout(0.1)];
      export const stuck = fixture({ scope: "module" }, () => new Promise(() => log("tried")));
      export const test_a = ({ stuck }) => {}, test_b = ({ stuck }) => {};
    `,
  }).run();
  assert.equal([result.expect(1, { error: 2 }).status, project.trace], [1, ["tried"]]);
}

export async function test_a_death_in_teardown_keeps_the_failure_before_it({ project }) {
  const result = await project.write({
    "test_a.ts": `${HEAD}
      export const fatal = fixture(function* () { yield; process.kill(process.pid, "SIGKILL"); });
      export function test_it({ fatal }) { throw new Error("own " + "failure"); }
    `,
  }).run("--pool=processes");
  result.expect(1, { error: 1 }).has("own failure", "SIGKILL");
}

export async function test_rows_that_change_places_run_once_after_a_worker_is_replaced({ project }) {
  const { outcomes } = await project.write({
    "test_a.ts": `${HEAD}
      import { existsSync } from "node:fs";
      const rows = existsSync(process.env.TRACE) ? [3, Math.random(), 1] : [1, 2, 3];
      export const test_it = mark.timeout(0.1)(mark.parametrize("n", rows)(({ n }) => (log(n), n === 1 && new Promise(() => {}))));
    `,
  }).run("-n1");
  assert.equal(Object.keys(outcomes), project.trace.map((n) => `test_it[${n}]`));
  assert(new Set(project.trace).size === 3 && project.trace.includes("3"));
}

export async function test_an_exit_from_an_earlier_file_spares_the_one_that_is_loading({ project }) {
  const result = await project.write({
    "test_a.ts":
      `${HEAD}\n      waitFor("loading").then(() => { try { process.exit(0); } finally { log("exited"); } });`,
    "test_b.ts": `${HEAD}\n      log("loading"); await waitFor("exited");\n      export function test_it() {}`,
  }).run("-n1");
  result.expect(1, { passed: 1 }).has("process.exit(0) was called");
}

export async function test_run_fixtures_are_torn_down_after_a_slow_interrupt({ project }) {
  const run = project.write({
    "test_a.ts": `${HEAD}
      export const server = fixture({ scope: "run" }, function* () { process.chdir("/"); yield; log("stopped"); });
      export const slow = fixture(async function* () { yield; await sleep(2200); });
      export async function test_it({ server, slow }) { log(process.cwd()); await sleep(1e5); }
    `,
  }).start();
  await until(() => project.trace.length > 0);
  process.kill(run.child.pid, "SIGINT");
  assert.equal([(await run.finished).lacks("Timeout").status, project.trace], [2, [project.root, "stopped"]]);
}

export async function test_a_hook_that_never_ends_runs_out_of_time({ project }) {
  project.write({ "conftest.ts": "export const plugin = { sessionStart: () => new Promise(() => {}) };" });
  (await project.run("--timeout=0.5")).expect(1).has("the hook sessionStart of conftest.ts", "did not end within 0.5s");
}
