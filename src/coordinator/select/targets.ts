/** Picks the items that the arguments name. */

import { UsageError } from "../../base/errors.ts";
import { isInFolder, isUnder } from "../../base/paths.ts";
import { didYouMean } from "../../base/text.ts";
import type { Entry } from "../../model/entry.ts";
import { groupsOf } from "../../model/listing.ts";
import type { Target } from "../../model/settings.ts";

interface Picking {
  entries: readonly Entry[];
  /** The files that were collected only to find the suite of a data file. */
  searched: ReadonlySet<string>;
  /** Whether a file's items are unknown, as when it could not be collected. An id in it is then not called missing. */
  isBroken(file: string): boolean;
}

/** In the order of the arguments, and each item once. */
export function pickTargets(targets: readonly Target[], { entries, searched, isBroken }: Picking): Entry[] {
  let byFile: Map<string, Entry[]> | undefined;
  const picked = targets.map((target) => {
    const { path, name, line } = target;
    if (target.isDirectory) {
      const fileOf = ({ file, source: { request } }: Entry) => searched.has(request.file) ? file : request.file;
      return entries.filter((entry) => isInFolder(fileOf(entry), path));
    }
    const inFile = (byFile ??= indexByFile(entries)).get(path) ?? [];
    const found = name !== undefined
      ? pickName(inFile, target)
      : line !== undefined
      ? pickLine(inFile, path, line)
      : inFile;
    if (found.length > 0 || (name ?? line) === undefined || isBroken(path)) return found;
    const advice = name === undefined ? "" : didYouMean(name, inFile.map((entry) => nameWithin(entry, path)));
    const fault = name === undefined ? `no test starts at or before line ${line}` : `there is no test "${name}"`;
    throw new UsageError(`Cannot find "${target.text}": in ${path} ${fault}${advice || "; --collect-only lists them"}`);
  });
  return picked.length === 1 ? picked[0] : [...new Set(picked.flat())];
}

function indexByFile(entries: readonly Entry[]): Map<string, Entry[]> {
  const byFile = new Map<string, Entry[]>();
  const add = (file: string, entry: Entry) => byFile.get(file)?.push(entry) ?? byFile.set(file, [entry]);
  for (const entry of entries) {
    add(entry.source.request.file, entry);
    if (entry.file !== entry.source.request.file) add(entry.file, entry);
  }
  return byFile;
}

/** What follows `path::` in an argument for the item. After a suite's data file, that is just the case's name. */
function nameWithin(entry: Entry, path: string): string {
  return entry.source.request.file === path ? entry.id.slice(path.length + 2) : entry.info.name;
}

function pickName(entries: readonly Entry[], { path, name }: Target): Entry[] {
  return entries.filter((entry) => isUnder(`::${nameWithin(entry, path)}`, `::${name}`));
}

/** The test or group that starts last at or before the line. */
function pickLine(entries: readonly Entry[], path: string, line: number): Entry[] {
  const startOf = (entry: Entry): number => {
    const groups = groupsOf(entry.source.report.info, entry.info);
    const inner = groups.findLastIndex((group) => group.file);
    const around = entry.file === path ? [...groups.slice(inner + 1), entry.info] : groups.slice(0, inner);
    return Math.max(0, ...around.map((node) => node.line !== undefined && node.line <= line ? node.line : 0));
  };
  const starts = entries.map(startOf);
  const last = starts.reduce((a, b) => Math.max(a, b), 0);
  return last === 0 ? [] : entries.filter((_, index) => starts[index] === last);
}
