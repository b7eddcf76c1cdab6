/** One worker that runs tests: its batch, and the result that it may yet amend. Each task ends in exactly one way. */

import { now, wallClock } from "../../base/originals.ts";
import { type CollectedFile, entriesOf, type Entry, marksOfEntry } from "../../model/entry.ts";
import { type Failure, isFailing, type ItemResult } from "../../model/events.ts";
import { numberOf } from "../../model/marks.ts";
import type { Batch, FileRequest, FromWorker, Verdict } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";
import type { FinalOutput, Pool, PortableSetup } from "../pools/pool.ts";
import { idOfTask, type Task, taskOf } from "./batches.ts";
import { Connection, type Death } from "./connection.ts";
import { type Assignment, type Claim, moveAhead } from "./queue.ts";
import { failedWith, resultOf, unloadable, withTeardownFailures } from "./results.ts";

/** The messages that are about the run and not about a batch. */
export type RunMessage = Extract<
  FromWorker,
  {
    type:
      | "share"
      | "keeping"
      | "released"
      | "provided"
      | "coverage"
      | "quit"
      | "crash"
      | "error"
      | "warning"
      | "fixtureFailed";
  }
>;

export interface WorkerListener {
  collected(file: CollectedFile): void;
  result(result: ItemResult): void;
  paused(result: ItemResult): void;
  interrupted(id: string, output: FinalOutput): void;
  onRunMessage(message: RunMessage, from: Connection): void;
  returned(worker: WorkerHandle, tail: Assignment<Task>[], declined: boolean): void;
  /** It has become idle, or blocked, or is gone. */
  changed(worker: WorkerHandle): void;
}

export class WorkerHandle {
  readonly connection: Connection;
  /** `closing` and `closed` are after it has been told to tear everything down. */
  state: "idle" | "busy" | "closing" | "closed" | "dead" = "idle";
  /** Whether it must get no more tasks. */
  mustBeReplaced = false;
  /** What it holds while it is busy, and between two batches under the same claim. */
  claim: Claim | undefined;
  /** The directory that it has moved to, and the one that it is blocked on. */
  directory: string | undefined;
  wantedDirectory: string | undefined;
  wantedZone: string | undefined;
  /** The files that it has been given. */
  readonly files = new Set<string>();
  /** The files whose ids it has been sent, as their own worker is gone. */
  readonly inherited = new Set<string>();
  /** How many units its next batch may hold. */
  batchSize = 1;
  batchStart = 0;
  /** Since when it has had no work of its own. */
  idleSince: number | undefined;
  readonly #listener: WorkerListener;
  readonly #settings: Settings;
  #batch: Assignment<Task>[] = [];
  #done = 0;
  #isRecalled = false;
  #isInterrupted = false;
  /** Whether it has told what the interrupt found it doing. */
  #hasToldInterruption = false;
  /** The items of a concurrent group that have started and have no result, by their positions in the listing. */
  readonly #overlapping = new Map<number, Entry>();
  /** What the running item has failed with so far. */
  #failing: Failure[] = [];
  #held: { entry: Entry; result: ItemResult } | undefined;

  constructor(pool: Pool, portableSetup: PortableSetup, listener: WorkerListener) {
    this.#listener = listener;
    this.#settings = portableSetup.settings;
    this.connection = new Connection(pool, portableSetup, "tests", {
      message: (message) => this.#receive(message),
      died: (death) => this.#handleDeath(death),
    });
  }

  get id(): string {
    return this.connection.id;
  }

  /** Whether any of its code may be running. */
  get isActive(): boolean {
    return this.state === "busy" || this.state === "closing";
  }

  /** Whether its batch holds a unit that has not started. */
  get hasSpareWork(): boolean {
    return this.#done < this.#batch.length && this.#batch[this.#done].unit !== this.#batch.at(-1)!.unit;
  }

  get holdsFailure(): boolean {
    return this.#held !== undefined && isFailing(this.#held.result.outcome);
  }

  /** The tasks whose code is running. */
  get running(): Task[] {
    if (!this.isActive) return [];
    if (this.#overlapping.size > 0) return [...this.#overlapping.values()];
    if (this.#held && this.connection.isTearingDown) return [this.#held.entry];
    return this.#done < this.#batch.length ? [taskOf(this.#batch[this.#done])] : [];
  }

  give(message: Batch, batch: Assignment<Task>[] = []): void {
    this.state = message.type === "close" ? "closing" : "busy";
    this.batchStart = now();
    this.#batch = batch;
    this.#done = 0;
    this.#isRecalled = false;
    this.connection.expect();
    this.connection.send(message);
  }

  /** Asks for the units that have not started, or for all that follows the running task. */
  recall(what: "units" | "all"): void {
    if (this.state !== "busy" || (what === "units" && this.#isRecalled)) return;
    let keep = what === "all" ? 0 : this.#done;
    while (what === "units" && keep < this.#batch.length && this.#batch[keep].unit === this.#batch[this.#done].unit) {
      keep++;
    }
    this.#isRecalled = true;
    // The first task is always kept, so that every batch makes headway.
    this.connection.send({ type: "recall", keep: Math.max(keep, 1), splitsFiles: what === "all" });
  }

  interrupt(): void {
    this.#isInterrupted = true;
    this.connection.interrupt();
  }

  /** Stops waiting for a teardown to amend the last result. */
  releaseResult(): void {
    const held = this.#held;
    this.#held = undefined;
    if (held) this.#listener.result(held.result);
  }

  #receive(message: Exclude<FromWorker, { type: "step" }>): void {
    const listener = this.#listener;
    switch (message.type) {
      case "collected":
        this.connection.expect();
        return this.#addFile({ request: this.#finishTask() as FileRequest, report: message.report, worker: this.id });
      case "started":
        return void this.#overlapping.set(message.index, taskOf(this.#batch[this.#placeOf(message.index)]) as Entry);
      case "result": {
        if (message.index === undefined) this.connection.expect({ phase: "call", limit: this.#settings.timeout });
        else this.#bringForward(message.index);
        const entry = this.#finishTask() as Entry;
        this.#held = { entry, result: resultOf(this.id, entry, message.verdict) };
        return message.open ? undefined : this.releaseResult();
      }
      case "settled":
        return this.#settle(message.verdict);
      case "failing":
        return void (this.#failing = message.failures);
      case "paused": {
        const { failures, stdout, stderr, index } = message;
        const entry = taskOf(this.#batch[this.#placeOf(index)]) as Entry;
        return listener.paused(resultOf(this.id, entry, { ...failedWith(failures), stdout, stderr }));
      }
      case "interrupted": {
        const { stdout, stderr, index } = message;
        const task = index === undefined ? this.running[0] : this.#overlapping.get(index);
        this.#hasToldInterruption = true;
        return task && listener.interrupted(idOfTask(task), { stdout, stderr });
      }
      case "returned":
        return listener.returned(this, this.#batch.splice(-message.count), message.declined ?? false);
      case "idle":
        this.#overlapping.clear();
        this.state = this.state === "closing" ? "closed" : "idle";
        this.mustBeReplaced ||= message.mustBeReplaced ?? false;
        this.connection.stopClock();
        return listener.changed(this);
      case "chdir":
        this.wantedDirectory = message.path;
        this.wantedZone = message.zone;
        this.connection.stopClock();
        return listener.changed(this);
      case "spawn":
      case "native":
        return;
      default:
        return listener.onRunMessage(message, this.connection);
    }
  }

  /** The worker goes straight on to the items that it streams, so they become the next tasks of its batch. */
  #addFile(file: CollectedFile): void {
    const { streamed } = file.report;
    if (streamed) {
      const entries = entriesOf(file);
      const unit = { tasks: streamed.map((index) => entries[index]), home: this.id };
      const assignments = unit.tasks.map((_, position) => ({ unit, position }));
      this.#batch = [...this.#batch.slice(0, this.#done), ...assignments, ...this.#batch.slice(this.#done)];
    }
    this.#listener.collected(file);
  }

  /** Where an item that has no result stands in the batch. Without an index, it is the next. */
  #placeOf(index: number | undefined): number {
    let at = this.#done;
    while (index !== undefined && (taskOf(this.#batch[at]) as Entry).index !== index) at++;
    return at;
  }

  /** Makes an item that has overlapped with others the next task to end. */
  #bringForward(index: number): void {
    moveAhead(this.#batch, this.#placeOf(index), this.#done);
    this.#overlapping.delete(index);
  }

  #finishTask(): Task {
    if (this.#failing.length > 0) this.#failing = [];
    return taskOf(this.#batch[this.#done++]);
  }

  #settle(verdict: Verdict | undefined): void {
    if (this.#held && verdict) {
      this.#held.result = resultOf(this.id, this.#held.entry, { ...verdict, id: this.#held.result.id });
    } else {
      for (const failure of verdict?.failures ?? []) if (failure.phase === "teardown") this.#reportRunError(failure);
    }
    this.releaseResult();
  }

  /** The task at fault fails, once. Those that had not started go back. */
  #handleDeath({ isCutOff, ...death }: Death): void {
    const task = this.#batch[this.#done] ?? this.#batch.at(-1);
    const isCollecting = task !== undefined && !("source" in taskOf(task));
    const isSpared = this.#isInterrupted || (isCutOff && (!this.isActive || isCollecting));
    const { failure, stdout, stderr } = death;
    const held = this.#held;
    if (this.#isInterrupted && !this.#hasToldInterruption) {
      for (const task of this.running) this.#listener.interrupted(idOfTask(task), { stdout, stderr });
    }
    this.state = "dead";
    this.wantedDirectory = undefined;
    if (held && failure.phase === "teardown") {
      const output = { stdout: stdout ?? held.result.stdout, stderr: stderr ?? held.result.stderr };
      held.result = { ...withTeardownFailures(held.result, [failure]), ...output };
      this.releaseResult();
    } else {
      this.releaseResult();
      if (!isSpared) this.#blame(death);
    }
    this.#listener.returned(this, this.#batch.splice(this.#done), false);
    this.#listener.changed(this);
  }

  #blame({ failure, ...rest }: Omit<Death, "isCutOff">): void {
    if (this.#done >= this.#batch.length) return this.#reportRunError(failure);
    const suspects = [...this.#overlapping.values()];
    if (suspects.length > 1) return this.#separate(suspects, failure);
    if (suspects.length === 1) this.#bringForward(suspects[0].index);
    const task = taskOf(this.#batch[this.#done]);
    if (!("source" in task)) {
      this.#finishTask();
      const report = unloadable(task.file, failure, rest);
      return this.#listener.collected({ request: task, report, worker: this.id });
    }
    const death = { ...failure, file: task.file, line: task.info.line };
    const retries = numberOf(marksOfEntry(task), "flaky", 1) ?? this.#settings.retries;
    // If it may be tried again, it goes back with the tasks that had not started.
    if ((task.deaths ??= []).push(death) <= retries) return;
    const verdict = { ...failedWith([...this.#failing, death]), ...rest, started: wallClock() - rest.duration * 1000 };
    this.#finishTask();
    this.#listener.result(resultOf(this.id, task, verdict));
  }

  /** Any of the items that overlapped may be at fault. They go back to run one at a time, which shows the one. */
  #separate(suspects: Entry[], failure: Failure): void {
    for (const entry of suspects) entry.addedMarks = [{ name: "serial", args: [] }, ...entry.addedMarks ?? []];
    const label = `one of ${suspects.length} concurrent tests, which now run again one at a time`;
    this.#reportRunError({ ...failure, label, file: suspects[0].file });
  }

  #reportRunError(failure: Failure): void {
    const label = failure.label ?? `worker ${this.id}`;
    this.#listener.onRunMessage({ type: "error", failure: { ...failure, label } }, this.connection);
  }
}
