/** Finds the root, and says where paths lie in it. */

import { existsSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { unlessThrows } from "../base/errors.ts";
import { statOf } from "../base/files.ts";
import { isWithin, relativeId } from "../base/paths.ts";

/** The files that make a folder a root, in the order in which they are searched for configuration. */
export const ROOT_FILES: readonly string[] = ["runner.json", "deno.json", "deno.jsonc", "package.json"];

/** As `resolve`, but finds a name whose accents are composed the other way, as text from macOS often has them. */
export function resolveWritten(base: string, text: string): string {
  if (!/[^ -~]/.test(text)) return resolve(base, text);
  const paths = [text, text.normalize("NFC"), text.normalize("NFD")].map((spelling) => resolve(base, spelling));
  return paths.find(statOf) ?? paths[0];
}

/** The folders at or above one that could be a root, nearest first. */
export function* rootsAbove(folder: string): Generator<string, undefined> {
  for (let at = folder, below = ""; at !== below; below = at, at = dirname(at)) {
    if (ROOT_FILES.some((name) => existsSync(join(at, name)))) yield at;
  }
}

/** The runner whose configuration a file is, by its name, as in `vitest.e2e.config.ts` or `jest-e2e.json`. */
export function runnerOfFile(path: string): "vitest" | "jest" | "mocha" | undefined {
  const name = basename(path);
  if (/^vite(st)?\b/.test(name)) return "vitest";
  if (/^jest\b/.test(name)) return "jest";
  return /^\.?mocharc/.test(name) ? "mocha" : undefined;
}

/** A quick look that saves loading the readers of other runners' configuration where they would find nothing. */
export function mayHaveForeignConfig(root: string): boolean {
  const names = unlessThrows(() => readdirSync(root)) ?? [];
  return names.some((name) =>
    /^(package\.json|deno\.jsonc?|bunfig\.toml|pnpm-workspace|\.mocharc|(vitest|jest)\.)/.test(name)
  );
}

export class Root {
  /** With links resolved. */
  readonly path: string;
  readonly #asReached: string;

  constructor(folder: string) {
    this.path = realpathSync(folder);
    this.#asReached = folder;
  }

  /** The root for these folders: the nearest one above them all, or else the working directory. */
  static find(folders: readonly string[], cwd: string): Root {
    let common = folders[0] ?? cwd;
    for (const folder of folders) {
      while (!isWithin(common, folder) && dirname(common) !== common) common = dirname(common);
    }
    return new Root(rootsAbove(common).next().value ?? cwd);
  }

  /** An absolute path as ids spell it. Links below the root keep their names, as they do in the walk. */
  idOf(path: string): string {
    for (const root of [this.path, this.#asReached]) if (isWithin(root, path)) return relativeId(root, path);
    return relativeId(this.path, existsSync(path) ? realpathSync(path) : path);
  }
}
