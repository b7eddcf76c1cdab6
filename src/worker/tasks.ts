/** The tasks of a batch, and how a worker finds an item that another worker collected. */

import { filterFor } from "../filters/items.ts";
import { entriesOf } from "../model/entry.ts";
import { digestOfListing, needsScheduler } from "../model/listing.ts";
import { membershipsOf } from "../model/overlap.ts";
import type { Batch, FileReport, FileRequest, ItemSlice, Verdict } from "../model/protocol.ts";
import type { Settings } from "../model/settings.ts";
import type { Item } from "./collect/item.ts";
import type { Member } from "./execute/concurrent.ts";
import type { LoadedFile } from "./loaded_files.ts";

export type ItemTask = { type: "item"; slice: ItemSlice; index: number; isStreamed?: true };
export type CollectTask = { type: "collect"; request: FileRequest };
export type Task = CollectTask | ItemTask;

export function tasksOf(batch: Batch): Task[] {
  if (batch.type === "close") return [];
  if (batch.type === "collect") return batch.requests.map((request) => ({ type: "collect", request }));
  return batch.slices.flatMap((slice) => slice.indexes.map((index): Task => ({ type: "item", slice, index })));
}

/** The positions of the items to run as soon as their file has loaded. Nothing if they have to wait for the scheduler. */
export function itemsToStream(request: FileRequest, report: FileReport, settings: Settings): number[] | undefined {
  if (!request.mayStream || !report.isTransient || report.info.items.some(needsScheduler)) return undefined;
  return filterFor(settings)(entriesOf({ request, report, worker: "" })).map(({ index }) => index);
}

/** Whether the file collected here as it did on the worker that listed it. */
export function agrees({ report }: LoadedFile, { digest }: ItemSlice): boolean {
  return digest === undefined || digest === digestOfListing(report.info);
}

/** The item at a position of the listing that the coordinator has. */
export function findItem(loaded: LoadedFile, index: number): Item | undefined {
  return (loaded.matched ?? loaded.items)[index];
}

/** The items at the start of `tasks` that are in one concurrent group with the `first`. A `serial` mark or a lock ends it. */
export function concurrentMembers(loaded: LoadedFile, first: ItemTask, tasks: Iterable<Task>): Member[] {
  const members: Member[] = [];
  const groupOf = (item: Item | undefined) => item && membershipsOf(item.spec)?.[0].group;
  const group = groupOf(findItem(loaded, first.index));
  for (const task of tasks) {
    if (task.type !== "item" || task.slice !== first.slice) break;
    const [item, addedMarks] = [findItem(loaded, task.index), task.slice.marks?.[task.index]];
    if (!item || groupOf(item) !== group) break;
    if ([...item.marks, ...addedMarks ?? []].some(({ name }) => name === "serial" || name === "lock")) break;
    members.push({ item, index: task.index, addedMarks });
  }
  return members;
}

/** Pairs each id with one item: by the id itself, or else in order, if as many of either kind are left over. */
export function matchItems(items: readonly Item[], ids: readonly string[]): (Item | undefined)[] {
  const byId = new Map(items.map((item) => [item.id, item]));
  const known = new Set(ids);
  const unmatched = items.filter((item) => !known.has(item.id));
  const isEven = unmatched.length === ids.filter((id) => !byId.has(id)).length;
  return ids.map((id) => byId.get(id) ?? (isEven ? unmatched.shift() : undefined));
}

export function isLastStreamed({ isStreamed, slice, index }: ItemTask): boolean {
  return isStreamed === true && index === slice.indexes.at(-1);
}

/** The verdict on an item that was collected on a worker that has died since, and that does not exist on this one. */
export function lost({ report }: LoadedFile): Verdict {
  const [broken] = report.results ?? [];
  const message = broken?.message ?? "The test was not there when its module was loaded again; give its rows fixed ids";
  return { outcome: "error", duration: 0, message, failures: broken?.failures ?? [{ phase: "collect", message }] };
}
