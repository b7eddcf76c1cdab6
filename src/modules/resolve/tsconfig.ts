/** The compiler options that apply to a folder, from tsconfig.json and deno.json, and the `paths` among them. */

import { isAbsolute, join, resolve } from "node:path";
import type { Project } from "../../model/project.ts";
import { denoConfigs } from "./deno_config.ts";
import { findFile, isFolder } from "./files.ts";
import { asObject, asStrings, type Manifest, type Manifests, TSCONFIG } from "./manifests.ts";
import { findEntry, installedFolders, splitPackage } from "./packages.ts";

export interface CompilerOptions {
  /** Absolute. */
  baseUrl?: string;
  paths?: Record<string, unknown>;
  /** The folder of the file that gave `paths`. */
  pathsFolder?: string;
  target?: string;
  experimentalDecorators?: boolean;
  emitDecoratorMetadata?: boolean;
  useDefineForClassFields?: boolean;
  verbatimModuleSyntax?: boolean;
  strict?: boolean;
  strictNullChecks?: boolean;
  jsx?: string;
  jsxFactory?: string;
  jsxFragmentFactory?: string;
  jsxImportSource?: string;
}

/** A configuration that another one names, in `extends` or `references`. */
function findConfig(manifests: Manifests, name: string, from: string): Manifest | undefined {
  const at = (path: string) =>
    isFolder(path) ? manifests.in(path, TSCONFIG) : manifests.read(path) ?? manifests.read(path + ".json");
  if (name.startsWith(".") || isAbsolute(name)) return at(resolve(from, name));
  const { name: packageName, entry } = splitPackage(name);
  for (const folder of installedFolders(packageName, from)) {
    const data = manifests.read(join(folder, "package.json"))?.data;
    const exported = data?.exports && findEntry({ manifests, folder, conditions: { kind: "require" } }, data, entry);
    const found = at(typeof exported === "string" && exported.endsWith(".json") ? exported : join(folder, entry));
    // Paths in a linked package's configuration start from where it really is.
    if (found) return manifests.read(findFile(manifests, found.path)!);
  }
}

function optionsOf(manifests: Manifests, config: Manifest, top: string, open: Manifest[] = []): CompilerOptions {
  if (open.includes(config)) return {};
  const inherited = asStrings(config.data.extends).map((name) => {
    const base = findConfig(manifests, name, config.folder);
    return base && optionsOf(manifests, base, top, [...open, config]);
  });
  const text = JSON.stringify(asObject(config.data.compilerOptions));
  const own: CompilerOptions = JSON.parse(text.replaceAll("${configDir}", () => JSON.stringify(top).slice(1, -1)));
  if (typeof own.baseUrl === "string") own.baseUrl = resolve(config.folder, own.baseUrl);
  else delete own.baseUrl;
  if (own.paths) own.pathsFolder = config.folder;
  return Object.assign({}, ...inherited, own);
}

/** A tsconfig.json that only lists others, as project templates write it, takes their options. The first wins. */
function withReferences(manifests: Manifests, config: Manifest): CompilerOptions {
  const { files, references } = config.data;
  const listed = Array.isArray(files) && files.length === 0 && Array.isArray(references) ? references : [];
  const others = listed.flatMap((reference) => asStrings(asObject(reference).path))
    .flatMap((path) => findConfig(manifests, resolve(config.folder, path), config.folder) ?? []);
  return Object.assign({}, ...[config, ...others].reverse().map((each) => optionsOf(manifests, each, each.folder)));
}

/** Where both kinds of file give an option, the nearer file wins, and in one folder deno.json does. A project wins over both. */
export function compilerOptions(manifests: Manifests, folder: string, project?: Project): CompilerOptions {
  if (project?.tsconfig ?? project?.compilerOptions) {
    const named = project.tsconfig && manifests.read(project.tsconfig);
    const read = named && manifests.remember("layer", named.path, () => withReferences(manifests, named));
    return { ...read || compilerOptions(manifests, folder), ...project.compilerOptions };
  }
  return manifests.remember("options", folder, () => {
    const tsconfig = manifests.nearest(folder, TSCONFIG);
    const configs = [...tsconfig ? [tsconfig] : [], ...denoConfigs(manifests, folder)];
    const layers = configs.sort((a, b) => a.folder.length - b.folder.length)
      .map((config) => manifests.remember("layer", config.path, () => withReferences(manifests, config)));
    return Object.assign({}, ...layers);
  });
}

/** The absolute paths that `paths` offers for a specifier, and the pattern that matched. */
export function matchPaths(
  options: CompilerOptions,
  specifier: string,
): { pattern: string; paths: string[] } | undefined {
  let best: { pattern: string; star: string; length: number } | undefined;
  for (const pattern of Object.keys(asObject(options.paths))) {
    const [before, after] = pattern.split("*");
    const length = after === undefined ? Infinity : before.length;
    const matches = after === undefined
      ? specifier === pattern
      : specifier.length >= pattern.length - 1 && specifier.startsWith(before) && specifier.endsWith(after);
    if (!matches || (best && best.length >= length)) continue;
    best = { pattern, length, star: specifier.slice(before.length, specifier.length - (after?.length ?? 0)) };
  }
  if (!best) return undefined;
  const { pattern, star } = best;
  const base = options.baseUrl ?? options.pathsFolder!;
  const targets = asStrings(options.paths![pattern]).filter((target) => !target.endsWith(".d.ts"));
  return { pattern, paths: targets.map((target) => resolve(base, target.replace("*", () => star))) };
}
