/** Kills the processes that tests have left running. */

import { messageOf } from "./errors.ts";
import { writeFully } from "./files.ts";
import { listProcesses, type Process } from "./process_table.ts";

const { kill } = process;

/**
 * Kills `children`, those whose environment holds one of the `tokens`, and all that descend from either. The tokens
 * find processes whose parent has gone, except on Windows, which does not show the environment.
 */
export function killProcesses(tokens: readonly string[], children: readonly number[] | "all"): void {
  const processes = listOrWarn();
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

function listOrWarn(): Process[] {
  try {
    return listProcesses(process.platform);
  } catch (error) {
    writeFully(2, `runner: processes that tests have started may still be running: ${messageOf(error)}\n`);
    return [];
  }
}
