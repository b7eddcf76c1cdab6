/** Writes a batch of tasks as the message that a worker gets. */

import { digestOfListing } from "../model/listing.ts";
import type { Batch, FileRequest, ItemSlice } from "../model/protocol.ts";
import type { CollectedFile, Entry } from "../select/entry.ts";
import { type Task, taskOf } from "./member.ts";
import { type Assignment, claimOf } from "./queue.ts";

/** How a worker stands to a file: it collected it; it stands in for the one that did; or that one is gone. */
export type Standing = "collector" | "helper" | "heir";

export function batchOf(
  assignments: readonly Assignment<Task>[],
  standingOf: (file: CollectedFile) => Standing,
): Batch {
  const tasks = assignments.map(taskOf);
  if (!("source" in tasks[0])) return { type: "collect", requests: tasks as FileRequest[] };
  const slices: ItemSlice[] = [];
  for (const { source, index, id, addedMarks } of tasks as Entry[]) {
    if (slices.at(-1)?.request !== source.request) slices.push(sliceOf(source, standingOf(source)));
    const slice = slices.at(-1)!;
    slice.indexes.push(index);
    slice.ids?.push(id);
    if (addedMarks) (slice.marks ??= {})[index] = addedMarks;
  }
  const last = assignments.at(-1)!;
  const leave = claimOf(last) !== undefined && !last.unit.isSpread && last.position === last.unit.tasks.length - 1;
  return { type: "run", slices, leave };
}

function sliceOf({ request, report }: CollectedFile, standing: Standing): ItemSlice {
  if (standing === "helper") return { request, indexes: [], digest: digestOfListing(report.info) };
  return standing === "heir" ? { request, indexes: [], ids: [] } : { request, indexes: [] };
}
