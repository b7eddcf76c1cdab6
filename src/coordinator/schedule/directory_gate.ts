/** Threads share one working directory. This sees to it that only those which want the same one run together. */

import { runtime } from "../../host/runtime.ts";
import type { WorkerHandle } from "./worker_handle.ts";

export class DirectoryGate {
  readonly #home: string;
  #current: string;
  /** The threads that are blocked in `chdir`, in the order in which they asked. */
  #blocked: WorkerHandle[] = [];

  constructor(home: string) {
    this.#home = this.#current = home;
  }

  /** Wakes whoever can go on. While any thread stays blocked, the others finish their item and get no more. */
  advance(workers: readonly WorkerHandle[]): "open" | "shut" {
    const fresh = workers.filter((worker) => worker.wantedDirectory && !this.#blocked.includes(worker));
    this.#blocked = [...this.#blocked, ...fresh].filter((worker) => {
      if (worker.wantedDirectory === undefined) return false;
      if (!this.#moveFor(worker.wantedDirectory, workers)) return true;
      worker.directory = worker.wantedDirectory;
      worker.wantedDirectory = undefined;
      worker.connection.wake();
      return false;
    });
    if (this.#blocked.length === 0) return "open";
    for (const worker of workers) if (!worker.wantedDirectory) worker.recall("all");
    return "shut";
  }

  /** Whether a worker, or a new one, may be given work now. It moves the process there if so. */
  admits(worker: WorkerHandle | undefined, workers: readonly WorkerHandle[]): boolean {
    return this.#moveFor(worker?.directory ?? this.#home, workers);
  }

  #moveFor(path: string, workers: readonly WorkerHandle[]): boolean {
    if (path === this.#current) return true;
    if (workers.some((worker) => worker.isActive && !worker.wantedDirectory)) return false;
    try {
      runtime.chdir(path);
    } catch { /* It was removed after the thread had checked it. The test then fails on its first relative path. */ }
    this.#current = path;
    return true;
  }
}
