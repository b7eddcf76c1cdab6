/** A module's `import.meta`, with what Bun and Vite add to it. */

import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, posix, relative, resolve as resolvePath } from "node:path";
import { pathToFileURL } from "node:url";
import { toPosix } from "../../base/paths.ts";
import { unresolvedError } from "../errors.ts";
import { picomatch } from "../libraries.ts";
import { providedExports } from "../provided.ts";
import { isFolder } from "../resolve/files.ts";
import { isInPackage } from "../source.ts";
import type { Exports } from "./interop.ts";
import { type Module, requireFor } from "./module.ts";
import type { Target } from "./targets.ts";

/** The module's own ways to import another, as a namespace. */
interface Importer {
  import(specifier: string): Promise<Exports>;
  importNow(specifier: string): Exports;
}

export function importMetaOf(module: Module, root: string, importer: Importer): object {
  const { id, filename, owner } = module;
  const url = pathToFileURL(filename).href + id.slice(filename.length);
  const folder = dirname(filename);
  function find(specifier: string): Target {
    const target = owner.locate({ specifier, importer: filename, kind: "import" });
    if (target.type === "missing" && !URL.canParse(specifier)) throw unresolvedError(specifier, filename, "import");
    return target;
  }
  function resolve(specifier: string): string {
    if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, url).href;
    const { path, key } = find(specifier);
    return path ? pathToFileURL(path).href : key;
  }
  const meta = { url, filename, dirname: folder, main: filename === owner.mainPath, resolve };
  // Vitest leaves packages to the runtime.
  if (owner.style.bindings !== "vite" || !(owner.style.project?.isOwn(filename) ?? !isInPackage(filename))) {
    return {
      ...meta,
      env: process.env,
      path: filename,
      dir: folder,
      file: basename(filename),
      require: requireFor(module),
      resolveSync: (specifier: string) => find(specifier).key,
    };
  }
  const glob = (patterns: string | string[], options: GlobOptions = {}) =>
    importGlob(findFiles([patterns].flat(), filename, root), options, importer);
  // A source file holds its own tests behind this.
  const vitest = filename === owner.style.inSourcePath ? providedExports("vitest") : undefined;
  return { ...meta, env: VITE_ENV, glob, vitest };
}

const BOOLEAN_VARIABLES: readonly unknown[] = ["DEV", "PROD", "SSR"];

/** In Vitest it is `process.env`, with three of its variables as booleans. */
const VITE_ENV = new Proxy({}, {
  get: (_, name: string) => BOOLEAN_VARIABLES.includes(name) ? Boolean(process.env[name]) : process.env[name],
  set: (_, name: string, value) =>
    Reflect.set(process.env, name, BOOLEAN_VARIABLES.includes(name) ? value ? "1" : "" : value),
  has: (_, name) => name in process.env,
  deleteProperty: (_, name) => Reflect.deleteProperty(process.env, name),
  ownKeys: () => Object.keys(process.env),
  getOwnPropertyDescriptor: (_, name) => Object.getOwnPropertyDescriptor(process.env, name),
});

interface GlobOptions {
  eager?: boolean;
  import?: string;
  query?: string | Record<string, string>;
  /** The older way to ask for `raw` or `url`. */
  as?: string;
}

function importGlob(files: [key: string, path: string][], options: GlobOptions, importer: Importer): Exports {
  const query = options.as ??
    (typeof options.query === "object" ? `${new URLSearchParams(options.query)}` : options.query);
  const name = options.import ?? (options.as ? "default" : "*");
  const pick = (namespace: Exports) => name === "*" ? namespace : namespace[name];
  return Object.fromEntries(files.map(([key, path]) => {
    const specifier = query ? path + query.replace(/^\??/, "?") : path;
    return [key, options.eager ? pick(importer.importNow(specifier)) : () => importer.import(specifier).then(pick)];
  }));
}

/** Keys are relative to the importer if all patterns are, and else to the root. */
function findFiles(patterns: string[], importer: string, root: string): [key: string, path: string][] {
  const absolute = (pattern: string) => {
    const [, sign, rest] = /^(!?)(.*)$/s.exec(pattern)!;
    if (!/^(\.{0,2}\/|\*\*)/.test(rest)) throw new Error(`The pattern "${pattern}" must start with "/", "./" or "../"`);
    const { base, glob } = picomatch().scan(rest);
    const folder = toPosix(rest.startsWith(".") ? resolvePath(dirname(importer), base) : join(root, base));
    const matches = (path: string) => glob ? picomatch().isMatch(posix.relative(folder, path), glob) : path === folder;
    return { isExcluded: sign !== "", folder, matches };
  };
  const all = patterns.map(absolute);
  const found = all.flatMap(({ isExcluded, folder, matches }) => isExcluded ? [] : filesBelow(folder).filter(matches));
  const isRelative = patterns.every((pattern) => /^[!.]/.test(pattern));
  const keyOf = (path: string) =>
    isRelative
      ? toPosix(relative(dirname(importer), path)).replace(/^(?!\.\.\/)/, "./")
      : `/${toPosix(relative(root, path))}`;
  return [...new Set(found)].sort()
    .filter((path) => path !== toPosix(importer) && !all.some(({ isExcluded, matches }) => isExcluded && matches(path)))
    .map((path) => [keyOf(path), path]);
}

function filesBelow(path: string): string[] {
  if (!isFolder(path)) return existsSync(path) ? [path] : [];
  return readdirSync(path).filter((name) => name !== "node_modules" && !name.startsWith("."))
    .flatMap((name) => filesBelow(`${path}/${name}`));
}
