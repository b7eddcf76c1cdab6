/** A worker's side of coverage: hands over what its instrumented modules have counted. */

import type { FileCoverageData } from "istanbul-lib-coverage";
import type { Settings } from "../model/settings.ts";
import { COUNTERS, toolMaps } from "../modules/measured.ts";

/** One file's counts of statements, functions and branches, by their numbers. */
export interface FilePart extends Pick<FileCoverageData, "s" | "f" | "b"> {
  /** Relative to the root. */
  file: string;
  /** Tells two versions of one file apart. */
  hash: string;
  /** Where each of them is. Only the first time that a worker reports the file. `steps` lead to the source. */
  places?: Pick<FileCoverageData, "statementMap" | "fnMap" | "branchMap"> & { steps?: string[] };
}

type Counters = FileCoverageData & { hash: string };

const reported = new WeakSet<Counters>();

function takeFile(file: string, counters: Counters): FilePart[] {
  const { hash, s, f, b, statementMap, fnMap, branchMap } = counters;
  const isNew = !reported.has(counters);
  if (!isNew && ![s, f, b].some((counts) => Object.values(counts).flat().some(Boolean))) return [];
  reported.add(counters);
  const part = { file, hash, s: { ...s }, f: { ...f }, b: { ...b } };
  for (const key in s) s[key] = 0;
  for (const key in f) f[key] = 0;
  for (const key in b) b[key] = b[key].map(() => 0);
  return [
    isNew ? { ...part, places: { statementMap, fnMap, branchMap, steps: toolMaps.get(file) } } : part,
  ];
}

/** The counts since the last call, as JSON for `reportCoverage`. */
export function takeCoverage(settings: Settings): unknown {
  const all = settings.coverage && (globalThis as { [COUNTERS]?: Record<string, Counters> })[COUNTERS];
  return Object.entries(all ?? {}).flatMap(([file, counters]) => takeFile(file, counters));
}
