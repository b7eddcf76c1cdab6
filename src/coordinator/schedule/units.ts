/** Cuts the selected items into units: the pieces that `--dist` and `--shard` keep whole. */

import { getOrAdd } from "../../base/maps.ts";
import { type Entry, marksOfEntry } from "../../model/entry.ts";
import type { Settings } from "../../model/settings.ts";
import type { Claim, Unit } from "./queue.ts";

/** In the order of their first items. */
export function unitsOf(entries: readonly Entry[], dist: Settings["dist"]): Unit<Entry>[] {
  const units: (Unit<Entry> & { tasks: Entry[] })[] = [];
  const byFile = new Map<Entry["source"], Map<number | undefined, Entry[]>>();
  for (const entry of entries) {
    const { source, info, outerGroup } = entry;
    const home = source.report.isTransient ? undefined : source.worker;
    const marks = marksOfEntry(entry);
    const isSpread = info.independent || dist === "load" || marks.some(({ name }) => name === "parallel");
    if (info.independent || (isSpread && outerGroup === undefined)) {
      units.push({ tasks: [entry], home, isSpread });
      continue;
    }
    const groups = getOrAdd(byFile, source, () => new Map<number | undefined, Entry[]>());
    const tasks = getOrAdd(groups, isSpread ? outerGroup : undefined, () => []);
    if (tasks.length === 0) units.push({ tasks, home, isSpread });
    tasks.push(entry);
  }
  const known = new Map<string, Claim>();
  return units.map((unit) => {
    const claims = unit.tasks.map((entry) => claimFor(entry, known));
    return claims.some(Boolean) ? { ...unit, claims } : unit;
  });
}

/** For a single worker, which follows the order exactly, however it mixes the files. */
export function runsOf(entries: readonly Entry[]): Unit<Entry>[] {
  const units: { tasks: Entry[] }[] = [];
  entries.forEach((entry, index) => {
    if (entry.source !== entries[index - 1]?.source) units.push({ tasks: [] });
    units.at(-1)!.tasks.push(entry);
  });
  return units;
}

/** A unit that starts late and runs long would leave the other workers idle. `seconds` is by file. */
export function slowestFirst(units: readonly Unit<Entry>[], seconds: ReadonlyMap<string, number>): Unit<Entry>[] {
  const timeOf = (unit: Unit<Entry>) => unit.isSpread ? 0 : seconds.get(unit.tasks[0].source.request.file) ?? 0;
  return units.toSorted((a, b) => timeOf(b) - timeOf(a));
}

function claimFor(entry: Entry, known: Map<string, Claim>): Claim | undefined {
  const marks = marksOfEntry(entry);
  if (marks.length === 0) return undefined;
  const serial = marks.some(({ name }) => name === "serial");
  const locks = marks.flatMap(({ name, args }) => name === "lock" ? args.map(String) : []).sort();
  if (!serial && locks.length === 0) return undefined;
  const key = [serial, ...locks].join("\0");
  return getOrAdd(known, key, () => ({ serial, locks }));
}
