/** Kills the processes that tests have left running. */

import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { readIfPresent } from "./files.ts";

const { kill } = process;

interface Process {
  pid: number;
  parent: number;
  /** Where the system shows it. */
  environment?: string;
}

/**
 * Kills `children`, those whose environment holds one of the `tokens`, and all that descend from either. The tokens
 * find processes whose parent has gone. On Windows the host's job object ends them when the runner exits.
 */
export function killProcesses(tokens: readonly string[], children: readonly number[] | "all"): void {
  if (process.platform === "win32") return;
  const processes = process.platform === "linux" ? readProc() : askPs();
  // An id may have been reused since, so it counts only while its process is still a child of this one.
  const isChild = ({ pid, parent }: Process) =>
    parent === process.pid && (children === "all" || children.includes(pid));
  const hasToken = ({ environment }: Process) => tokens.some((token) => environment?.includes(token));
  const doomed = new Set(processes.filter((each) => isChild(each) || hasToken(each)).map(({ pid }) => pid));
  doomed.delete(process.pid);
  for (const ancestor of doomed) for (const { pid, parent } of processes) if (parent === ancestor) doomed.add(pid);
  for (const pid of doomed) killIfAlive(pid);
}

/** Kills a process, and the group that it leads if it does. */
export function killWithGroup(pid: number): void {
  if (process.platform !== "win32") killIfAlive(-pid);
  killIfAlive(pid);
}

/** A negative id names a process group. */
export function killIfAlive(pid: number): void {
  try {
    kill.call(process, pid, "SIGKILL");
  } catch { /* It has ended by itself. */ }
}

function readProc(): Process[] {
  return readdirSync("/proc").filter((name) => /^\d+$/.test(name)).map((name) => {
    // The name of the program, in brackets, may itself hold spaces and brackets.
    const status = readIfPresent(`/proc/${name}/stat`) ?? "";
    const parent = Number(status.slice(status.lastIndexOf(")")).split(" ")[2]);
    return { pid: Number(name), parent, environment: readIfPresent(`/proc/${name}/environ`) };
  });
}

function askPs(): Process[] {
  const withEnvironment = process.platform === "darwin" ? ["-E", "-ww"] : [];
  const { stdout } = spawnSync("ps", ["-A", ...withEnvironment, "-o", "pid=,ppid=,command="], { encoding: "utf8" });
  return [...(stdout ?? "").matchAll(/^\s*(\d+)\s+(\d+)(.*)$/gm)]
    .map(([, pid, parent, environment]) => ({ pid: Number(pid), parent: Number(parent), environment }));
}
