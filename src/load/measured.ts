/** Which files coverage measures. */

import { basename, resolve } from "node:path";
import { isWithin, relativeId } from "../base/paths.ts";
import type { Settings } from "../model/settings.ts";
import { libraries } from "./lazy.ts";
import { hasTestName, isScript } from "./source.ts";

/** The absolute folders, or single files, that `--cov` names. */
export function measuredFolders({ root, coverage }: Settings): string[] {
  return coverage?.folders.length ? coverage.folders.map((folder) => resolve(root, folder)) : [root];
}

/** Scripts in those folders, less tests, conftest files, declarations, packages and what is hidden below them. */
export function measuredFiles(settings: Settings): (path: string) => boolean {
  const folders = measuredFolders(settings);
  const matchesFiles = settings.files && libraries().picomatch(settings.files, { dot: true });
  return (path) => {
    if (!isScript(path) || hasTestName(path) || /\.d\.[cm]?ts$/.test(path)) return false;
    if (matchesFiles?.(relativeId(settings.root, path)) || matchesFiles?.(basename(path))) return false;
    return folders.some((folder) =>
      isWithin(folder, path) && !/(^|\/)(\.|node_modules\/)/.test(relativeId(folder, path))
    );
  };
}
