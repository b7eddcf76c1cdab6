/** `--tx ssh=`, against a real `sshd` on loopback. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { assert, fixture, mark } from "runner";
import { findProgram, isAlive, startLink, startSshd, twinOf } from "../coordinator/remote/support.ts";
import { until } from "../support/project.ts";

export const marks = [mark.parallel, mark.skipIf(!findProgram("sshd") || !findProgram("ssh"), "sshd is not installed")];

export const sshd = fixture(({ tmpdir, request }) => startSshd(tmpdir, request));

const RUNNER = `//runner=${findProgram("runner")}`;
const WHERE = `
  import { log } from "./helpers.ts";
  export function test_where() { log(process.cwd()); log(process.execPath); log(!!process.env.SSH_CONNECTION); }
  export function test_fails() { throw new Error("far away"); }
`;

export async function test_runs_in_the_same_path_or_the_one_named({ project, sshd }) {
  const twin = twinOf(project.write({ "test_a.ts": WHERE }));
  for (const [setting, folder] of [["", project.root], [`//chdir=${twin}`, twin]]) {
    (await project.run("--tx", sshd.tx() + RUNNER + setting)).expect(1, { passed: 1, failed: 1 })
      .has("test_a.ts:3: in test_fails", "far away").lacks("Welcome", "Authorized");
    assert.equal([project.trace[0], project.trace[2]], [folder, "true"]);
  }
}

export async function test_says_what_to_do_without_a_runner_there({ project, sshd }) {
  (await project.write({ "test_a.ts": WHERE }).run("--tx", `${sshd.tx()}//runner=no such; exit 3`)).expect(1)
    .has("ssh exited with status 127", "//runner=PATH", "No worker is left");
}

export const test_rsync_copies_the_project_and_the_binary = mark.skipIf(
  !findProgram("rsync"),
  "rsync is not installed",
)(
  async ({ project, sshd }) => {
    // On Deno the tests run a bundle, which is no binary.
    const isBinary = process.env.RUNNER_HOST !== "deno";
    const args = ["--rsync", "--tx", sshd.tx() + (isBinary ? "" : RUNNER)];
    (await project.write({ "test_a.ts": WHERE }).run(...args)).expect(1, { passed: 1, failed: 1 });
    const [folder, program] = project.trace;
    assert(folder.startsWith(join(sshd.home, ".cache/runner/projects/project-")));
    const programs = join(sshd.home, ".cache/runner/programs");
    assert.equal(
      existsSync(programs) && readdirSync(programs).map((name) => join(programs, name)),
      isBinary && [program],
    );

    const { ino } = statSync(program);
    (await project.write({ "test_a.ts": "export function test_new() {}" }).run(...args)).expect(0, { passed: 1 });
    assert.equal(statSync(program).ino, ino);
  },
);

export async function test_a_connection_cut_mid_run({ project, sshd, request }) {
  project.write({
    "test_a.ts": `
      import { log, waitFor } from "./helpers.ts";
      export function test_before() {}
      export async function test_cut() { log(process.pid); await waitFor("never"); }
      export function test_after() {}
    `,
  });
  for (const others of [[`--tx=${sshd.tx()}${RUNNER}`], []]) {
    const link = await startLink(sshd.port, request);
    const run = project.start("-v", "-n1", `--tx=${sshd.tx(link.port)}${RUNNER}`, ...others);
    await until(() => project.trace.length > 0 && run.output.includes("test_before"));
    link.cut();
    const result = (await run.finished).has("Lost ssh=", "ssh exited with status 255");
    if (others.length > 0) result.expect(1, { passed: 2, failed: 1 });
    else result.expect(1, { passed: 1, failed: 1 }).has("No worker is left");
    assert.equal(result.outcomes.test_cut, "failed");
    await until(() => !isAlive(project.trace[0]));
  }
}

export async function test_ctrl_c_in_a_terminal_leaves_ssh_time_for_teardown({ project, sshd }) {
  project.write({
    "test_a.ts": `
      import { fixture } from "runner";
      import { log, sleep } from "./helpers.ts";
      export const held = fixture(async function* () { yield; await sleep(200); log("gone"); });
      export async function test_waits({ held }) { log("waiting"); await sleep(600_000); }
    `,
  });
  const child = spawn("runner", ["--tx", sshd.tx() + RUNNER], { cwd: project.root, detached: true, stdio: "ignore" });
  await until(() => project.trace.includes("waiting"));
  // A terminal signals the whole group.
  process.kill(-child.pid, "SIGINT");
  assert.equal(await once(child, "exit"), [2, null]);
  assert.equal(project.trace, ["waiting", "gone"]);
}
