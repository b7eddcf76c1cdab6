/**
 * `--shard`: each machine works out the whole split by itself, and keeps its part. A module may draw other parameters
 * on each machine, so items are known here by their places in their files and not by their ids.
 */

import { checksum } from "../base/text.ts";
import type { ShardInfo } from "../model/events.ts";
import type { Entry } from "./entry.ts";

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
): { entries: Set<Entry>; info: ShardInfo } {
  const timed = timings?.size ? timedSlots(units.flat(), timings) : undefined;
  const parcels = units.map((entries) => {
    const slots = entries.map((entry) => timed?.get(entry) ?? { place: entry.index, weight: 1 });
    return {
      entries,
      file: entries[0].source.request.file,
      places: slots.map(({ place }) => place).sort((a, b) => a - b),
      weight: slots.reduce((sum, { weight }) => sum + weight, 0),
    };
  }).sort((a, b) => b.weight - a.weight || byCodeUnits(a.file, b.file) || a.places[0] - b.places[0]);

  // The heaviest first, each to the shard that has least so far.
  const loads = new Array<number>(Math.min(shard.count, parcels.length)).fill(0);
  const taken = new Set<Entry>();
  const split = parcels.map(({ entries, file, places, weight }) => {
    const lightest = loads.reduce((best, load, at) => load < loads[best] ? at : best, 0);
    loads[lightest] += weight;
    if (lightest === shard.index - 1) { for (const entry of entries) taken.add(entry); }
    return `${lightest} ${places} ${file}`;
  });
  return { entries: taken, info: { ...shard, digest: checksum(split.sort().join("\n")) } };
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

function timedSlots(entries: readonly Entry[], timings: Map<string, number>): Map<Entry, Slot> {
  const weightOf = (seconds: number) => Math.round(seconds * 1e6) + OVERHEAD;
  const meanOf = (ids: string[]) => ids.reduce((sum, id) => sum + timings.get(id)!, 0) / ids.length;
  const allIds = [...timings.keys()].sort();
  const usual = meanOf(allIds);
  const logged = Map.groupBy(allIds, familyOf);
  const slots = new Map<Entry, Slot>();

  // Cases are read from a file, so their ids hold.
  for (const entry of entries.filter(({ info }) => info.independent)) {
    slots.set(entry, { place: entry.index, weight: weightOf(timings.get(entry.id) ?? usual) });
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
    const strangers = rows.filter((row) => !timings.has(row.id)).values();
    ids.forEach((id, at) => {
      slots.set(byId.get(id) ?? strangers.next().value!, { place: rows[at].index, weight: weightOf(timings.get(id)!) });
    });
  }
  return slots;
}
