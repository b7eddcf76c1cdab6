/** Child processes whose standard streams lead to another machine. */

import { type ChildProcess, spawn } from "node:child_process";
import { killIfAlive } from "../../base/kill_processes.ts";
import { sleep } from "../../base/originals.ts";
import { describeExit } from "../../base/text.ts";
import { AGENT_FLAG, AGENT_VARIABLE } from "./role.ts";
import type { Streams } from "./wire.ts";

/** How long to wait for the rest once a command has exited or closed its output. Its children may hold the streams. */
const LAST_OUTPUT = 500;
const KEPT_STDERR = 1000;

interface Ending {
  succeeded: boolean;
  /** How it ended, and the end of what it wrote to standard error. */
  description: string;
}

/** Waits for a child whose standard output and error are pipes. */
export async function endingOf(child: ChildProcess, name: string): Promise<Ending> {
  let stderr = "";
  let how = "closed the connection";
  child.stderr?.on("data", (chunk) => stderr = (stderr + chunk).slice(-KEPT_STDERR));
  const exit = new Promise<unknown>((resolve) => {
    child.on("error", (error) => resolve(how = `could not be started: ${error.message}`));
    child.on("exit", (status, signal) => resolve(how = describeExit(status, signal)));
  });
  const [output, errors] = [child.stdout, child.stderr].map((stream) =>
    new Promise((resolve) => stream?.on("end", resolve).on("close", resolve).on("error", resolve))
  );
  await Promise.race([exit, output]);
  await Promise.race([Promise.all([exit, output, errors]), sleep(LAST_OUTPUT)]);
  const lines = stderr.split(/[\r\n]+/).filter((line) => line.trim());
  return { succeeded: child.exitCode === 0, description: [`${name} ${how}`, ...lines].join("\n  ") };
}

export function streamsOfChild(child: ChildProcess, name: string, kill: () => void): Streams {
  return {
    input: child.stdout!,
    output: child.stdin!,
    ended: endingOf(child, name).then(({ description }) => description),
    destroy() {
      kill();
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy();
    },
  };
}

/** `exec=COMMAND`: the user's own line for the shell. */
export function startCommand(command: string, cwd: string): Streams {
  const isPosix = process.platform !== "win32";
  // In a group of its own it is not hit by Ctrl-C, which the coordinator passes on in good order.
  const env = { ...process.env, [AGENT_VARIABLE]: "1" };
  const child = spawn(`${command} ${AGENT_FLAG}`, { shell: true, cwd, detached: isPosix, env });
  return streamsOfChild(child, "the command", () => isPosix && child.pid ? killIfAlive(-child.pid) : child.kill());
}
