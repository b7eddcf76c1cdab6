/** Which files coverage measures, and where they count. */

import { basename, resolve } from "node:path";
import { isWithin, relativeId } from "../base/paths.ts";
import type { Project } from "../model/project.ts";
import type { Settings } from "../model/settings.ts";
import { picomatch } from "./libraries.ts";
import { pathMatcher } from "./path_patterns.ts";
import { framePath } from "./positions.ts";
import { hasTestName, isScript } from "./source.ts";

const COMPONENT = /\.(vue|svelte)$/;

/** A file counts if any project that holds it wants it measured, and none takes it for a test or a set-up file. */
function byProjects(all: Project[]): (path: string) => boolean {
  const projects = all.filter(({ isLeftOut }) => !isLeftOut).map((project) => {
    const { root, coverageRoot = root, coverageInclude = [], coverageExclude = [], include, runner } = project;
    const isIncluded = pathMatcher(coverageRoot, coverageInclude, { takesFolders: true });
    const isExcluded = pathMatcher(coverageRoot, coverageExclude, { takesFolders: true });
    const isTest = pathMatcher(root, include, { dot: runner !== "mocha" });
    const supports = [project.setUpFiles, project.globalSetUp, project.globalTeardown].flat();
    return {
      holds: (path: string) => isWithin(coverageRoot, path),
      wants: (path: string) => (coverageInclude.length === 0 || isIncluded(path)) && !isExcluded(path),
      owns: (path: string) => isTest(path) || supports.includes(path) || /[\\/]__mocks__[\\/]/.test(path),
    };
  });
  return (path) => {
    const holders = projects.filter(({ holds }) => holds(path));
    return (holders.length === 0 || holders.some(({ wants }) => wants(path))) &&
      !holders.some(({ owns }) => owns(path));
  };
}

/** Scripts in the folders of `--cov`, less tests, conftest files, declarations, packages and what is hidden below them. */
export function measuredFiles(settings: Settings): (path: string) => boolean {
  const folders = settings.coverage!.folders.map((folder) => resolve(settings.root, folder));
  const matchesFiles = settings.files && picomatch()(settings.files, { dot: true });
  // A module that the command line names is a test module, unless it is named for its doctests.
  const named = new Set(settings.doctest ? [] : settings.targets.map((target) => resolve(settings.root, target.path)));
  const isWanted = byProjects(settings.projects);
  return (path) => {
    if (!isWanted(path) || settings.configFiles.includes(relativeId(settings.root, path))) return false;
    if (named.has(path) || framePath(path) !== path) return false;
    if (!(isScript(path) || COMPONENT.test(path)) || hasTestName(path) || /\.d\.[cm]?ts$/.test(path)) return false;
    if (matchesFiles?.(relativeId(settings.root, path)) || matchesFiles?.(basename(path))) return false;
    // The scripts of the HTML report lie there.
    if (isWithin(resolve(settings.root, "coverage"), path)) return false;
    return folders.some((folder) =>
      isWithin(folder, path) && !/(^|\/)(\.|node_modules\/)/.test(relativeId(folder, path))
    );
  };
}

/** The global in which measured modules count, by their paths from the root. Not `__coverage__`: that may be in use. */
export const COUNTERS = "__runner_coverage__";

/** By the same paths: the maps that lead back to the source, for modules that the project's tools have changed. */
export const toolMaps: Map<string, string[]> = new Map();
