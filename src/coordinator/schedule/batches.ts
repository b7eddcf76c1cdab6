/** The tasks that the scheduler hands out, and the message that brings a batch of them to a worker. */

import type { CollectedFile, Entry } from "../../model/entry.ts";
import { digestOfListing, idOf } from "../../model/listing.ts";
import type { Batch, FileRequest, ItemSlice } from "../../model/protocol.ts";
import { type Assignment, claimOf } from "./queue.ts";

/**
 * An `owner` has the file's listing. A `borrower` takes a part of the work of the worker that made the listing, and a
 * `successor` takes over from one that is gone.
 */
export type FileRole = "owner" | "borrower" | "successor";

export function batchOf(
  assignments: readonly Assignment<Task>[],
  roleOf: (file: CollectedFile) => FileRole,
  withRootHooks: readonly FileRequest[],
): Batch {
  const tasks = assignments.map(taskOf);
  if (!("source" in tasks[0])) return { type: "collect", requests: tasks as FileRequest[] };
  const slices: ItemSlice[] = [];
  for (const { source, index, addedMarks } of tasks as Entry[]) {
    if (slices.at(-1)?.request !== source.request) {
      const loadFirst = withRootHooks.filter(({ project }) => project === source.request.project);
      slices.push({ ...sliceOf(source, roleOf(source)), ...loadFirst.length > 0 && { loadFirst } });
    }
    const slice = slices.at(-1)!;
    slice.indexes.push(index);
    if (addedMarks) (slice.marks ??= {})[index] = addedMarks;
  }
  return { type: "run", slices, leave: leaveAfter(assignments.at(-1)!) };
}

/** What was set up under a claim is torn down before the claim is let go. Cases share theirs with too many others. */
function leaveAfter(last: Assignment<Task>): "file" | "groups" | number | undefined {
  const { unit, position } = last;
  if (!claimOf(last) || (taskOf(last) as Entry).info.independent) return undefined;
  return (unit.tasks[position + 1] as Entry | undefined)?.index ?? (unit.isSpread ? "groups" : "file");
}

function sliceOf({ request, report: { info } }: CollectedFile, role: FileRole): ItemSlice {
  if (role === "borrower") return { request, indexes: [], digest: digestOfListing(info) };
  return { request, indexes: [], ids: role === "successor" ? info.items.map((item) => idOf(info, item)) : undefined };
}

/** A file to collect, or an item to run. */
export type Task = FileRequest | Entry;

export function taskOf({ unit, position }: Assignment<Task>): Task {
  return unit.tasks[position];
}

/** That of the item, or the name of the file. */
export function idOfTask(task: Task): string {
  return "source" in task ? task.id : task.file;
}

export function fileOf(task: Task): string {
  return "source" in task ? task.source.request.file : task.file;
}
