/** Loads a Vite or Vitest configuration. Neither package has to be installed for that, and neither is loaded for it. */

import { dirname, join, resolve } from "node:path";
import type { ViteSource } from "../../model/project.ts";
import { installedLoader } from "../../modules/loader.ts";
import { markAsNamespace } from "../../modules/registry/interop.ts";
import { Module } from "../../modules/registry/module.ts";
import { type Registry, valueMock } from "../../modules/registry/registry.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { versionOf } from "../../modules/resolve/versions.ts";
import { mergeConfig, vitestDefaults } from "../projects/vitest_defaults.ts";
import { freshRegistry, importDefault } from "./scripts.ts";

export type Plugin = Json & { name?: string; enforce?: "pre" | "post" };
export type ViteConfig = Json & { root: string; plugins: Plugin[] };

/** A hook is a function, or an object that holds one with its options. */
export interface Hook {
  plugin: Plugin;
  handler(this: unknown, ...args: unknown[]): unknown;
  filter?: Json;
  /** Whether it comes before Vite's own plugins. */
  isEarly: boolean;
}

/** In the order in which Vite calls them. */
export function hooksOf(plugins: Plugin[], name: string): Hook[] {
  const rank = (order: unknown) => order === "pre" ? -1 : order === "post" ? 1 : 0;
  return plugins.filter((plugin) => plugin[name]).map((plugin) => {
    const { handler = plugin[name], filter, order } = asObject(plugin[name]);
    const place = rank(order) * 3 + rank(plugin.enforce);
    return { plugin, handler, filter, place, isEarly: place < 0 } as Hook & { place: number };
  }).sort((a, b) => a.place - b.place);
}

/** The path of the project's Vite, which a package manager may have put where only Vitest finds it. */
export function findVite(folder: string): string | undefined {
  const find = (specifier: string, importer: string) =>
    installedLoader().shared.locate({ specifier, importer, kind: "import" }).path;
  const vitest = find("vitest/package.json", join(folder, "_"));
  return find("vite", join(folder, "_")) ?? (vitest && find("vite", vitest));
}

/** Gives the project's files a few exports of a package at once. The package itself loads if any other is used. */
function standIn(registry: Registry, specifier: string, importer: string, exports: Json): void {
  const target = registry.locate({ specifier, importer, kind: "import" });
  const path = target.path ?? (specifier === "vite" ? findVite(dirname(importer)) : undefined);
  const { shared } = installedLoader();
  const real = () => path ? Object(shared.require(path, new Module(importer, undefined, shared))) : {};
  const lazy = markAsNamespace(
    new Proxy(exports, {
      get: (_, key: string) =>
        key in exports || key === "then" || key === "module.exports" ? exports[key] : real()[key],
      has: (_, key) => key in exports || (key !== "module.exports" && key in real()),
    }),
  );
  const mock = valueMock(() => lazy);
  for (const { key } of [target, registry.locate({ ...target, kind: "require" })]) registry.mocks.set(key, mock);
}

async function exportedBy(file: string, mode: string): Promise<unknown> {
  const registry = freshRegistry();
  const same = (config: unknown) => config;
  const configDefaults = vitestDefaults(versionOf(installedLoader().manifests, "vitest", dirname(file)));
  standIn(registry, "vite", file, { defineConfig: same, mergeConfig });
  standIn(registry, "vitest/config", file, {
    defineConfig: same,
    defineProject: same,
    defineWorkspace: same,
    mergeConfig,
    configDefaults,
    coverageConfigDefaults: configDefaults.coverage,
    defaultInclude: configDefaults.include,
    defaultExclude: configDefaults.exclude,
  });
  return await settled(await importDefault(file, dirname(file), registry), mode);
}

export function environmentOf(mode: string): Json {
  return { command: "serve", mode, isSsrBuild: false, isPreview: false };
}

async function settled(config: unknown, mode: string): Promise<unknown> {
  return typeof config === "function" ? await config(environmentOf(mode)) : await config;
}

/** Plugins come in lists within lists, among promises and values that are false. */
async function flattened(plugins: unknown): Promise<Plugin[]> {
  const value = await plugins;
  return Array.isArray(value) ? (await Promise.all(value.map(flattened))).flat() : value ? [value as Plugin] : [];
}

/** As it was written, but with a root, with the plugins that apply in one list, and merged with what it extends. */
export async function loadViteConfig({ file, mode, index, base, root }: ViteSource): Promise<ViteConfig> {
  let exported = await exportedBy(file, mode);
  if (index !== undefined) {
    const { projects, workspace } = asObject(asObject(exported).test);
    exported = await settled(((projects ?? workspace ?? exported) as unknown[])[index], mode);
  }
  // A workspace file exports just the list.
  let config = Array.isArray(exported) ? { test: { projects: exported } } : asObject(exported);
  if (base) {
    const inherited = asObject(await exportedBy(base, mode));
    const { name: _, projects: __, workspace: ___, ...test } = asObject(inherited.test);
    config = mergeConfig({ ...inherited, test }, config);
  }
  // Vitest's own plugin comes first, and other plugins build on the conditions that it sets.
  const usual = () => ({ resolve: { mainFields: [], conditions: ["node", "development|production"] } });
  config = mergeConfig(config, { ...usual(), ssr: usual(), test: {} });
  const applies = ({ apply }: Plugin) =>
    typeof apply === "function" ? apply({ ...config, mode }, environmentOf(mode)) : apply !== "build";
  const ownRoot = resolve(root, String(asObject(config.test).root ?? config.root ?? "."));
  return { ...config, root: ownRoot, mode, plugins: (await flattened(config.plugins)).filter(applies) };
}

/** Plugins add settings, such as aliases and set-up files, in their hooks `config` and `configEnvironment`. */
export async function withPluginSettings(given: ViteConfig): Promise<ViteConfig> {
  let config = given;
  const context = { meta: { viteVersion: "7.0.0" }, warn: console.warn, info() {}, debug() {} };
  for (const { handler } of hooksOf(given.plugins, "config")) {
    const added = await handler.call(context, config, environmentOf(String(given.mode)));
    if (added && added !== config) config = mergeConfig(config, added as Json) as ViteConfig;
  }
  for (const name of ["client", "ssr"]) {
    const own = () => name === "client" ? config : asObject(config.ssr);
    for (const { handler } of hooksOf(given.plugins, "configEnvironment")) {
      const options = { consumer: name === "ssr" ? "server" : name, resolve: own().resolve };
      const added = await handler.call(context, name, options, environmentOf(String(given.mode)));
      own().resolve = mergeConfig(options, asObject(added)).resolve;
    }
  }
  return config;
}

/** What the reader of settings needs: plugins by name, and projects as a pattern or with just what they extend. */
export async function describeViteConfig(source: ViteSource): Promise<Json> {
  const config = await withPluginSettings(await loadViteConfig(source));
  const { projects, workspace, ...test } = asObject(config.test);
  const listed = projects ?? workspace;
  const describe = async (entry: unknown) =>
    typeof entry === "string" ? entry : { extends: asObject(await settled(entry, source.mode)).extends };
  return {
    ...config,
    plugins: config.plugins.map(({ name }) => name ?? "unnamed"),
    test: { ...test, projects: Array.isArray(listed) ? await Promise.all(listed.map(describe)) : listed },
  };
}
