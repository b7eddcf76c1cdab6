/** Threads share one working directory and one time zone. Only those that want the same ones run together. */

import { runtime } from "../../host/runtime.ts";
import type { Pool } from "../pools/pool.ts";
import type { WorkerHandle } from "./worker_handle.ts";

interface ProcessState {
  directory: string;
  /** The value of `TZ`. */
  zone: string | undefined;
}

/** After so many changes of the zone, a process for each worker costs less than taking turns. */
const MOST_ZONE_CHANGES = 6;

export class DirectoryGate {
  readonly #home: ProcessState;
  #current: ProcessState;
  /** The zone that no `TZ` stands for, once that has mattered. */
  #systemZone: string | undefined;
  /** The threads that are blocked in `chdir`, in the order in which they asked. */
  #blocked: WorkerHandle[] = [];
  #zoneChanges = 0;
  readonly #pool: Pool;

  constructor(directory: string, pool: Pool) {
    this.#pool = pool;
    this.#home = this.#current = { directory, zone: process.env.TZ };
  }

  /** Whether new workers are processes now, and threads should make way for them. */
  get prefersProcesses(): boolean {
    return this.#zoneChanges >= MOST_ZONE_CHANGES;
  }

  /** Wakes whoever can go on. While any thread stays blocked, the others finish their item and get no more. */
  advance(workers: readonly WorkerHandle[]): "open" | "shut" {
    const fresh = workers.filter((worker) => worker.wantedDirectory && !this.#blocked.includes(worker));
    this.#blocked = [...this.#blocked, ...fresh].filter((worker) => {
      if (worker.wantedDirectory === undefined) return false;
      if (!this.#moveFor({ directory: worker.wantedDirectory, zone: worker.wantedZone }, workers)) return true;
      worker.directory = worker.wantedDirectory;
      worker.wantedDirectory = undefined;
      worker.connection.wake();
      return false;
    });
    if (this.#blocked.length === 0) return "open";
    for (const worker of workers) if (worker.connection.isThread && !worker.wantedDirectory) worker.recall("all");
    return "shut";
  }

  /** Whether a worker, or a new one, may be given work now. It moves the process there if so. */
  admits(worker: WorkerHandle | undefined, workers: readonly WorkerHandle[]): boolean {
    if (worker ? !worker.connection.isThread : this.prefersProcesses) return true;
    const hasMoved = worker?.directory !== undefined;
    return this.#moveFor(hasMoved ? { directory: worker.directory!, zone: worker.wantedZone } : this.#home, workers);
  }

  #moveFor(wanted: ProcessState, workers: readonly WorkerHandle[]): boolean {
    const isThere = wanted.directory === this.#current.directory;
    const isInZone = this.#isCurrentZone(wanted.zone);
    if (isThere && isInZone) return true;
    if (workers.some((worker) => worker.isActive && worker.connection.isThread && !worker.wantedDirectory)) {
      return false;
    }
    if (!isInZone) this.#changeZone(wanted.zone, workers.length > 1);
    try {
      if (!isThere) runtime.chdir(wanted.directory);
    } catch { /* It was removed after the thread had checked it. The test then fails on its first relative path. */ }
    this.#current = wanted;
    return true;
  }

  #changeZone(zone: string | undefined, affectsOthers: boolean): void {
    runtime.setTimeZone(zone);
    if (affectsOthers && ++this.#zoneChanges === MOST_ZONE_CHANGES) this.#pool.useProcesses?.();
  }

  /** Many suites set `TZ=UTC`, on machines that have that zone anyway. */
  #isCurrentZone(zone: string | undefined): boolean {
    const current = this.#current.zone;
    if (zone === current) return true;
    if (this.#home.zone !== undefined) return false;
    this.#systemZone ??= new Intl.DateTimeFormat().resolvedOptions().timeZone;
    return (zone ?? this.#systemZone) === (current ?? this.#systemZone);
  }
}
