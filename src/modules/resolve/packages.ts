/** Resolves packages as Node does: `node_modules`, `exports`, `imports` and a package's own name. */

import { dirname, join } from "node:path";
import { unlessThrows } from "../../base/errors.ts";
import { packageExports } from "../libraries.ts";
import { findFile, isFolder } from "./files.ts";
import { type Json, type Manifests, PACKAGE_JSON } from "./manifests.ts";

export type ImportKind = "import" | "require";

/** How a module is asked for, which chooses among the `exports` of a package. */
export interface Conditions {
  kind: ImportKind;
  /** Those that hold beside `default` and that kind. */
  names?: readonly string[];
}

/** The folder from which a package is looked for, and how. */
export interface Lookup {
  manifests: Manifests;
  folder: string;
  conditions: Conditions;
}

/** `@scope/name/lib/a.js` is the package `@scope/name` and the entry `./lib/a.js`. */
export function splitPackage(specifier: string): { name: string; entry: string } {
  const name = /^(?:@[^/]*\/)?[^/]*/.exec(specifier)![0];
  return { name, entry: "." + specifier.slice(name.length) };
}

function targetsOf(
  field: "exports" | "imports",
  data: Json,
  entry: string,
  { kind, names = ["node"] }: Conditions,
): string[] {
  const options = { unsafe: true, conditions: [kind, ...names] };
  // The library throws when nothing matches.
  return unlessThrows(() => packageExports()[field]({ name: "", ...data }, entry, options)) ?? [];
}

/** The file behind one entry of the package in the folder. `data` is its package.json or deno.json. */
export function findEntry({ manifests, folder, conditions }: Lookup, data: Json, entry: string): string | undefined {
  const targets = data.exports ? targetsOf("exports", data, entry, conditions) : [entry === "." ? "./" : entry];
  for (const target of targets) {
    const found = findFile(manifests, join(folder, target));
    if (found) return found;
  }
}

/** The folders in which a package may be installed, nearest first. */
export function* installedFolders(name: string, from: string): Generator<string> {
  yield join(from, "node_modules", name);
  if (dirname(from) !== from) yield* installedFolders(name, dirname(from));
}

export function findInPackage(lookup: Lookup, specifier: string): string | undefined {
  const { name, entry } = splitPackage(specifier);
  const own = lookup.manifests.nearest(lookup.folder, PACKAGE_JSON);
  const isOwnName = own?.data.name === name && Boolean(own.data.exports);
  const fromOwn = isOwnName && findEntry({ ...lookup, folder: own.folder }, own.data, entry);
  if (fromOwn) return fromOwn;
  for (const folder of installedFolders(name, lookup.folder)) {
    if (!isFolder(folder)) continue;
    const found = findEntry({ ...lookup, folder }, lookup.manifests.in(folder, PACKAGE_JSON)?.data ?? {}, entry);
    if (found) return found;
  }
}

/** What `#name` stands for: an absolute path or another package. */
export function privateImport({ manifests, folder, conditions }: Lookup, specifier: string): string | undefined {
  const own = manifests.nearest(folder, PACKAGE_JSON);
  const [target] = own ? targetsOf("imports", own.data, specifier, conditions) : [];
  return target?.startsWith(".") ? join(own!.folder, target) : target;
}
