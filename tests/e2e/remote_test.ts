/** `--tx exec=`: what works here works there, what is unfit is refused, and a lost machine costs only its items. */

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assert, mark } from "runner";
import { execIn, findProgram, isAlive, twinOf } from "../coordinator/remote/support.ts";
import { until } from "../support/project.ts";

export const marks = [mark.parallel, mark.skipIf(process.platform === "win32", "needs sh")];

const needsRsync = mark.skipIf(!findProgram("rsync"), "rsync is not installed");
const ONE_TEST = { "test_a.ts": "export function test_a() {}" };

export async function test_reports_as_a_local_run_does_from_another_folder({ project }) {
  project.write({
    "runner.json": "{}",
    "conftest.ts": `export const plugin = { configure({ root }) { process.env.DATA = root + "/data"; } };`,
    "sub/test_a.ts": `
      import { execSync } from "node:child_process";
      import { assert } from "runner";
      import { log } from "../helpers.ts";
      export function test_places({ config }) {
        log([config.root, process.cwd(), process.env.DATA].join("\\n"));
      }
      export function test_fails() {
        console.log("@runner@ said there");
        execSync("echo by a child >&2", { stdio: "inherit" });
        const sum = 1 + 1;
        assert(sum === 3);
      }
    `,
  });
  const twin = twinOf(project);
  const seen = ({ items }) =>
    items.map(({ id, outcome, line, message, stdout, stderr }) => ({ id, outcome, line, message, stdout, stderr }));
  const here = await project.run({ cwd: "sub" });
  const there = await project.run("--tx", `exec=runner//chdir=${twin}`, { cwd: "sub" });
  there.expect(1, { passed: 1, failed: 1 }).has("test_a.ts:11: in test_fails", "sum = 2", "by a child").lacks(twin);
  assert.equal(seen(there), seen(here));
  assert.equal(project.trace, [twin, `${twin}/sub`, `${twin}/data`]);
  (await project.run("--tx", "exec=runner", { cwd: "sub" })).expect(1, { passed: 1, failed: 1 });
}

export async function test_a_banner_and_a_command_that_drops_its_arguments({ project }) {
  const command = `exec=sh -c 'echo Welcome; echo sorry >&2; printf "{no newline"; runner'`;
  (await project.write(ONE_TEST).run("--tx", command)).expect(0, { passed: 1 }).lacks("Welcome", "sorry");
}

export const test_run_fixtures_are_made_once = mark.parametrize("machines", [1, 2])(async ({ project, machines }) => {
  project.write({
    "conftest.ts": `
      import { fixture } from "runner";
      import { log } from "./helpers.ts";
      export const shared = fixture({ scope: "run" }, function* ({ config }) {
        log("made in " + config.root);
        yield new Map([["answer", 42n]]);
        log("gone");
      });
    `,
    ...Object.fromEntries([["a", "b"], ["b", "a"]].map(([own, other]) => [
      `test_${own}.ts`,
      `import { log, waitFor } from "./helpers.ts";
      export async function test_${own}({ shared }) { log("${own}" + shared.get("answer")); await waitFor("${other}42"); }`,
    ])),
  });
  const twin = twinOf(project);
  const args = Array(machines).fill(`--tx=${execIn(twin)}//workers=${2 / machines}`);
  (await project.run(...args)).expect(0, { passed: 2 });
  const [made, ...rest] = project.trace;
  assert.equal([made, ...rest.sort()], [`made in ${machines === 1 ? twin : project.root}`, "a42", "b42", "gone"]);
});

export async function test_updates_and_coverage_are_written_here({ project }) {
  const data = "[cmd]\ntr a-z A-Z\n[case shouts]\nhi\n[out]\nwrong\n";
  project.write({
    "a.test": data,
    "lib.ts": "export function used() {\n  return 1;\n}\nexport function unused() {\n  return 2;\n}\n",
    "test_a.ts": `import { used } from "./lib.ts"; export function test_a() { used(); }`,
  });
  const twin = twinOf(project);
  (await project.run("--tx", execIn(twin), "-u", "--cov", "--cov-report=lcov")).expect(0, { passed: 1, updated: 1 });
  assert.equal(project.read("a.test"), data.replace("wrong", "HI"));
  assert.equal(readFileSync(join(twin, "a.test"), "utf8"), data);
  assert(/SF:lib\.ts\n[^]*?DA:2,1\nDA:5,0\n/.test(project.read("coverage/lcov.info")));
}

export async function test_a_stuck_or_dead_worker_is_replaced_there({ project }) {
  project.write({
    "test_a.ts": `
      import { spawn } from "node:child_process";
      import { mark } from "runner";
      import { log } from "./helpers.ts";
      export const test_loops = mark.timeout(0.2)(() => { console.log("last words"); log(process.pid); for (;;); });
      export function test_dies() { process.kill(process.pid, "SIGKILL"); }
      export function test_leaves_a_child() { log(spawn("sleep", ["600"], { detached: true }).pid); }
    `,
  });
  (await project.run("--tx", "exec=runner")).expect(1, { failed: 2, passed: 1 })
    .has("did not end within 0.2s", "last words", "killed by SIGKILL, on exec=runner");
  await until(() => !project.trace.some(isAlive));
}

export async function test_ctrl_c_tears_fixtures_down_there({ project }) {
  project.write({
    "test_a.ts": `
      import { fixture } from "runner";
      import { log, sleep } from "./helpers.ts";
      export const held = fixture(function* () { yield; log("gone"); });
      export async function test_waits({ held }) { log("waiting"); await sleep(600_000); }
    `,
  });
  const run = project.start("--tx", "exec=runner");
  await until(() => project.trace.includes("waiting"));
  process.kill(run.child.pid, "SIGINT");
  (await run.finished).expect(2);
  assert.equal(project.trace, ["waiting", "gone"]);
}

export async function test_ctrl_c_while_connecting({ project }) {
  const run = project.write(ONE_TEST).start("--tx", 'exec=echo $$ > "$TRACE"; exec sleep 600 #');
  await until(() => project.trace.length > 0);
  process.kill(run.child.pid, "SIGINT");
  (await run.finished).expect(2).lacks("did not answer");
  await until(() => !isAlive(project.trace[0]));
}

export async function test_a_lost_machine_fails_only_its_running_item({ project }) {
  project.write({
    "test_a.ts": `
      import { log } from "./helpers.ts";
      export function test_before() {}
      export function test_ends_the_agent() { log(process.pid); process.kill(process.ppid, "SIGKILL"); for (;;); }
      export function test_after() {}
    `,
  });
  const tx = "--tx=exec=runner//workers=1";
  const result = await project.run(tx, tx, "-k", "not before");
  result.has("Lost exec=runner", "the connection to exec=runner was lost");
  assert.equal(result.outcomes, { test_ends_the_agent: "failed", test_after: "passed" });
  await until(() => !isAlive(project.trace[0]));
  (await project.run(tx, "-k", "not before")).expect(1, { failed: 1 }).has("No worker is left");
}

export async function test_the_rest_does_not_go_to_an_idle_worker_of_the_lost_machine({ project }) {
  project.write({
    "test_a.ts": `
      import { sleep, waitFor } from "./helpers.ts";
      export async function test_ends_the_agent() {
        await waitFor("b");
        await sleep(300);
        process.kill(process.ppid, "SIGKILL");
        for (;;);
      }
      export function test_after() {}
    `,
    "test_b.ts": `import { log } from "./helpers.ts"; export function test_b() { log("b"); }`,
  });
  const result = (await project.run("--tx=exec=runner//workers=2")).has("1 not run");
  assert.equal(result.outcomes, { test_b: "passed", test_ends_the_agent: "failed" });
}

export async function test_a_machine_lost_while_it_runs_no_item_fails_nothing({ project }) {
  project.write({
    "test_a.ts": `
      import { log } from "./helpers.ts";
      if (process.env.DOOMED) { log("lost"); process.kill(process.ppid, "SIGKILL"); for (;;); }
      export function test_a() {}
    `,
  });
  const machines = ["--tx=exec=DOOMED=1 runner", "--tx=exec=runner", "-n1"];
  (await project.run(...machines)).expect(0, { passed: 1 }).has("Lost exec=DOOMED=1 runner");

  project.write({
    "test_a.ts": `
      import { log } from "./helpers.ts";
      export function test_a() { log(process.ppid); }
    `,
    "test_b.ts": `
      import { waitFor } from "./helpers.ts";
      export async function test_b() { await waitFor("go on"); }
    `,
  });
  const run = project.start("-v", ...machines);
  await until(() => run.output.includes("test_a.ts::test_a"));
  // Its worker has nothing left to do. Give it time to say so.
  await new Promise((resolve) => setTimeout(resolve, 500));
  process.kill(Number(project.trace[0]), "SIGKILL");
  await until(() => !isAlive(project.trace[0]));
  writeFileSync(join(project.root, "../trace"), "go on\n");
  (await run.finished).expect(0, { passed: 2 });
}

export async function test_a_machine_that_cannot_be_reached({ project }) {
  const broken = "--tx=exec=echo no such box >&2; exit 7 #";
  (await project.write(ONE_TEST).run(broken)).expect(1).has("exited with status 7", "no such box", "No worker is left");
  (await project.run(broken, "--tx=exec=runner")).expect(0, { passed: 1 }).has("Cannot reach exec=echo");
  (await project.run("--tx=exec=yes --")).expect(1).has("not the runner's protocol");
}

export async function test_another_version_is_refused({ project }) {
  const other = `--tx=exec=echo '@runner@{"type":"hello","version":"0.0.1","build":"b"}'; cat #`;
  (await project.write(ONE_TEST).run("--tx=exec=runner", other)).expect(4).has(
    "its runner has version 0.0.1, and this",
  );
}

export async function test_other_files_are_refused({ project }) {
  project.write({ ...ONE_TEST, "test_b.ts": "", "lib.ts": "1", "tool.ts": "", "notes.txt": "1" });
  const twin = twinOf(project);
  for (const name of ["lib.ts", "notes.txt", "stale.test"]) writeFileSync(join(twin, name), "2");
  for (const name of ["test_b.ts", "tool.ts"]) rmSync(join(twin, name));
  (await project.run("--tx", execIn(twin))).expect(4)
    .has("lib.ts differs", "test_b.ts is missing there", "stale.test is only there", "--rsync")
    .lacks("test_a.ts", "tool.ts", "notes.txt");
  (await project.run("--tx", "exec=runner//chdir=nowhere")).expect(4).has(`no folder "${project.root}/nowhere"`);
}

export async function test_data_files_and_scripts_are_compared_whatever_their_names({ project }) {
  const cases = "-- A comment.\r\n\r\n[case a]\r\n";
  const compared = { "a.txt": cases, "tool": "#!/bin/sh\n", "tool.sh": "", "rows.json": "[]" };
  const others = { "guide.md": "Write:\n[case a]\n", "run.log": "", "report.json": "", "program": "\x7fELF" };
  project.write({ ...ONE_TEST, ...compared, ...others, "lost.in": cases });
  const twin = twinOf(project);
  for (const [name, text] of Object.entries({ ...compared, ...others })) writeFileSync(join(twin, name), text + "\n");
  rmSync(join(twin, "lost.in"));
  writeFileSync(join(twin, "stale.in"), Buffer.from(`\ufeff${cases}`, "utf16le"));
  (await project.run("--tx", execIn(twin), "--tap=report.json")).expect(4)
    .has(...Object.keys(compared).map((name) => `${name} differs`), "lost.in is missing", "stale.in is only there")
    .lacks(...Object.keys(others));
}

export const test_rsync_keeps_a_copy_in_step = needsRsync(async ({ project, tmpdir }) => {
  const large = Uint8Array.from({ length: 3_000_000 }, (_, at) => Math.imul(at, at) >>> 13 ^ at >>> 7);
  project.write({
    "test_a.ts": `import { n } from "pkg"; export function test_a() { if (n !== 1) throw new Error("stale"); }`,
    "node_modules/pkg/index.js": "exports.n = 1;",
    ".git/HEAD": "",
    "large.bin": large,
  });
  const copy = tmpdir.join("a new", "copy");
  const tx = `--tx=exec=echo Welcome; runner//chdir=${copy}`;
  // That of macOS takes quotes in `-e` for part of the words.
  const rsync = spawnSync("sh", ["-c", "command -v rsync"], { encoding: "utf8" }).stdout.trim();
  mkdirSync(tmpdir.join("bin"));
  const refusingQuotes = `#!/bin/sh\ncase "$*" in *[\\"\\']*) exit 1 ;; esac\nexec ${rsync} "$@"\n`;
  writeFileSync(tmpdir.join("bin/rsync"), refusingQuotes, { mode: 0o755 });
  const env = { PATH: `${tmpdir.join("bin")}:${process.env.PATH}` };
  (await project.run(tx, tx, "--rsync", { env })).expect(0, { passed: 1 });
  assert(readFileSync(join(copy, "large.bin")).equals(large));
  assert(!existsSync(join(copy, ".git")));

  // The same size and time as before.
  const { mtime } = statSync(join(project.root, "test_a.ts"));
  project.write({ "test_a.ts": project.read("test_a.ts").replace("!== 1", "!== 2") });
  utimesSync(join(project.root, "test_a.ts"), mtime, mtime);
  rmSync(join(project.root, "large.bin"));
  (await project.run(tx, "--rsync")).expect(1, { failed: 1 });
  assert(!existsSync(join(copy, "large.bin")));
});

export async function test_rsync_spares_a_folder_that_is_not_its_own({ project, tmpdir }) {
  tmpdir.write("theirs/thesis.txt", "years of work");
  (await project.write(ONE_TEST).run(`--tx=exec=runner//chdir=${tmpdir.join("theirs")}`, "--rsync")).expect(4)
    .has("holds files that --rsync did not put there");
  assert.equal(tmpdir.read("theirs/thesis.txt"), "years of work");
}

export const test_rsync_that_fails_there = needsRsync(async ({ project, tmpdir }) => {
  mkdirSync(tmpdir.join("bin"));
  writeFileSync(tmpdir.join("bin/rsync"), "#!/bin/sh\necho disk full >&2; exit 11\n", { mode: 0o755 });
  const tx = `--tx=exec=PATH=${tmpdir.join("bin")}:$PATH runner//chdir=${tmpdir.join("copy")}`;
  (await project.write(ONE_TEST).run(tx, "--rsync")).expect(4).has("there, rsync exited with status 11", "disk full");
});
