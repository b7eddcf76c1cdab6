/** Which of the project's files a module imports, found without running anything. */

import { existsSync } from "node:fs";
import { dirname, resolve as resolvePath } from "node:path";
import type { Settings } from "../model/settings.ts";
import { Cache } from "./cache.ts";
import { analysis } from "./lazy.ts";
import type { Reference } from "./references.ts";
import { Manifests } from "./resolve/manifests.ts";
import { resolve } from "./resolve/mod.ts";
import { isInPackage, isScript, readSource, syntaxOf } from "./source.ts";

export interface Imports {
  /** Absolute, with links resolved. Not those in `node_modules`, nor those that are marked as needed for types only. */
  files: string[];
  /** There may be others: an import is computed or leads nowhere, or the module cannot be read or parsed. */
  uncertain: boolean;
}

/** Ways of importing whose specifiers are not seen. */
const HIDDEN_IMPORTS = /\bimport\.meta\.glob\b|(?<!\brequire\s*=\s*(?:\w+\.)?)\bcreateRequire\s*\(/;
/** A worker's script, or data that lies beside the code. */
const NEIGHBOURS = /\bnew URL\(\s*["'](\.[^"'\n]+\.\w+)["']\s*,\s*import\.meta\.url/g;

let shared: Manifests | undefined;

/** Calls in a row share what they read of the configuration. After any `await`, a watcher sees it anew. */
function currentManifests(): Manifests {
  if (!shared) queueMicrotask(() => shared = undefined);
  return shared ??= new Manifests();
}

function isDeclarationFile(specifier: string, importer: string): boolean {
  const stem = resolvePath(dirname(importer), specifier).replace(/\.js$/, "");
  return existsSync(`${stem}.d.ts`) || existsSync(resolvePath(stem, "index.d.ts"));
}

function follow(path: string, source: string, references: Reference[]): Imports {
  const files = new Set<string>();
  let uncertain = HIDDEN_IMPORTS.test(source);
  for (const { specifier, kind } of references.filter((each) => !each.typeOnly)) {
    const found = specifier === undefined ? undefined : resolve(currentManifests(), specifier, path, kind);
    if (found?.type === "file" && !isInPackage(found.path)) files.add(found.path);
    uncertain ||= !found || (found.type === "missing" && !isDeclarationFile(specifier!, path));
  }
  for (const [, specifier] of source.matchAll(NEIGHBOURS)) {
    const found = resolve(currentManifests(), specifier, path, "import");
    if (found.type === "file") files.add(found.path);
  }
  return { files: [...files], uncertain };
}

/** `path` is absolute. A file that is no script, such as JSON, imports nothing. */
export function importsOf(settings: Settings, path: string): Imports {
  if (!isScript(path)) return { files: [], uncertain: false };
  try {
    const source = readSource(path);
    const references = new Cache(settings.root)
      .get(`imports ${path}`, source, () => analysis().findReferences(source, syntaxOf(path)) ?? null);
    if (references) return follow(path, source, references);
  } catch {
    // The file is gone, or a configuration file on the way is broken.
  }
  return { files: [], uncertain: true };
}
