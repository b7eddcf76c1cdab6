/** Which of the project's files a module imports, found without running anything. */

import { isBuiltin } from "node:module";
import { runtime } from "../host/runtime.ts";
import type { Project } from "../model/project.ts";
import type { Settings } from "../model/settings.ts";
import { type Reference, referencesOf } from "./analysis/references.ts";
import { Cache } from "./cache.ts";
import { parseSource } from "./parse.ts";
import { hasDeclarations } from "./resolve/declarations.ts";
import { Manifests } from "./resolve/manifests.ts";
import { resolve } from "./resolve/mod.ts";
import { locateInProject } from "./resolve/project.ts";
import { isInPackage, isScript, readSource, syntaxOf } from "./source.ts";

export interface Imports {
  /** Absolute, with links resolved. Not those in `node_modules`, nor those that are marked as needed for types only. */
  files: string[];
  /** There may be others: an import is computed or leads nowhere, or the module cannot be read or parsed. */
  uncertain: boolean;
}

const DATA = /\.(json|txt|p?css|less|s[ac]ss|svg|png|jpe?g|gif|webp|snap|test)$/;

let shared: Manifests | undefined;

/** Calls in a row share what they read of the configuration. After any `await`, a watcher sees it anew. */
function currentManifests(): Manifests {
  if (!shared) queueMicrotask(() => shared = undefined);
  return shared ??= new Manifests();
}

function follow(path: string, references: Reference[], projects: Project[]): Imports {
  const files = new Set<string>();
  let uncertain = false;
  for (const { specifier, kind } of references) {
    if (specifier === undefined) {
      uncertain = true;
      continue;
    }
    const conditions = { kind: kind === "url" ? "import" : kind, names: ["node", runtime.id] };
    const found = resolve(currentManifests(), specifier, path, conditions);
    const ofProjects = projects.flatMap((project) =>
      locateInProject(currentManifests(), project, specifier, path) ?? []
    );
    const paths = [...found.type === "file" ? [found.path] : [], ...ofProjects.map((each) => each.replace(/\?.*/, ""))];
    for (const each of paths) if (!isInPackage(each)) files.add(each);
    // Only running a plugin or a resolver would tell what it makes of a name.
    const isForTools = found.type === "foreign" && !isBuiltin(specifier) &&
      projects.some(({ vite, resolver }) => vite ?? resolver);
    uncertain ||= paths.length === 0 && kind !== "url" &&
      (isForTools || (found.type === "missing" && !hasDeclarations(specifier, path)));
  }
  return { files: [...files], uncertain };
}

/** `path` is absolute. Data imports nothing, and a component that a tool compiles may import anything. */
export function importsOf(settings: Settings, path: string): Imports {
  const { projects } = settings;
  const isCompiled = projects.some(({ vite, transformers }) => vite ?? transformers) && !DATA.test(path);
  if (!isScript(path)) return { files: [], uncertain: isCompiled };
  try {
    const source = readSource(path);
    const read = () => referencesOf(parseSource(source, syntaxOf(path)));
    return follow(path, new Cache(settings.root).get(`imports ${path}`, source, read), projects);
  } catch {
    // The file is gone or cannot be parsed, or a configuration file on the way is broken.
  }
  return { files: [], uncertain: true };
}
