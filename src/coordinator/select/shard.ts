/**
 * `--shard`: each machine works out the whole split by itself, and keeps its part. A module may draw other parameters
 * on each machine, so its tests are known here by their places in it and not by their ids. Cases go by their names.
 */

import { checksum } from "../../base/digest.ts";
import type { Entry } from "../../model/entry.ts";
import type { ShardRecord } from "../../model/events.ts";

/** What stands for an item in the split. Weights are whole numbers, so that their sums do not depend on the order. */
interface Slot {
  place: number;
  weight: number;
}

/** Microseconds that an item costs beyond its measured time. It also spreads items that took no time at all. */
const OVERHEAD = 50;

/** `timings` are seconds by id. Without them, every item weighs the same. */
export function takeShard(
  units: readonly (readonly Entry[])[],
  shard: { index: number; count: number },
  timings: Map<string, number> | undefined,
): { entries: Set<Entry>; info: ShardRecord } {
  const all = units.flat();
  const places = placesOfCases(all);
  const placeOf = (entry: Entry) => places.get(entry) ?? entry.index;
  const timed = timings?.size ? timedSlots(all, placeOf, timings) : undefined;
  const groups = units.map((entries) => {
    const slots = entries.map((entry) => timed?.get(entry) ?? { place: placeOf(entry), weight: 1 });
    return {
      entries,
      file: fileOf(entries[0]),
      places: slots.map(({ place }) => place).sort((a, b) => a - b),
      weight: slots.reduce((sum, { weight }) => sum + weight, 0),
    };
  }).sort((a, b) => b.weight - a.weight || byCodeUnits(a.file, b.file) || a.places[0] - b.places[0]);

  // The heaviest first, each to the shard that has least so far.
  const loads = new Array<number>(Math.min(shard.count, groups.length)).fill(0);
  const taken = new Set<Entry>();
  const split = groups.map(({ entries, file, places, weight }) => {
    const lightest = loads.reduce((best, load, at) => load < loads[best] ? at : best, 0);
    loads[lightest] += weight;
    if (lightest === shard.index - 1) { for (const entry of entries) taken.add(entry); }
    return `${lightest} ${places} ${file}`;
  });
  const divided = [...Map.groupBy(all.filter(({ info }) => !info.independent), fileOf)]
    .filter(([, entries]) => new Set(entries.map((entry) => taken.has(entry))).size > 1)
    .map(([file, entries]) => [file, digestOf(entries.map(({ id }) => id))]);
  const info: ShardRecord = { ...shard, digest: digestOf(split) };
  if (divided.length > 0) info.divided = Object.fromEntries(divided);
  return { entries: taken, info };
}

function fileOf({ source }: Entry): string {
  return source.request.file;
}

function digestOf(lines: string[]): string {
  return checksum(lines.sort().join("\n"));
}

/** A file's cases take its places in the order of their ids: `cases()` may list a folder, which each disk orders anew. */
function placesOfCases(entries: readonly Entry[]): Map<Entry, number> {
  const places = new Map<Entry, number>();
  for (const cases of Map.groupBy(entries.filter(({ info }) => info.independent), fileOf).values()) {
    const indexes = cases.map(({ index }) => index).sort((a, b) => a - b);
    cases.sort((a, b) => byCodeUnits(a.id, b.id)).forEach((entry, at) => places.set(entry, indexes[at]));
  }
  return places;
}

/** The same in every locale. */
function byCodeUnits(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The rows of one test are a family, whose name holds nothing that could be drawn at random. */
function familyOf(id: string): string {
  const name = id.indexOf("::");
  return id.slice(0, name) + id.slice(name).replace(/\[.*/s, "").replace(/[\d.]+/g, "");
}

function timedSlots(
  entries: readonly Entry[],
  placeOf: (entry: Entry) => number,
  timings: Map<string, number>,
): Map<Entry, Slot> {
  const weightOf = (seconds: number) => Math.round(seconds * 1e6) + OVERHEAD;
  const meanOf = (ids: string[]) => ids.reduce((sum, id) => sum + timings.get(id)!, 0) / ids.length;
  const allIds = [...timings.keys()].sort();
  const usual = meanOf(allIds);
  const logged = Map.groupBy(allIds, familyOf);
  const slots = new Map<Entry, Slot>();

  // Cases are read from a file, so their ids hold.
  for (const entry of entries.filter(({ info }) => info.independent)) {
    slots.set(entry, { place: placeOf(entry), weight: weightOf(timings.get(entry.id) ?? usual) });
  }
  const others = entries.filter(({ info }) => !info.independent).sort((a, b) => a.index - b.index);
  for (const [family, rows] of Map.groupBy(others, ({ id }) => familyOf(id))) {
    const ids = logged.get(family) ?? [];
    if (ids.length !== rows.length) {
      const weight = weightOf(ids.length > 0 ? meanOf(ids) : usual);
      for (const row of rows) slots.set(row, { place: row.index, weight });
      continue;
    }
    // The slots come from the log alone. A row that it does not know takes the slot of one that is gone.
    const byId = new Map(rows.map((row) => [row.id, row]));
    const untimed = rows.filter((row) => !timings.has(row.id)).values();
    ids.forEach((id, at) => {
      slots.set(byId.get(id) ?? untimed.next().value!, { place: rows[at].index, weight: weightOf(timings.get(id)!) });
    });
  }
  return slots;
}
