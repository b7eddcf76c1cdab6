/** The rules that a project's configuration puts around the usual ones: aliases, endings and further folders. */

import { isBuiltin } from "node:module";
import { basename, dirname, isAbsolute, join, resolve as resolvePath } from "node:path";
import { toPosix } from "../../base/paths.ts";
import { type Alias, type Project, regExpOf } from "../../model/project.ts";
import { isInPackage } from "../source.ts";
import { findFile } from "./files.ts";
import type { Manifests } from "./manifests.ts";
import { type Resolution, resolve } from "./mod.ts";
import { findInPackage } from "./packages.ts";

/** The path that stands for a module which only a Vite plugin knows. No such folder exists. */
export function virtualPath({ root }: Project, id: string): string {
  return join(root, "@virtual", encodeURIComponent(id));
}

/** Whether a file is one of the project's own, or of a package that its configuration treats as such. */
export function isOwnFile({ inlined }: Project, path: string): boolean {
  if (!isInPackage(path)) return true;
  // A pattern may be meant for the path, or for the name by which the file is imported.
  const names = inlined ? [toPosix(path), toPosix(path).replace(/.*\/node_modules\//, "")] : [];
  return names.some((name) => inlined!.some((pattern) => regExpOf(pattern).test(name)));
}

function replace({ find, replacements, isMapper }: Alias, specifier: string): string[] | undefined {
  if (typeof find === "string") {
    const isMatch = specifier === find || specifier.startsWith(find.endsWith("/") ? find : `${find}/`);
    return isMatch ? replacements.map((replacement) => replacement + specifier.slice(find.length)) : undefined;
  }
  const pattern = regExpOf(find);
  const match = pattern.exec(specifier);
  if (!match) return undefined;
  return replacements.map((replacement) =>
    isMapper
      ? replacement.replace(/\$(\d+)/g, (_, group) => match[group] ?? "")
      : specifier.replace(pattern, replacement)
  );
}

/** What the first alias that matches puts in the place of a specifier. */
export function aliasesOf(project: Project, specifier: string, importer: string): string[] | undefined {
  for (const alias of project.aliases ?? []) {
    const replaced = replace(alias, specifier);
    if (replaced && (alias.isMapper || isOwnFile(project, importer))) return replaced;
  }
}

/** A file that is found only by the project's endings or folders, or that its order of endings prefers. */
export function findByProject(manifests: Manifests, project: Project, specifier: string, importer: string) {
  const { extensions, moduleFolders = [], root, runner } = project;
  const find = (path: string) => findFile(manifests, path, extensions);
  if (isInPackage(importer) || isBuiltin(specifier)) return undefined;
  if (/^\.\.?\/.*[^/.]$/.test(specifier)) return find(resolvePath(dirname(importer), specifier));
  // In Vite, a path may start at the root.
  if (isAbsolute(specifier)) return find(specifier) ?? (runner === "vitest" ? find(join(root, specifier)) : undefined);
  if (specifier.startsWith(".") || moduleFolders.length === 0) return undefined;
  if (resolve(manifests, specifier, importer, { kind: "require" }).type === "file") return undefined;
  const folders = moduleFolders.flatMap((name) =>
    isAbsolute(name) ? name : foldersAbove(importer).map((at) => join(at, name))
  );
  const asPackage = (folder: string) =>
    basename(folder) === "node_modules"
      ? findInPackage({ manifests, folder: dirname(folder), conditions: { kind: "require" } }, specifier)
      : undefined;
  return folders.map((folder) => asPackage(folder) ?? find(join(folder, specifier))).find(Boolean);
}

function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

/** Where a specifier leads, as far as that can be told without running any of the project's tools. */
export function locateInProject(
  manifests: Manifests,
  project: Project,
  specifier: string,
  importer: string,
  names = ["node", ...project.conditions ?? []],
): string | undefined {
  const kind = project.runner === "jest" ? "require" : "import";
  const pathOf = (found: Resolution) => found.type === "file" ? found.path + found.query : undefined;
  const candidates = aliasesOf(project, specifier, importer) ?? [specifier];
  return candidates.map((each) =>
    findByProject(manifests, project, each, importer) ?? pathOf(resolve(manifests, each, importer, { kind, names }))
  ).find(Boolean);
}
