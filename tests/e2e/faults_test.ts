import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { assert, mark } from "runner";
import { BY_NAME, POOLS, until, WORKER_POOLS } from "../support/project.ts";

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
  const faults = Object.keys(FAULTS).slice(0, 6 + POOLS.indexOf(pool));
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
    "test_a.ts": `${HEAD}\n      export function test_loops() { log(process.pid); for (;;); }`,
  }).start("--pool=processes");
  await until(() => project.trace.length > 0);
  run.child.kill("SIGKILL");
  await until(() => isGone(project.trace[0]));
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
  run.child.kill("SIGTERM");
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
    run.child.kill("SIGINT");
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
