/** Which of the project's files a module imports, found without running anything. */

import { existsSync } from "node:fs";
import { dirname, resolve as resolvePath } from "node:path";
import { runtime } from "../host/runtime.ts";
import type { Settings } from "../model/settings.ts";
import { type Reference, referencesOf } from "./analysis/references.ts";
import { Cache } from "./cache.ts";
import { parseSource } from "./parse.ts";
import { Manifests } from "./resolve/manifests.ts";
import { resolve } from "./resolve/mod.ts";
import { isInPackage, isScript, readSource, syntaxOf } from "./source.ts";

export interface Imports {
  /** Absolute, with links resolved. Not those in `node_modules`, nor those that are marked as needed for types only. */
  files: string[];
  /** There may be others: an import is computed or leads nowhere, or the module cannot be read or parsed. */
  uncertain: boolean;
}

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

function follow(path: string, references: Reference[]): Imports {
  const files = new Set<string>();
  let uncertain = false;
  for (const { specifier, kind } of references) {
    if (specifier === undefined) {
      uncertain = true;
      continue;
    }
    const conditions = { kind: kind === "url" ? "import" : kind, host: runtime.id };
    const found = resolve(currentManifests(), specifier, path, conditions);
    if (found.type === "file" && !isInPackage(found.path)) files.add(found.path);
    uncertain ||= kind !== "url" && found.type === "missing" && !isDeclarationFile(specifier, path);
  }
  return { files: [...files], uncertain };
}

/** `path` is absolute. A file that is no script, such as JSON, imports nothing. */
export function importsOf(settings: Settings, path: string): Imports {
  if (!isScript(path)) return { files: [], uncertain: false };
  try {
    const source = readSource(path);
    const read = () => referencesOf(parseSource(source, syntaxOf(path)));
    return follow(path, new Cache(settings.root).get(`imports ${path}`, source, read));
  } catch {
    // The file is gone or cannot be parsed, or a configuration file on the way is broken.
  }
  return { files: [], uncertain: true };
}
