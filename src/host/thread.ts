/** Whether this is the main thread, found without loading `node:worker_threads`. */

declare const Bun: { isMainThread: boolean };

export const isMainThread: boolean = "Bun" in globalThis ? Bun.isMainThread : !("WorkerGlobalScope" in globalThis);
