/** What the scheduler hands out. */

import type { FileRequest } from "../../model/protocol.ts";
import type { Entry } from "../../model/entry.ts";
import type { Assignment } from "./queue.ts";

/** A file to collect, or an item to run. */
export type Task = FileRequest | Entry;

export function taskOf({ unit, position }: Assignment<Task>): Task {
  return unit.tasks[position];
}

export function fileOf(task: Task): string {
  return "source" in task ? task.source.request.file : task.file;
}
