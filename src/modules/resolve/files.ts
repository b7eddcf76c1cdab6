/** Finds the file that a path in an import stands for. */

import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { statOf } from "../../base/files.ts";
import { isInPackage } from "../source.ts";
import { asStrings, type Manifests, PACKAGE_JSON } from "./manifests.ts";

const SOURCE_ENDINGS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ".json"];
/** A package may ship its TypeScript beside the JavaScript that was made of it. */
const PACKAGE_ENDINGS = [".js", ".json", ".node", ".mjs", ".cjs", ".ts", ".tsx", ".jsx", ".mts", ".cts"];

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() === true;
}

function isFile(path: string): boolean {
  return statOf(path)?.isDirectory() === false;
}

function withEnding(path: string, endings = isInPackage(path) ? PACKAGE_ENDINGS : SOURCE_ENDINGS): string | undefined {
  return endings.map((ending) => path + ending).find(isFile);
}

function asFile(path: string, endings?: string[]): string | undefined {
  if (isFile(path)) return path;
  const typed = path.replace(/\.([cm]?)js(x?)$/, ".$1ts$2");
  const twin = typed === path ? undefined : [typed, typed + "x"].find(isFile);
  return twin ?? withEnding(path, endings);
}

function asFolder(manifests: Manifests, folder: string, endings?: string[]): string | undefined {
  if (!isFolder(folder)) return undefined;
  const data = manifests.in(folder, PACKAGE_JSON)?.data;
  for (const entry of asStrings([data?.main, data?.module])) {
    const found = asFile(join(folder, entry)) ?? withEnding(join(folder, entry, "index"));
    if (found) return found;
  }
  return withEnding(join(folder, "index"), endings);
}

/** A file's path with links resolved. Asking for each folder once is cheaper than asking for each file. */
export function realPath(manifests: Manifests, path: string): string {
  if (lstatSync(path).isSymbolicLink()) return realpathSync.native(path);
  const folder = dirname(path);
  return join(manifests.remember("real", folder, () => realpathSync.native(folder)), basename(path));
}

/** Tries the path itself, `.ts` for `.js`, each ending, and a folder's entry. Links are resolved. */
export function findFile(manifests: Manifests, path: string, endings?: string[]): string | undefined {
  const found = (/[\\/]$/.test(path) ? undefined : asFile(path, endings)) ?? asFolder(manifests, path, endings);
  return found && realPath(manifests, found);
}
