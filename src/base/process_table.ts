/** Lists the processes of this machine. */

import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { readIfPresent } from "./files.ts";
import { describeExit } from "./text.ts";

export interface Process {
  pid: number;
  parent: number;
  /** Where the system shows it. */
  environment?: string;
}

/** Throws if the system's tool fails. */
export function listProcesses(platform: typeof process.platform): Process[] {
  return platform === "linux" ? readProc() : platform === "win32" ? askPowerShell() : askPs(platform);
}

function readProc(): Process[] {
  return readdirSync("/proc").filter((name) => /^\d+$/.test(name)).map((name) => {
    // The name of the program, in brackets, may itself hold spaces and brackets.
    const status = readIfPresent(`/proc/${name}/stat`) ?? "";
    const parent = Number(status.slice(status.lastIndexOf(")")).split(" ")[2]);
    return { pid: Number(name), parent, environment: readIfPresent(`/proc/${name}/environ`) };
  });
}

function askPs(platform: typeof process.platform): Process[] {
  const withEnvironment = platform === "darwin" ? ["-E", "-ww"] : [];
  return tableOf("ps", ["-A", ...withEnvironment, "-o", "pid=,ppid=,command="])
    .map(([pid, parent, environment]) => ({ pid, parent, environment }));
}

/** The hosts' job objects end only the runner's own children, and let theirs go. */
function askPowerShell(): Process[] {
  const row = "$_.ProcessId, $_.ParentProcessId, $_.CreationDate.Ticks -join ' '";
  const script = `Get-CimInstance Win32_Process | ForEach-Object { ${row} }`;
  const table = tableOf("powershell", ["-NoProfile", "-NonInteractive", "-Command", script]);
  const starts = new Map(table.map(([pid, , ticks]) => [pid, Number(ticks)]));
  // Windows keeps the id of a parent that has ended, and gives that id to another process.
  const isParent = (parent: number, pid: number) => (starts.get(parent) ?? Infinity) <= starts.get(pid)!;
  return table.map(([pid, parent]) => ({ pid, parent: isParent(parent, pid) ? parent : 0 }));
}

/** The lines that a program prints, if they start with two numbers. With environments they run to megabytes. */
function tableOf(program: string, args: string[]): [pid: number, parent: number, rest: string][] {
  const options = { encoding: "utf8", maxBuffer: 2 ** 30, env: process.env, windowsHide: true } as const;
  const { error, status, signal, stdout } = spawnSync(program, args, options);
  if (error) throw error;
  if (status !== 0) throw new Error(`${program} ${describeExit(status, signal)}`);
  return [...stdout.matchAll(/^ *(\d+) +(\d+)(.*)$/gm)].map((
    [, pid, parent, rest],
  ) => [Number(pid), Number(parent), rest]);
}
