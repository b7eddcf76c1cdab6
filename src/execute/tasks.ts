/** The tasks of a batch, and how a worker finds an item that another worker collected. */

import type { Item } from "../collect/item.ts";
import { digestOfListing } from "../model/listing.ts";
import type { Batch, FileRequest, ItemSlice } from "../model/protocol.ts";
import type { Volume } from "./library.ts";

export type Task =
  | { type: "collect"; request: FileRequest }
  /** `position` is within the slice. */
  | { type: "item"; slice: ItemSlice; position: number };

export function tasksOf(batch: Batch): Task[] {
  if (batch.type === "close") return [];
  if (batch.type === "collect") return batch.requests.map((request) => ({ type: "collect", request }));
  return batch.slices.flatMap((slice) => slice.indexes.map((_, position): Task => ({ type: "item", slice, position })));
}

/** Whether the file collected here as it did on the worker that listed it. */
export function agrees({ report }: Volume, { digest }: ItemSlice): boolean {
  return digest === undefined || digest === digestOfListing(report.info);
}

/** By its id, or else by its place, if the same test stands there with other parameters. */
export function findItem({ items }: Volume, { indexes, ids }: ItemSlice, position: number): Item | undefined {
  const inPlace: Item | undefined = items[indexes[position]];
  const id = ids?.[position];
  if (id === undefined || inPlace?.id === id) return inPlace;
  const stem = (text: string) => text.replace(/\[.*/s, "").replace(/[\d.]+/g, "");
  return inPlace && stem(inPlace.id) === stem(id) ? inPlace : items.find((item) => item.id === id);
}
