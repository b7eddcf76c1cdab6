/** Modules that are no scripts: JSON, text, style sheets, images, and what only the host can load. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import type { Routine } from "../../base/maybe_async.ts";
import { parseJson } from "../../base/originals.ts";
import { isWithin, relativeId } from "../../base/paths.ts";
import { syntaxErrorIn, unresolvedError } from "../errors.ts";
import { jsonc } from "../libraries.ts";
import { isScript, readSource } from "../source.ts";
import { type Exports, namespaceOf } from "./interop.ts";
import type { Target } from "./targets.ts";

const STYLE_SHEET = /\.(p?css|less|s[ac]ss|styl|stylus)$/;
const ASSET =
  /\.(a?png|jpe?g|gif|bmp|svg|ico|webp|avif|woff2?|ttf|otf|eot|mp[34]|webm|ogg|wav|flac|aac|mov|pdf|webmanifest)$/i;

function hasParameter({ query }: Target, name: string): boolean {
  return Boolean(query) && new URLSearchParams(query).has(name);
}

/** Whether the target is a file whose code is to be run. */
export function isCode(target: Target): target is Target & { path: string } {
  const { path, attribute } = target;
  if (!path || attribute || hasParameter(target, "raw") || hasParameter(target, "url")) return false;
  return isScript(path) || extname(path) === "";
}

/** Whether Vite takes the target for a style sheet, or for the text or the URL of a file, whatever its plugins do. */
export function isViteData(target: Target): boolean {
  const { path, query = "", attribute } = target;
  return Boolean(attribute) || hasParameter(target, "raw") || hasParameter(target, "url") || isStyleSheet(path + query);
}

/** A part of a component names its language at the end of its query. */
function isStyleSheet(name: string): boolean {
  return STYLE_SHEET.test(name) || STYLE_SHEET.test(name.replace(/\?.*/, ""));
}

/** The `module.exports` of a target that is no code. With `viteRoot`, an asset is its URL on Vite's server. */
export function* loadData(target: Target, isSync: boolean, viteRoot?: string): Routine<unknown> {
  const { path, attribute } = target;
  if (!path) return yield* loadByHost(target, isSync);
  if (attribute === "text" || hasParameter(target, "raw")) return readSource(path);
  if (attribute === "bytes") return new Uint8Array(readFileSync(path));
  const isAsset = ASSET.test(path) || (viteRoot !== undefined && path.endsWith(".txt"));
  if (attribute === "file" || hasParameter(target, "url") || isAsset) {
    if (viteRoot === undefined) return path;
    return isWithin(viteRoot, path) ? `/${relativeId(viteRoot, path)}` : `/@fs${pathToFileURL(path).pathname}`;
  }
  if (attribute === "json" || path.endsWith(".json")) return readJson(path);
  if (path.endsWith(".txt")) return readSource(path);
  if (isStyleSheet(target.key)) return hasParameter(target, "inline") ? "" : classNames();
  return yield* loadByHost(target, isSync || path.endsWith(".node"));
}

function readJson(path: string): unknown {
  const text = readSource(path);
  try {
    return parseJson(text);
  } catch (error) {
    throw syntaxErrorIn(path, text, jsonc().parseJsonc(text, { isStrict: true }).mistake ?? error as Error);
  }
}

/** Each class of a style sheet is its own name. */
function classNames(): object {
  const get = (_: object, key: string | symbol) =>
    typeof key === "string" && key !== "then" && key !== "__esModule" ? key : undefined;
  return new Proxy({}, { get, has: (_, key) => get(_, key) !== undefined });
}

function* loadByHost({ specifier, importer, kind, key, path, attribute }: Target, isSync: boolean): Routine<unknown> {
  try {
    if (isSync) return createRequire(importer)(path ?? key);
    const options = attribute ? { with: { type: attribute } } : undefined;
    return namespaceOf((yield import(path ? pathToFileURL(path).href : key, options)) as Exports);
  } catch (error) {
    throw path || key.startsWith("data:")
      ? error
      : Object.assign(unresolvedError(specifier, importer, kind), { cause: error });
  }
}
