/** Sums the workers' counts, and adds the files that no test loaded. */

import { lstatSync } from "node:fs";
import { join, resolve } from "node:path";
import { relativeId } from "../base/paths.ts";
import { Walker } from "../filters/walk.ts";
import type { Warning } from "../model/events.ts";
import type { Settings } from "../model/settings.ts";
import { Cache } from "../modules/cache.ts";
import { measuredFiles } from "../modules/measured.ts";
import { isScript, readSource, syntaxOf } from "../modules/source.ts";
import type { FilePart } from "./mod.ts";
import { inSource, withoutIgnored } from "./places.ts";
import istanbul, { type CoverageMap, type FileCoverageData } from "istanbul-lib-coverage";

const instrumenter = (): typeof import("../modules/transform/instrument.ts") =>
  require("../modules/transform/instrument.ts");

/** One sum for each version of each file. Those whose places never arrived are left out. */
export function sumParts(root: string, parts: FilePart[]): FileCoverageData[] {
  const versions = Map.groupBy(parts, ({ file, hash }) => `${hash} ${file}`);
  return [...versions.values()].flatMap((version) => {
    const described = version.find((part) => part.places)?.places;
    if (!described) return [];
    const { steps, ...places } = described;
    const sum: FileCoverageData = { ...places, path: resolve(root, version[0].file), s: {}, f: {}, b: {} };
    for (const { s, f, b } of version) {
      for (const key in s) sum.s[key] = (sum.s[key] ?? 0) + s[key];
      for (const key in f) sum.f[key] = (sum.f[key] ?? 0) + f[key];
      for (const key in b) sum.b[key] = b[key].map((count, i) => (sum.b[key]?.[i] ?? 0) + count);
    }
    return [steps ? inSource(sum, steps) : sum];
  });
}

/** Found by the walk that finds tests, so that what it skips, such as a build's output, is skipped here too. */
function sourceFiles(settings: Settings): string[] {
  const folders = settings.coverage!.folders.map((path) => ({ path, isDirectory: true }));
  const paths = new Walker(settings).walk(folders).files.map((file) => join(settings.root, file));
  return paths.filter(measuredFiles(settings)).filter((path) => !lstatSync(path).isSymbolicLink());
}

function unloadedCoverage(cache: Cache, path: string): FileCoverageData | "ignored" | "broken" {
  try {
    const code = readSource(path);
    const findPlaces = () => instrumenter().instrument({ code, syntax: syntaxOf(path), maps: [] }, path).places;
    return cache.get(`places ${path}`, code, findPlaces);
  } catch {
    return "broken";
  }
}

export function mergeCoverage(settings: Settings, parts: FilePart[], warn: (warning: Warning) => void): CoverageMap {
  const map = istanbul.createCoverageMap();
  function add(whole: FileCoverageData): void {
    const file = withoutIgnored(whole);
    // A file of types alone has nothing to cover.
    if (Object.keys({ ...file.s, ...file.f }).length > 0) map.addFileCoverage(file);
  }
  // Under `-n 0`, a plugin may have had files instrumented before the projects were known.
  const isMeasured = measuredFiles(settings);
  const loaded = sumParts(settings.root, parts).filter(({ path }) => isMeasured(path));
  loaded.forEach(add);
  const seen = new Set(loaded.map((file) => file.path));
  const cache = new Cache(settings.root);
  for (const path of sourceFiles(settings)) {
    // What a component holds is known only once a test has had it compiled.
    if (seen.has(path) || !isScript(path)) continue;
    const file = unloadedCoverage(cache, path);
    if (typeof file === "object") add(file);
    if (file === "broken") {
      warn({ message: "Left out of coverage, as it cannot be parsed", file: relativeId(settings.root, path) });
    }
  }
  return map;
}
