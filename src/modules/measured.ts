/** Which files coverage measures, and where they count. */

import { basename, resolve } from "node:path";
import { isWithin, relativeId } from "../base/paths.ts";
import type { Settings } from "../model/settings.ts";
import { picomatch } from "./libraries.ts";
import { framePath } from "./positions.ts";
import { hasTestName, isScript } from "./source.ts";

/** Scripts in the folders of `--cov`, less tests, conftest files, declarations, packages and what is hidden below them. */
export function measuredFiles(settings: Settings): (path: string) => boolean {
  const folders = settings.coverage!.folders.map((folder) => resolve(settings.root, folder));
  const matchesFiles = settings.files && picomatch()(settings.files, { dot: true });
  // A module that the command line names is a test module, unless it is named for its doctests.
  const named = new Set(settings.doctest ? [] : settings.targets.map((target) => resolve(settings.root, target.path)));
  return (path) => {
    if (named.has(path) || framePath(path) !== path) return false;
    if (!isScript(path) || hasTestName(path) || /\.d\.[cm]?ts$/.test(path)) return false;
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
