/** Looks at the project afresh, for what can change in it. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { isSource } from "../../filters/files.ts";
import { Walker } from "../../filters/walk.ts";
import type { Settings } from "../../model/settings.ts";
import type { Project } from "./impact.ts";

/** All of the root, since tests depend on files outside the folders that they lie in. */
export function lookAt(settings: Settings): Project & { folders: string[] } {
  const walker = new Walker(settings);
  const targets = settings.targets.filter(({ path }) => existsSync(join(settings.root, path)));
  const asked = walker.walk(targets);
  const everything = walker.walk([{ path: "", isDirectory: true }]);
  const named = targets.filter(({ isDirectory }) => !isDirectory).map(({ path }) => path);
  // A data file that was asked for may belong to a suite anywhere.
  const candidates = asked.files.every((file) => !walker.isTestModule(file)) && !named.some(isSource)
    ? everything.files
    : asked.files;
  return {
    files: [...new Set([...everything.files, ...asked.files])],
    folders: everything.folders,
    conftests: everything.conftests,
    modules: candidates.filter((file) => walker.isTestModule(file) || (named.includes(file) && isSource(file))),
  };
}
