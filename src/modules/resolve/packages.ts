/** Resolves packages as Node does: `node_modules`, `exports`, `imports` and a package's own name. */

import { dirname, join } from "node:path";
import { unlessThrows } from "../../base/errors.ts";
import { packageExports } from "../libraries.ts";
import { findFile, isFolder } from "./files.ts";
import { type Json, type Manifest, type Manifests, PACKAGE_JSON } from "./manifests.ts";

export type ImportKind = "import" | "require";

/** How a module is asked for, which chooses among the `exports` of a package. */
export interface Conditions {
  kind: ImportKind;
  /** `bun` or `deno`, if that condition holds too. */
  host?: string;
}

/** `@scope/name/lib/a.js` is the package `@scope/name` and the entry `./lib/a.js`. */
export function splitPackage(specifier: string): { name: string; entry: string } {
  const name = /^(?:@[^/]*\/)?[^/]*/.exec(specifier)![0];
  return { name, entry: "." + specifier.slice(name.length) };
}

function targetsOf(field: "exports" | "imports", data: Json, entry: string, { kind, host }: Conditions): string[] {
  const options = { require: kind === "require", conditions: host ? [host] : [] };
  // The library throws when nothing matches.
  return unlessThrows(() => packageExports()[field]({ name: "", ...data }, entry, options)) ?? [];
}

/** The file behind one entry of a package, which is described by its package.json or deno.json. */
export function findEntry(
  manifests: Manifests,
  { folder, data }: Pick<Manifest, "folder" | "data">,
  entry: string,
  conditions: Conditions,
): string | undefined {
  const targets = data.exports ? targetsOf("exports", data, entry, conditions) : [entry === "." ? "./" : entry];
  for (const target of targets) {
    const found = findFile(manifests, join(folder, target));
    if (found) return found;
  }
}

/** Calls `visit` with each installed copy of a package, nearest first, until it gives something. */
export function searchInstalled<T>(
  name: string,
  from: string,
  visit: (folder: string) => T | undefined,
): T | undefined {
  for (let folder = from;; folder = dirname(folder)) {
    const found = visit(join(folder, "node_modules", name));
    if (found !== undefined || dirname(folder) === folder) return found;
  }
}

export function findInPackage(
  manifests: Manifests,
  specifier: string,
  from: string,
  conditions: Conditions,
): string | undefined {
  const { name, entry } = splitPackage(specifier);
  const own = manifests.nearest(from, PACKAGE_JSON);
  const fromOwn = own?.data.name === name && own.data.exports
    ? findEntry(manifests, own, entry, conditions)
    : undefined;
  return fromOwn ?? searchInstalled(name, from, (folder) => {
    if (!isFolder(folder)) return undefined;
    return findEntry(manifests, manifests.in(folder, PACKAGE_JSON) ?? { folder, data: {} }, entry, conditions);
  });
}

/** What `#name` stands for: an absolute path or another package. */
export function privateImport(
  manifests: Manifests,
  specifier: string,
  from: string,
  conditions: Conditions,
): string | undefined {
  const own = manifests.nearest(from, PACKAGE_JSON);
  const [target] = own ? targetsOf("imports", own.data, specifier, conditions) : [];
  return target?.startsWith(".") ? join(own!.folder, target) : target;
}
