/** Ends a worker process, and all that it has started, when its coordinator is gone. */

import { killIfAlive, killProcesses } from "../base/kill_processes.ts";

export interface Watch {
  parent: number;
  token: string;
}

/** Runs on a thread of its own, so that it works even if a test is stuck in a loop. */
export function watchParent({ parent, token }: Watch): void {
  setInterval(() => {
    try {
      process.kill(parent, 0);
      if (process.ppid === parent) return;
    } catch { /* It is gone. */ }
    endWithChildren(token);
  }, 200);
}

export function endWithChildren(token: string): void {
  killProcesses([token], "all");
  // The worker leads a process group of its own, except on Windows, which has none.
  killIfAlive(process.platform === "win32" ? process.pid : -process.pid);
}
