/** What a specifier names, and the modules that a file's own registry does not run itself. */

import { createRequire, isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { PlainError } from "../../base/errors.ts";
import type { Routine } from "../../base/maybe_async.ts";
import { parseJson } from "../../base/originals.ts";
import { relativeId } from "../../base/paths.ts";
import { moduleHost } from "../../host/modules.ts";
import { isCommonJs } from "../../host/modules_format.ts";
import type { ImportKind, Resolution } from "../../host/modules_types.ts";
import { installedLoader } from "../../load/mod.ts";
import { providedExports } from "../../load/provided.ts";
import { resolve as resolveModule } from "../../load/resolve/mod.ts";
import { isInPackage, isScript, readSource } from "../../load/source.ts";
import { sharedFiles } from "../file_world_state.ts";
import { namespaceOf } from "./interop.ts";

export interface Request {
  specifier: string;
  importer: string;
  kind: ImportKind;
}

export interface Target extends Request {
  /** The same however the module is named, and whichever build of a package that leads to. */
  id: string;
  type: Resolution["type"];
  path?: string;
  query: string;
  isScript: boolean;
}

/** With `prefersCommonJs`, a package is taken in the build that needs no compiling, unless a set-up file has the other. */
export function locate(request: Request, prefersCommonJs: boolean): Target {
  const { specifier, importer, kind } = request;
  const as = (kind: ImportKind) => resolveModule(installedLoader().manifests, specifier, importer, kind);
  const isRelative = /^\.\.?(\/|$)/.test(specifier);
  const imported = as("import");
  const isPackage = !isRelative && (imported.type !== "file" || isInPackage(imported.path));
  const isShared = imported.type === "file" && sharedFiles.has(imported.path);
  const required = !isRelative && (kind === "require" || (isPackage && prefersCommonJs && !isShared))
    ? as("require")
    : imported;
  const found = required.type === "file" ? required : imported;
  const common = { ...request, type: found.type, query: "", isScript: false };
  if (found.type === "file") {
    const id = imported.type === "file" ? imported.path : found.path;
    return {
      ...common,
      id: id + found.query,
      path: found.path,
      query: found.query,
      isScript: isScript(found.path) && !/\braw\b|\burl\b/.test(found.query),
    };
  }
  if (found.type === "provided") return { ...common, id: found.name };
  if (found.type === "missing") {
    return { ...common, id: isRelative ? resolve(dirname(importer), specifier) : specifier };
  }
  return {
    ...common,
    id: isBuiltin(found.specifier) ? found.specifier.replace(/^(node:)?/, "node:") : found.specifier,
  };
}

export function unresolved({ specifier, importer }: Request): Error {
  const loader = installedLoader();
  const message = `Cannot find module '${specifier}' from '${relativeId(loader.root, importer)}'`;
  const text = loader.textOf(importer);
  const at = text.indexOf(specifier);
  const line = at < 0 ? undefined : text.slice(0, at).split("\n").length;
  return Object.assign(new PlainError(message, { file: importer, line }), { code: "MODULE_NOT_FOUND" });
}

const facts = new Map<string, { isCommonJs: boolean; hasHooks: boolean }>();

function factsOf(path: string) {
  if (!facts.has(path)) {
    const text = readSource(path);
    const hasHooks = text.length < 5000 && /typeof afterEach\b/.test(text);
    facts.set(path, { isCommonJs: isCommonJs(path, text), hasHooks });
  }
  return facts.get(path)!;
}

/** The entry of a package such as Testing Library, which registers its clean-up for the file that loads it. */
export function isEntryWithHooks(path: string): boolean {
  return factsOf(path).hasHooks;
}

const STYLES = /\.(css|less|s[ac]ss|styl)$/;
const ASSET = /\.(png|jpe?g|gif|svg|ico|webp|avif|woff2?|ttf|otf|eot|mp[34]|webm|wav|pdf)$/;

function dataModule(path: string, query: string): unknown {
  if (/\braw\b/.test(query) || path.endsWith(".txt")) return readSource(path);
  if (/\burl\b/.test(query) || ASSET.test(path)) return path;
  if (path.endsWith(".json")) return parseJson(readSource(path));
  // Each class of a style sheet is its own name.
  const get = (_: object, key: string | symbol) =>
    typeof key === "string" && !/^(then|__esModule)$/.test(key) ? key : undefined;
  return STYLES.test(path) ? new Proxy({}, { get }) : undefined;
}

/** Takes a module from the host, from the runner, or from a file that is no script. */
export function* outsideModule(target: Target, instance: { exports: unknown }, isSync: boolean): Routine<void> {
  const { type, id, path, query, importer, kind } = target;
  if (type === "provided") {
    const exports = (yield providedExports(id)) as Record<string, unknown>;
    instance.exports = kind === "require" && "module.exports" in exports ? exports["module.exports"] : exports;
  } else if (id.startsWith("node:") && isBuiltin(id)) instance.exports = process.getBuiltinModule(id);
  else if (!path) {
    if (!/^(bun(:|$)|data:)/.test(id)) throw unresolved(target);
    instance.exports = namespaceOf(isSync ? createRequire(importer)(id) : yield import(id));
  } else if (!target.isScript) instance.exports = dataModule(path, query) ?? createRequire(importer)(path);
  else if (factsOf(path).isCommonJs) instance.exports = createRequire(importer)(path);
  else {instance.exports = namespaceOf(
      isSync ? createRequire(importer)(path) : yield moduleHost.importFile(path, query),
    );}
}
