/** Finds the place in the user's source from which the runner was called. */

import { dirname, isAbsolute } from "node:path";
import { isWithin } from "../base/paths.ts";
import { framePath, sourcePosition } from "../load/positions.ts";
import { isInPackage } from "../load/source.ts";

const OWN_FOLDER = dirname(framePath(import.meta.url)).replace(/[\\/]dialects$/, "");

export function callerOf(site: Error): { path: string; line: number; column: number } | undefined {
  for (
    const [, file, line, column] of (site.stack ?? "").matchAll(/^\s+at (?:async )?(?:.*? \()?(.+):(\d+):(\d+)\)?$/gm)
  ) {
    const path = framePath(file);
    if (!isAbsolute(path) || isWithin(OWN_FOLDER, path) || isInPackage(path)) continue;
    return { path, ...sourcePosition(file, Number(line), Number(column)) };
  }
}
