/** What collection found beside items: files that are broken, and things that would otherwise never run in silence. */

import { join } from "node:path";
import { statOf } from "../../base/files.ts";
import { toJson } from "../../base/originals.ts";
import { governs, isInFolder, isUnder, isWithin, relativeId } from "../../base/paths.ts";
import { didYouMean } from "../../base/text.ts";
import { type CollectedFile, entriesOf } from "../../model/entry.ts";
import type { Failure, ItemResult, Warning } from "../../model/events.ts";
import type { Project } from "../../model/project.ts";
import type { Settings } from "../../model/settings.ts";
import { DEFAULT_NAMES } from "../../modules/source.ts";
import { type Discovery, isSearch } from "./discovery.ts";
import type { CoordinatorPlugins } from "./plugins.ts";

/** A data file that a suite reads is the suite's, even if it has a `[cmd]` section. */
export function withoutClaimed(files: readonly CollectedFile[]): CollectedFile[] {
  const claimed = new Set(files.flatMap(({ report }) => report.dataFiles ?? []));
  return files.filter(({ request }) => request.isModule || !claimed.has(request.file));
}

/** One result for each thing that could not be collected, however many workers came across it. */
export async function brokenParts(
  files: readonly CollectedFile[],
  discovery: Discovery,
  plugins: CoordinatorPlugins,
  settings: Settings,
): Promise<ItemResult[]> {
  const claimed = new Set(files.flatMap(({ report }) => report.dataFiles ?? []));
  const isSearchOver = discovery.dataFiles.every((file) => claimed.has(file));
  const results = new Map<string, ItemResult>();
  for (const { request, report, worker } of files) {
    for (const result of report.results ?? []) {
      const isIrrelevant = isSearch(request) && isSearchOver && !discovery.dataFiles.includes(result.file);
      // A file may skip itself in one project, and fail to load in another.
      const isNews = !results.has(result.id) || results.get(result.id)!.outcome === "skipped";
      if (!isIrrelevant && isNews) results.set(result.id, { ...result, worker });
    }
  }
  const addError = (file: string, failures: Failure[]) => {
    const { message } = failures[0];
    results.set(file, { outcome: "error", duration: 0, worker: "main", id: file, file, message, failures });
  };
  for (const { folder, reason } of discovery.unreadable) {
    const message = `Cannot read the folder: ${reason}; mend its permissions, or leave it out with --ignore`;
    addError(folder, [{ phase: "collect", message, file: folder }]);
  }
  for (const [file, thrown] of plugins.broken) {
    if (results.has(file) || !files.some(({ request }) => governs(file, request.file))) continue;
    const { describe } = await import("../../worker/failures/describe.ts");
    addError(file, await describe(thrown, { settings, phase: "collect" }));
  }
  return [...results.values()].filter(({ id }) => !settings.deselect.some((prefix) => isUnder(id, prefix)));
}

/** The script of a package has a runner that would find nothing, as when its tests have yet to be built. */
function emptyProjects(files: readonly CollectedFile[], { projects, root, files: ownPatterns }: Settings): Warning[] {
  const callOf = ({ runner, cwd }: Project) => `${runner} ${cwd}`;
  const used = new Set(
    files.flatMap(({ request }) => request.project === undefined ? [] : callOf(projects[request.project])),
  );
  const isEmpty = (project: Project) =>
    !used.has(callOf(project)) && !project.isLeftOut && !project.passesWithoutTests && isWithin(root, project.cwd!);
  const isWorthSaying = projects.length > 1 && !ownPatterns;
  return (isWorthSaying ? projects.filter(isEmpty) : []).map((project) => ({
    message: `the project "${project.name}" has no test file that matches ${patternsOf(project)}`,
  }));
}

function patternsOf({ include }: Project): string {
  return include.map((pattern) => typeof pattern === "string" ? pattern : `/${pattern.source}/`).join(", ");
}

/** One that names a file outside this run is not idle: it may stand in `addopts`, for a full run. */
function idleDeselections(files: readonly CollectedFile[], { deselect, root }: Settings): Warning[] {
  return deselect.flatMap((prefix) => {
    const [path] = prefix.split("::");
    const concerned = files.filter(({ request }) => request.file === path);
    const isUnknown = concerned.length === 0 || concerned.some(({ request, report }) => request.only ?? report.results);
    const ids = concerned.flatMap(entriesOf).map(({ id }) => id);
    const isIdle = isUnknown ? !statOf(join(root, path)) : prefix !== path && !ids.some((id) => isUnder(id, prefix));
    return isIdle ? { message: `--deselect "${prefix}" matches no test${didYouMean(prefix, ids)}` } : [];
  });
}

function nothingFound({ root, cwd, targets, files, projects, coverage }: Settings): string {
  const places = targets.map(({ path }) => `"${relativeId(cwd, join(root, path)) || "."}"`).join(", ");
  const ofProjects = (files ? [] : projects).filter(({ isLeftOut }) => !isLeftOut).map((project) =>
    `\n  for ${project.name || project.runner}: ${patternsOf(project)}`
  );
  const own = `${projects.length > 0 && !files ? "\n  for tests of its own: " : " "}${
    (files ?? DEFAULT_NAMES).join(", ")
  }`;
  const way = 'Name the files on the command line, or set "files" in runner.json to other patterns.';
  const text = targets[0]?.text ?? ".";
  const ofCoverage = coverage && text !== "." ? `\n  To measure the coverage of a folder, write --cov=${text}.` : "";
  return `found no test file in ${places}, by these patterns:${ofProjects.join("")}${own}\n  ${way}${ofCoverage}`;
}

export function warningsOf(
  files: readonly CollectedFile[],
  settings: Settings,
  isNarrowed: boolean,
): Warning[] {
  const { targets, testpaths, configWarnings } = settings;
  const ofFiles = files.flatMap(({ request, report }) => isSearch(request) ? [] : report.warnings ?? []);
  // A file that runs in several projects says the same in each.
  const warnings = [...new Map([...configWarnings, ...ofFiles].map((warning) => [toJson(warning), warning])).values()];
  const hasFound = files.some(({ request, report }) =>
    request.named || report.info.kind !== "File" || report.info.items.length > 0 || report.results
  );
  if (!hasFound && !isNarrowed) warnings.push({ message: nothingFound(settings) });
  if (!isNarrowed) warnings.push(...idleDeselections(files, settings));
  // A module that could not be loaded may hold the suite.
  if (files.some(({ request, report }) => request.isModule && report.results?.some(({ id }) => !id.includes("::")))) {
    return warnings;
  }
  const isFullRun = !isNarrowed &&
    testpaths.every((testpath) =>
      targets.some(({ path, isDirectory }) => isDirectory ? isInFolder(testpath, path) : path === testpath)
    );
  if (isFullRun && hasFound) warnings.push(...emptyProjects(files, settings));
  for (const { request: { file, named }, report } of files) {
    if (report.info.kind !== "File" || report.info.items.length > 0 || report.results) continue;
    if (file.endsWith(".test") && (named || isFullRun)) {
      warnings.push({
        file,
        message: 'nothing runs this file; give it a [cmd] section, or name it in the "files" of a DataSuite',
      });
    } else if (named) warnings.push({ file, message: "nothing collects tests from this file" });
  }
  return warnings;
}
