/** The tasks of the batch that a worker is doing. Those that have not started can go back to the coordinator. */

import type { FromWorker } from "../model/protocol.ts";
import type { Task } from "./tasks.ts";

export class TaskQueue {
  /** Whether the coordinator has asked for all the rest back. */
  isRecalled = false;
  #tasks: Task[];
  /** The position of the first task that has not started. */
  #next = 0;
  readonly #send: (message: FromWorker) => void;

  constructor(tasks: Task[], send: (message: FromWorker) => void) {
    this.#tasks = tasks;
    this.#send = send;
  }

  /** Starts the next task, if there is one. */
  take(): Task | undefined {
    return this.#next < this.#tasks.length ? this.#tasks[this.#next++] : undefined;
  }

  /** The task that was started last, and those that follow it. */
  *fromCurrent(): Generator<Task> {
    for (let at = this.#next - 1; at < this.#tasks.length; at++) yield this.#tasks[at];
  }

  /** Counts so many more tasks as started, or with a negative number, as not started after all. */
  advance(count: number): void {
    this.#next += count;
  }

  /** Puts tasks ahead of those that have not started. */
  insert(tasks: Task[]): void {
    this.#tasks = [...this.#tasks.slice(0, this.#next), ...tasks, ...this.#tasks.slice(this.#next)];
  }

  /** Gives back all but the first `keep` tasks. Without `splitsFiles`, the items of a streamed file stay together. */
  recall(keep: number, splitsFiles: boolean): void {
    // The rest goes back when the running task has ended, which may turn out to overlap with the next ones.
    if (splitsFiles) return void (this.isRecalled = true);
    let end = Math.max(keep, this.#next);
    while ("isStreamed" in (this.#tasks[end] ?? {})) end++;
    this.#giveBackFrom(end);
  }

  /** Gives back the tasks that have not started. */
  giveBackRest(): void {
    this.#giveBackFrom(this.#next);
  }

  /** The same, with the task that was started last. `declined` says that this worker cannot do it. */
  giveBackCurrent(declined?: boolean): void {
    this.#giveBackFrom(--this.#next, declined);
  }

  #giveBackFrom(position: number, declined?: boolean): void {
    const count = this.#tasks.splice(position).length;
    if (count > 0) this.#send({ type: "returned", count, declined });
  }
}
