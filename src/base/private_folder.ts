/** Finds a folder that only this user can write to, for files that do not belong to the project. */

import { accessSync, constants, lstatSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { stateFolder } from "./files.ts";

// Read before a test can have changed them.
const { TMPDIR, TMP, TEMP, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
const user = process.getuid?.();
const cwd = process.cwd();

/** The places to try, best first: in the temporary folder, in the user's cache, and in the project if there is one. */
export function privateFolders(root?: string): string[] {
  const cache = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, ".cache"));
  const folders = [resolve(cwd, TMPDIR || TMP || TEMP || "/tmp", `runner-${user ?? "user"}`)];
  if (cache) folders.push(resolve(cwd, cache, "runner"));
  if (root) folders.push(join(root, ".runner", "tmp"));
  return folders;
}

/** Makes the folder if need be, and gives it. Throws if it cannot be written to, or if another user has taken its name. */
export function claimFolder(folder: string, root?: string): string {
  if (root && folder === join(root, ".runner", "tmp")) stateFolder(root);
  if (!lstatSync(folder, { throwIfNoEntry: false })) mkdirSync(folder, { recursive: true, mode: 0o700 });
  const found = lstatSync(folder);
  if (!found.isDirectory() || (user !== undefined && found.uid !== user)) throw new Error("it belongs to another user");
  accessSync(folder, constants.W_OK);
  return folder;
}
