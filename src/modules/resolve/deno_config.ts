/** What deno.json says about imports: the import map, its scopes, and the members of a workspace. */

import { readdirSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { isWithin } from "../../base/paths.ts";
import { isFolder } from "./files.ts";
import { asObject, asStrings, DENO_JSON, type Json, type Manifest, type Manifests, PACKAGE_JSON } from "./manifests.ts";

function memberPatterns({ data }: Manifest): string[] {
  const list = data.workspace ?? data.workspaces;
  return asStrings(Array.isArray(list) ? list : asObject(list).members ?? asObject(list).packages);
}

function subfolders(folder: string): string[] {
  if (!isFolder(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== "node_modules" && entry.name[0] !== ".")
    .map((entry) => entry.name);
}

function expand(folder: string, [part, ...rest]: string[]): string[] {
  if (part === undefined) return [folder];
  if (!part.includes("*")) return expand(resolve(folder, part), rest);
  if (part === "**") {
    const deeper = subfolders(folder).flatMap((name) => expand(join(folder, name), [part, ...rest]));
    return [...expand(folder, rest), ...deeper];
  }
  const [before, after] = [part.slice(0, part.indexOf("*")), part.slice(part.lastIndexOf("*") + 1)];
  return subfolders(folder).filter((name) => name.startsWith(before) && name.endsWith(after))
    .flatMap((name) => expand(join(folder, name), rest));
}

/** The nearest deno.json, after the root of the workspace around it if there is one. */
export function denoConfigs(manifests: Manifests, folder: string): Manifest[] {
  const nearest = manifests.nearest(folder, DENO_JSON);
  let root = nearest;
  while (root && !root.data.workspace) root = manifests.above(root.folder, DENO_JSON);
  return !nearest ? [] : root && root !== nearest ? [root, nearest] : [nearest];
}

/** The package of this name in the workspace around a folder, which may also be a lone package. */
export function workspaceMember(manifests: Manifests, folder: string, name: string): Manifest | undefined {
  const [root] = denoConfigs(manifests, folder);
  if (!root) return undefined;
  const members = manifests.remember("members", root.path, () => {
    const npmRoot = manifests.in(root.folder, PACKAGE_JSON);
    const npmPatterns = npmRoot ? memberPatterns(npmRoot) : [];
    const patterns = [...memberPatterns(root), ...npmPatterns, ...asStrings(root.data.links)];
    const foldersOf = (pattern: string) => expand(root.folder, pattern.split("/"));
    const excluded = patterns.filter((pattern) => pattern[0] === "!").flatMap((pattern) => foldersOf(pattern.slice(1)));
    const folders = patterns.flatMap(foldersOf).filter((member) => !excluded.includes(member));
    return [root, ...folders.flatMap((at) => [manifests.in(at, DENO_JSON), manifests.in(at, PACKAGE_JSON)])];
  });
  return members.find((member) => member?.data.name === name);
}

/** A key or value of an import map: a relative one becomes an absolute path, with its closing slash. */
function located(text: string, folder: string): string {
  return /^\.{0,2}\//.test(text) ? resolve(folder, text) + (text.endsWith("/") ? sep : "") : text;
}

function lookUp(imports: Json, folder: string, specifier: string): string | undefined {
  let best: { length: number; target: string } | undefined;
  for (const [written, value] of Object.entries(imports)) {
    if (typeof value !== "string") continue;
    const key = located(written, folder);
    if (key === specifier) return located(value, folder);
    // A package's entries come with it: "a": "npm:a@1" maps "a/b" too.
    const prefix = /[\\/]$/.test(key) ? key : /^(npm|jsr):/.test(value) ? key + "/" : undefined;
    if (!prefix || !specifier.startsWith(prefix) || (best && best.length >= prefix.length)) continue;
    best = { length: prefix.length, target: located(value, folder) + specifier.slice(key.length) };
  }
  return best?.target;
}

/** What the import map makes of a bare specifier or an absolute path: the same kinds of thing, or a URL. */
export function mapImport(manifests: Manifests, importer: string, from: string, specifier: string): string | undefined {
  for (const config of denoConfigs(manifests, from).reverse()) {
    const [file] = asStrings(config.data.importMap);
    const { folder, data } = (file && !config.data.imports && manifests.read(resolve(config.folder, file))) || config;
    const scopes = asObject(data.scopes);
    const pathOf = (scope: string) => resolve(folder, scope);
    const nearestFirst = Object.keys(scopes).filter((scope) => isWithin(pathOf(scope), importer))
      .sort((a, b) => pathOf(b).length - pathOf(a).length);
    for (const imports of [...nearestFirst.map((scope) => scopes[scope]), data.imports]) {
      const target = lookUp(asObject(imports), folder, specifier);
      if (target !== undefined) return target;
    }
  }
}
