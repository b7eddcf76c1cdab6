/** Opens the pool that the settings ask for. */

import type { Settings } from "../../model/settings.ts";
import { LocalPool, type Transport } from "./local.ts";
import type { Pool } from "./pool.ts";
import { startThread, type Thread } from "./thread_start.ts";
import { threadTransport } from "./threads.ts";

/** What a pool needs in order to start this program again. */
export interface Program {
  /** The URL of the main module. */
  entry: string;
  /** Threads that were started ahead of need. */
  spareThreads: Thread[];
}

export async function openPool(settings: Settings, { entry, spareThreads }: Program): Promise<Pool> {
  const { root, workers, pool, runtimes, inspect } = settings;
  if (inspect) await (await import("./inspector_address.ts")).checkAddress(inspect);
  const needsProcesses = runtimes.length > 0 || inspect !== undefined;
  if (workers === 0 && !needsProcesses) {
    for (const { worker } of spareThreads.splice(0)) worker.terminate();
    return new LocalPool(root, (await import("./inline.ts")).inlineTransport, 1, { canEndWorkers: false });
  }
  // As it is before any thread has had the time zone changed.
  const environment = { ...process.env };
  const processes: Transport = (...args) => {
    const { processTransport }: typeof import("./processes.ts") = require("./processes.ts");
    return processTransport(entry, environment)(...args);
  };
  const size = workers === "auto" ? navigator.hardwareConcurrency : Math.max(workers, 1);
  if (pool === "processes" || needsProcesses) {
    for (const { worker } of spareThreads.splice(0)) worker.terminate();
    return new LocalPool(root, processes, size);
  }
  const threads = threadTransport(() => spareThreads.pop() ?? startThread(entry));
  // The host of `run` fixtures is a process: what it starts runs beside all tests, so it cannot share their directory.
  return new LocalPool(root, threads, size, { processTransport: processes });
}
