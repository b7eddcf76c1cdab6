/** Keeps the workers fed: starts them as the work needs them, hands out batches, and closes them at the end. */

import { now } from "../../base/originals.ts";
import type { CollectedFile } from "../../model/entry.ts";
import { type FileRequest, keyOf } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";
import type { Pool } from "../pools/pool.ts";
import { batchOf, fileOf, type FileRole, type Task, taskOf } from "./batches.ts";
import { DirectoryGate } from "./directory_gate.ts";
import { type Assignment, type Claim, claimOf, type Constraints, type Unit, WorkQueue } from "./queue.ts";
import type { WorkerHandle } from "./worker_handle.ts";

/** Batches grow while they take less than this, in milliseconds, so that messages cost little beside the work. */
const BATCH_TIME = 20;
const MOST_UNITS = 1024;
/** The least time for which a worker waits for a file's own worker, before it loads that file a second time. */
const SHORTEST_WAIT = 10;

export class Dispatcher {
  /** Those that are alive. */
  workers: WorkerHandle[] = [];
  /** The collected files whose hooks surround the tests of other files. */
  readonly withRootHooks: FileRequest[] = [];
  readonly #pool: Pool;
  readonly #settings: Settings;
  readonly #startWorker: (id: string) => WorkerHandle;
  readonly #gate: DirectoryGate;
  /** Files that collect differently on each load. Only their own worker runs them, for as long as it lives. */
  readonly #bound = new Set<string>();
  #queue = new WorkQueue<Task>([]);
  #stage: { closes: boolean; start: number; resolve(): void } | undefined;
  #isStopped = false;
  #started = 0;

  constructor(pool: Pool, settings: Settings, startWorker: (id: string) => WorkerHandle) {
    this.#pool = pool;
    this.#settings = settings;
    this.#startWorker = startWorker;
    this.#gate = new DirectoryGate(settings.cwd, pool);
  }

  /** Resolves when the units are done or cannot be. With `closes`, each worker then tears down all that it holds. */
  work(units: readonly Unit<Task>[], closes: boolean): Promise<void> {
    this.#queue = new WorkQueue(this.#isStopped ? [] : units);
    for (const worker of this.workers) Object.assign(worker, { batchSize: 1, idleSince: undefined });
    return new Promise((resolve) => {
      this.#stage = { closes, start: now(), resolve };
      this.dispatch();
    });
  }

  /** Starts no further task. */
  stop(): void {
    this.#isStopped = true;
    this.#queue = new WorkQueue([]);
    for (const worker of this.workers) worker.recall("all");
  }

  returned(worker: WorkerHandle, tail: Assignment<Task>[], declined: boolean): void {
    if (this.#isStopped) return;
    this.#queue.giveBack(worker.id, tail);
    worker.batchSize = 0.5;
    if (!declined) return;
    this.#bound.add(fileOf(taskOf(tail[0])));
    this.#queue.release(worker.id, "home");
  }

  changed(worker: WorkerHandle): void {
    if (worker.state === "idle") {
      const factor = now() - worker.batchStart < BATCH_TIME ? 2 : 0.5;
      worker.batchSize = Math.min(Math.max(worker.batchSize * factor, 1), MOST_UNITS);
    }
    if (worker.state === "dead" || worker.mustBeReplaced) this.#queue.release(worker.id, "anyone");
    // Code that was given up may still be using what it has claimed.
    if (!worker.isActive && !worker.mustBeReplaced) {
      const next = this.#queue.resumption(worker.id);
      if (!next || claimOf(next) !== worker.claim) worker.claim = undefined;
    }
    if (worker.state === "closed" && worker.mustBeReplaced) void worker.connection.end();
    if (worker.state === "dead" || (worker.state === "closed" && worker.mustBeReplaced)) {
      this.workers = this.workers.filter((other) => other !== worker);
    }
    this.dispatch();
  }

  /** Does whatever can be done now. Called after every change, and as time passes. */
  dispatch(): void {
    const stage = this.#stage;
    if (!stage || this.#gate.advance(this.workers) === "shut") return;
    const isDraining = this.workers.some((worker) => !worker.isActive && this.#assignWork(worker) === "drain");
    if (!isDraining) this.#grow();
    const isWanted = this.workers.length < this.#pool.size || this.workers.some((worker) => !worker.isActive);
    if (isDraining || (isWanted && this.#queue.waiting === 0)) {
      for (const worker of this.workers) {
        if (worker.hasSpareWork && now() - worker.batchStart > BATCH_TIME) worker.recall("units");
      }
    }
    // A failure is printed when it happens, even if that means that a later teardown cannot be added to it.
    for (const worker of this.workers) if (!worker.isActive && worker.holdsFailure) worker.releaseResult();

    if (this.workers.some((worker) => worker.isActive) || (this.#queue.waiting > 0 && this.#pool.size > 0)) return;
    this.#stage = undefined;
    stage.resolve();
  }

  #assignWork(worker: WorkerHandle): "drain" | undefined {
    if (worker.connection.isEnded || !this.#gate.admits(worker, this.workers)) return;
    const mayHandOver = this.#queue.waiting > 0 && !this.#queue.resumption(worker.id);
    if (mayHandOver && this.#gate.prefersProcesses && worker.connection.isThread) worker.mustBeReplaced = true;
    const batch = worker.mustBeReplaced ? undefined : this.#queue.take(worker.id, this.#constraintsFor(worker));
    // With nobody at work, what stands in its way is the claim of an idle worker, which must get its turn.
    if (batch === "drain") return this.workers.some((other) => other.isActive) ? batch : undefined;
    if (batch) return void this.#give(worker, batch);
    worker.idleSince ??= now();
    if (this.#settings.isolate && worker.files.size > 0 && !this.#queue.resumption(worker.id)) {
      worker.mustBeReplaced = true;
    }
    const isOver = this.#stage?.closes && !this.#queue.resumption(worker.id) && this.#queue.waiting === 0 &&
      !this.workers.some((other) => other.hasSpareWork);
    const mustClose = worker.mustBeReplaced || (isOver && worker.state !== "closed");
    if (mustClose && this.#isFree(undefined, worker)) worker.give({ type: "close" });
  }

  #grow(): void {
    while (
      this.workers.length < this.#pool.size && this.#queue.waiting > 0 && this.#gate.admits(undefined, this.workers)
    ) {
      const id = this.#pool.canEndWorkers ? `w${this.#started}` : "main";
      const batch = this.#queue.take(id, this.#constraintsFor(undefined));
      if (!Array.isArray(batch)) return;
      const worker = this.#startWorker(id);
      this.#started++;
      worker.idleSince = this.#stage?.start;
      this.workers.push(worker);
      this.#give(worker, batch);
    }
  }

  #give(worker: WorkerHandle, batch: Assignment<Task>[]): void {
    const roleOf = ({ worker: ownerId, request, report }: CollectedFile): FileRole => {
      if (worker.inherited.has(keyOf(request))) return "owner";
      // No worker keeps a transient file, so any may have to load it again.
      if (!report.isTransient && ownerId === worker.id) return "owner";
      if (!report.isTransient && this.#isAvailable(ownerId)) return "borrower";
      worker.inherited.add(keyOf(request));
      return "successor";
    };
    worker.claim = claimOf(batch[0]);
    for (const { unit, position } of batch) {
      if (position === 0 || unit === batch[0].unit) worker.files.add(fileOf(unit.tasks[0]));
    }
    worker.give(batchOf(batch, roleOf, this.withRootHooks), batch);
  }

  /** For a worker, or for one that has yet to be started. */
  #constraintsFor(worker: WorkerHandle | undefined): Constraints<Task> {
    const { isolate, workers, dist } = this.#settings;
    const idleSince = worker ? worker.idleSince ?? now() : this.#stage!.start;
    const fairShare = Math.ceil(this.#queue.waiting / (2 * this.#pool.size));
    const hasLoaded = (unit: Unit<Task>) => worker?.files.has(fileOf(unit.tasks[0])) ?? false;
    return {
      units: isolate && !this.#stage?.closes ? 1 : Math.min(worker?.batchSize ?? 1, fairShare),
      isFree: (claim) => this.#isFree(claim, worker),
      accepts: (unit) => !isolate || !worker || hasLoaded(unit),
      mayFollow: ({ tasks: [first] }, { tasks: [next] }) =>
        "source" in first === "source" in next && (!isolate || fileOf(first) === fileOf(next)),
      mayTakeOver: (unit) => {
        const [task] = unit.tasks;
        if (!("source" in task) || !this.#isAvailable(unit.home)) return true;
        if (this.#bound.has(fileOf(task))) return false;
        if (hasLoaded(unit) || (unit.isSpread && (workers !== "auto" || dist === "load"))) return true;
        // Waiting as long as loading would take never costs more than twice the best choice.
        return now() - idleSince >= Math.max(SHORTEST_WAIT, task.source.report.duration * 1000);
      },
    };
  }

  #isAvailable(id: string | undefined): boolean {
    return this.workers.some((worker) => worker.id === id && !worker.mustBeReplaced);
  }

  #isFree(claim: Claim | undefined, worker: WorkerHandle | undefined): boolean {
    return this.workers.every((other) =>
      other === worker ||
      !(other.claim?.serial || (claim?.serial && other.isActive) ||
        claim?.locks.some((lock) => other.claim?.locks.includes(lock)))
    );
  }
}
