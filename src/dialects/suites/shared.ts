/**
 * What modules other than the collected file register as they load. Such a module is evaluated once on a worker, but
 * other runners evaluate it for each test file, so its tests and hooks go to every file that imports it.
 */

import { basename, dirname } from "node:path";
import { isWithin } from "../../base/paths.ts";
import { installedLoader } from "../../load/mod.ts";
import { scanImports } from "../../load/scan.ts";
import { isInPackage, isScript } from "../../load/source.ts";
import type { Entry, Hook } from "./tree.ts";

/** Of set-up files and plugins. */
export const globalHooks: Hook[] = [];
/** By module, or by package. */
const registered = new Map<string, Entry[]>();
const imports = new Map<string, string[]>();

/** A package counts as one module, as its files are not searched. */
export function unitOf(path: string): string {
  return /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? path;
}

export function share(unit: string, entries: Entry[]): void {
  registered.set(unit, entries);
}

export function shareOne(unit: string, entry: Entry): void {
  registered.set(unit, [...registered.get(unit) ?? [], entry]);
}

/** What a test file gets from modules that were loaded before it. `fresh` has those that it has loaded itself. */
export function sharedWith(path: string, fresh: { has(unit: string): boolean }): Entry[] {
  if (registered.size === 0) return globalHooks;
  const conftests = [...registered.keys()].filter((unit) =>
    basename(unit).startsWith("conftest.") && isWithin(dirname(unit), path)
  );
  const units = new Set([...conftests, ...importedBy(path, new Set())]);
  return [...globalHooks, ...[...units].flatMap((unit) => fresh.has(unit) ? [] : registered.get(unit) ?? [])];
}

export function isImportedBy(module: string, importer: string): boolean {
  return importedBy(importer, new Set()).includes(module);
}

/** In the order of evaluation, ending with the module itself. */
function importedBy(path: string, seen: Set<string>): string[] {
  if (seen.has(path)) return [];
  seen.add(path);
  if (isInPackage(path)) return [unitOf(path)];
  return [...importsOf(path).flatMap((imported) => importedBy(imported, seen)), path];
}

function importsOf(path: string): string[] {
  if (!imports.has(path)) {
    const loader = installedLoader();
    const text = loader.textOf(path).replace(/^(?:import|export) type\b[^;]*?\bfrom\b/gm, "");
    // A depth of 0 leaves out the interceptors, such as module mocks.
    const found = scanImports(text).map((specifier) => loader.resolve(specifier, path, "import", 0));
    imports.set(path, found.flatMap((each) => each.type === "file" && isScript(each.path) ? each.path : []));
  }
  return imports.get(path)!;
}
