/** Ends a worker process, and all that it has started, when its coordinator is gone. */

import { killProcesses, killWithGroup } from "../base/kill_processes.ts";

export interface Watch {
  parent: number;
  coordinator: number;
  token: string;
}

/** Runs on a thread of its own, so that it works even if a test is stuck in a loop. */
export function watchParent({ parent, coordinator, token }: Watch): void {
  setInterval(() => {
    try {
      process.kill(coordinator, 0);
      if (process.ppid === parent) return;
    } catch { /* It is gone. */ }
    endWithChildren(token);
  }, 200);
}

export function endWithChildren(token: string): void {
  killProcesses([token], "all");
  killWithGroup(process.pid);
}
