/** From all that was collected to the items that will run, in their order. */

import { join } from "node:path";
import { statOf } from "../../base/files.ts";
import { getOrAdd } from "../../base/maps.ts";
import type { Filter } from "../../filters/items.ts";
import { type CollectedFile, entriesOf, type Entry, marksOfEntry } from "../../model/entry.ts";
import type { ItemResult, ShardInfo } from "../../model/events.ts";
import { plainMark } from "../../model/marks.ts";
import type { Settings } from "../../model/settings.ts";
import { createConfig, createTestNode } from "../../plugins/config.ts";
import { callInTime, HookError, hookLabel, type Registered } from "../../plugins/hooks.ts";
import type { TestNode } from "../../worker/fixtures/request.ts";
import { unitsOf } from "../schedule/units.ts";
import { narrowEntries, type Narrowing } from "../select/narrowing.ts";
import { pickTargets } from "../select/targets.ts";
import { isSearch } from "./discovery.ts";
import type { History } from "./history.ts";

export interface Selection {
  entries: Entry[];
  deselected: number;
  /** Whether someone has chosen the order, which the scheduler must then leave alone. */
  isOrdered: boolean;
  shard?: ShardInfo;
  /** How many selected items are left to other shards. */
  elsewhere?: number;
}

interface Criteria {
  settings: Settings;
  filter: Filter;
  plugins: readonly Registered[];
  history: History;
  broken: readonly ItemResult[];
  narrowing: Narrowing | undefined;
}

export async function select(files: readonly CollectedFile[], criteria: Criteria): Promise<Selection> {
  const { settings, history, broken, narrowing } = criteria;
  const all = files.flatMap(entriesOf);
  history.reconcile(files, all);
  const targeted = pickTargets(settings.targets, {
    entries: all,
    searched: new Set(files.filter(({ request }) => isSearch(request)).map(({ request }) => request.file)),
    isBroken: (file) =>
      narrowing !== undefined || broken.some((result) => result.file === file) ||
      files.some(({ request, report }) => request.file === file && report.results),
  });

  // Plugins come first, as in pytest, so that `-m` sees the marks that they add.
  const modifiers = criteria.plugins.filter((plugin) => plugin.hooks.modifyItems);
  const modified = modifiers.length > 0 ? await modifyItems(targeted, modifiers, settings) : targeted;
  if (narrowing?.type === "ids" && narrowing.inOrder) {
    return { entries: narrowEntries(modified, narrowing), deselected: 0, isOrdered: true };
  }
  let entries = criteria.filter(modified);
  if (narrowing) entries = narrowEntries(entries, narrowing);
  const hasFailed = (entry: Entry) => history.failed.has(entry.id);
  if (settings.lastFailed && (entries.some(hasFailed) || broken.some(({ id }) => history.failed.has(id)))) {
    entries = entries.filter(hasFailed);
  }
  if (settings.stepwise) entries = entries.slice(Math.max(entries.findIndex(hasFailed), 0));
  const deselected = targeted.length - entries.length;
  const part = settings.shard && await shardOf(entries, settings.shard, settings);
  if (part) entries = entries.filter((entry) => part.entries.has(entry));
  if (settings.shuffle !== undefined) {
    entries = (await import("../select/shuffle.ts")).shuffle(entries, settings.shuffle);
  }
  if (settings.newFirst) entries = newestFirst(entries, settings.root);
  if (settings.failedFirst) entries = [...entries.filter(hasFailed), ...entries.filter((entry) => !hasFailed(entry))];
  const isOrdered = settings.shuffle !== undefined || settings.failedFirst || settings.newFirst ||
    !isInSameOrder(modified, targeted);
  const elsewhere = targeted.length - deselected - entries.length;
  return { entries, deselected, isOrdered, shard: part?.info, elsewhere };
}

function newestFirst(entries: Entry[], root: string): Entry[] {
  const times = new Map<string, number>();
  const timeOf = ({ file }: Entry) => getOrAdd(times, file, () => statOf(join(root, file))?.mtimeMs ?? 0);
  return entries.toSorted((a, b) => timeOf(b) - timeOf(a));
}

async function shardOf(entries: Entry[], shard: NonNullable<Settings["shard"]>, { dist, timings }: Settings) {
  const { takeShard } = await import("../select/shard.ts");
  const seconds = timings === undefined ? undefined : (await import("../../report/log/reader.ts")).readTimings(timings);
  return takeShard(unitsOf(entries, dist).map((unit) => unit.tasks), shard, seconds);
}

async function modifyItems(entries: Entry[], plugins: readonly Registered[], settings: Settings): Promise<Entry[]> {
  const byNode = new Map<TestNode, Entry>(entries.map((entry) => {
    const { id, file, info: { name, line } } = entry;
    const add = (mark: TestNode["marks"][0]) => entry.addedMarks = [plainMark(mark), ...entry.addedMarks ?? []];
    return [createTestNode({ id, name, file, line, marks: marksOfEntry(entry) }, add), entry];
  }));
  let nodes = [...byNode.keys()];
  for (const plugin of plugins) {
    const returned = await callInTime(settings.timeout, plugin, "modifyItems", nodes, createConfig(settings));
    if (Array.isArray(returned) && returned.every((node) => byNode.has(node))) nodes = returned;
    if (nodes.every((node) => byNode.has(node))) continue;
    const cause = new TypeError("It may reorder and remove items, but not add any");
    throw new HookError(hookLabel(plugin, "modifyItems"), cause);
  }
  return [...new Set(nodes)].map((node) => byNode.get(node)!);
}

function isInSameOrder(some: readonly Entry[], all: readonly Entry[]): boolean {
  let at = 0;
  return some === all || some.every((entry) => (at = all.indexOf(entry, at)) >= 0);
}
