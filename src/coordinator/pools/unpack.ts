/** Puts the worker's code, which this program carries, where an installed runtime can load it. */

import { readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { messageOf, unlessThrows, UsageError } from "../../base/errors.ts";
import { statOf, writeAtomically } from "../../base/files.ts";
import { wallClock } from "../../base/originals.ts";
import { claimFolder, privateFolders } from "../../base/private_folder.ts";
import { BUILD } from "../../base/version.ts";
import { WORKER_CODE } from "./scratch.ts";
import { workerFiles } from "./worker_files.ts";

/** The code of another build is removed once it has not been used for so long. */
const KEPT_MILLISECONDS = 3 * 24 * 3600 * 1000;

/** Gives the path of the main module. */
export function unpackWorker(root: string): string {
  const refusals = [];
  for (const base of privateFolders(root)) {
    try {
      return join(unpackInto(join(claimFolder(base, root), WORKER_CODE, BUILD)), "main.js");
    } catch (error) {
      refusals.push(`\n  ${base}: ${messageOf(error)}`);
    }
  }
  throw new UsageError(`Cannot unpack the worker for --runtime: set TMPDIR to a writable folder${refusals.join("")}`);
}

/**
 * Each file is checked on each run, since the system may clean single files out of a temporary folder. Each appears
 * whole or not at all, so two runs may do this at once.
 */
function unpackInto(folder: string): string {
  for (const [name, source] of workerFiles()) {
    const copy = join(folder, name);
    if (statOf(copy)?.size !== statSync(source).size) writeAtomically(copy, readFileSync(source));
  }
  const seconds = wallClock() / 1000;
  utimesSync(folder, seconds, seconds);
  unlessThrows(() => removeOthers(folder));
  return folder;
}

function removeOthers(current: string): void {
  for (const name of readdirSync(dirname(current))) {
    const folder = join(dirname(current), name);
    const isStale = name !== basename(current) && wallClock() - statSync(folder).mtimeMs > KEPT_MILLISECONDS;
    if (isStale) rmSync(folder, { recursive: true, force: true });
  }
}
