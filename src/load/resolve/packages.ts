/** Resolves packages as Node does: `node_modules`, `exports`, `imports` and a package's own name. */

import { dirname, join } from "node:path";
import { moduleHost } from "../../host/modules.ts";
import type { ImportKind } from "../../host/modules_types.ts";
import { libraries } from "../lazy.ts";
import { findFile, isFolder } from "./files.ts";
import { type Json, type Manifest, type Manifests, PACKAGE_JSON } from "./manifests.ts";

/** `@scope/name/lib/a.js` is the package `@scope/name` and the entry `./lib/a.js`. */
export function splitPackage(specifier: string): { name: string; entry: string } {
  const name = /^(?:@[^/]*\/)?[^/]*/.exec(specifier)![0];
  return { name, entry: "." + specifier.slice(name.length) };
}

function targetsOf(field: "exports" | "imports", data: Json, entry: string, kind: ImportKind): string[] {
  const { packageExports, packageImports } = libraries();
  const options = { require: kind === "require", conditions: [moduleHost.name] };
  try {
    return (field === "exports" ? packageExports : packageImports)({ name: "", ...data }, entry, options) ?? [];
  } catch {
    // The library throws when nothing matches.
    return [];
  }
}

/** The file behind one entry of a package, which is described by its package.json or deno.json. */
export function findEntry(
  manifests: Manifests,
  { folder, data }: Pick<Manifest, "folder" | "data">,
  entry: string,
  kind: ImportKind,
): string | undefined {
  const targets = data.exports ? targetsOf("exports", data, entry, kind) : [entry === "." ? "./" : entry];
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
  kind: ImportKind,
): string | undefined {
  const { name, entry } = splitPackage(specifier);
  const own = manifests.nearest(from, PACKAGE_JSON);
  const fromOwn = own?.data.name === name && own.data.exports ? findEntry(manifests, own, entry, kind) : undefined;
  return fromOwn ?? searchInstalled(name, from, (folder) => {
    if (!isFolder(folder)) return undefined;
    return findEntry(manifests, manifests.in(folder, PACKAGE_JSON) ?? { folder, data: {} }, entry, kind);
  });
}

/** What `#name` stands for: an absolute path or another package. */
export function privateImport(
  manifests: Manifests,
  specifier: string,
  from: string,
  kind: ImportKind,
): string | undefined {
  const own = manifests.nearest(from, PACKAGE_JSON);
  const [target] = own ? targetsOf("imports", own.data, specifier, kind) : [];
  return target?.startsWith(".") ? join(own!.folder, target) : target;
}
