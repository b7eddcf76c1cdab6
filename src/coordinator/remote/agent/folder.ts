/** Decides where the project is on an agent's machine. */

import { existsSync, mkdirSync, readdirSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { stateFolder } from "../../../base/files.ts";
import { type ProjectLocation, Refusal } from "../messages.ts";

/** In `.runner/`. It marks a folder in which `--rsync` may overwrite and delete. */
const COPY_MARK = "copy";

/** Gives the real path of the root. `own` is the folder in which the agent was started. */
export function locate({ root, cwd, folder, copyName }: ProjectLocation, own: string): string {
  const named = folder && resolve(own, folder.replace(/^~(?=$|[\\/])/, homedir));
  if (copyName) return claim(named ?? join(homedir(), ".cache", "runner", "projects", copyName));
  // An agent that starts where the coordinator did shares its files, and the root may lie above that folder.
  const path = named ?? (own === cwd ? root : own);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return realpathSync(path);
  throw new Refusal(`it has no folder "${path}"; name the project's root with //chdir=DIR, or copy it with --rsync`);
}

function claim(path: string): string {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  if (!existsSync(join(path, ".runner", COPY_MARK)) && readdirSync(path).some((name) => name !== ".runner")) {
    throw new Refusal(
      `"${path}" holds files that --rsync did not put there, and would overwrite or delete; name a new or empty folder`,
    );
  }
  writeFileSync(join(stateFolder(path), COPY_MARK), "This folder is a copy, which runner --rsync overwrites.\n");
  return realpathSync(path);
}
