/** The folder that holds a run's captured output and temporary folders, and the pruning of old ones. */

import { existsSync, lstatSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { checksum } from "../../base/digest.ts";
import { unlessThrows } from "../../base/errors.ts";
import { wallClock } from "../../base/originals.ts";
import { claimFolder, privateFolders } from "../../base/private_folder.ts";

/** How many runs of a project keep the folders of their failed items, and for how long. */
const KEPT_RUNS = 3;
const KEPT_MILLISECONDS = 3 * 24 * 3600 * 1000;

/** Lies beside the folders of the runs, and holds the worker's code for installed runtimes. */
export const WORKER_CODE = "workers";

/** `name` begins with the process id. The folder is made by whoever first needs it. */
export function scratchFor(root: string, name: string): string {
  const folders = privateFolders(root);
  const base = folders.find((folder) => unlessThrows(() => claimFolder(folder, root))) ?? `${folders[0]}-${name}`;
  return join(base, `${checksum(root).slice(0, 6)}-${name}`);
}

/** Nothing here may fail the run: what cannot be removed is tried again by a later one. */
export function tidyScratch(scratch: string, keepFolders: boolean): void {
  if (!existsSync(scratch)) return;
  remove(keepFolders ? join(scratch, "output") : scratch);
  if (keepFolders) unlessThrows(() => removeEmptyFolders(scratch));
  unlessThrows(() => prune(dirname(scratch), basename(scratch)));
}

/** The workers' folders, and then the run's own. `rmdir` refuses any that holds something. */
function removeEmptyFolders(scratch: string): void {
  for (const name of [...readdirSync(scratch), ""]) unlessThrows(() => rmdirSync(join(scratch, name)));
}

function prune(base: string, current: string): void {
  const [project] = current.split("-");
  const runs = readdirSync(base)
    .filter((name) => name === current || (name !== WORKER_CODE && !isAlive(Number(name.split("-")[1]))))
    .map((name) => ({ name, time: lstatSync(join(base, name), { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.time - a.time);
  const surplus = runs.filter(({ name }) => name.startsWith(`${project}-`)).slice(KEPT_RUNS);
  for (const { name } of [...surplus, ...runs.filter(({ time }) => wallClock() - time > KEPT_MILLISECONDS)]) {
    if (name !== current) remove(join(base, name));
  }
}

function isAlive(pid: number): boolean {
  return unlessThrows(() => process.kill(pid, 0)) === true;
}

function remove(path: string): void {
  unlessThrows(() => rmSync(path, { recursive: true, force: true }));
}
