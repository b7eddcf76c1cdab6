/** Calls the `resolveId`, `load` and `transform` hooks of a project's own Vite plugins. Vite's built-in ones are not used. */

import { dirname, isAbsolute, join } from "node:path";
import { messageOf, PlainError } from "../../base/errors.ts";
import { toPosix } from "../../base/paths.ts";
import type { Project } from "../../model/project.ts";
import type { Transformed } from "../../model/tools.ts";
import { picomatch } from "../../modules/libraries.ts";
import { exportsOf, installedLoader } from "../../modules/loader.ts";
import { parseSource } from "../../modules/parse.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { locateInProject, virtualPath } from "../../modules/resolve/project.ts";
import { compilerOptions } from "../../modules/resolve/tsconfig.ts";
import { isScript, syntaxOf } from "../../modules/source.ts";
import { languageOptions } from "../../modules/transform/options.ts";
import { compileWithOxc } from "../../modules/transform/with_oxc.ts";
import { mappingsOf } from "./source_maps.ts";
import { freshRegistry, type ProjectTools } from "./scripts.ts";
import { findVite, type Hook, hooksOf, loadViteConfig, type ViteConfig, withPluginSettings } from "./vite_config.ts";

export async function openViteTools(project: Project): Promise<ProjectTools> {
  const config = await loadViteConfig(project.vite!);
  const hasDom = (project.environment ?? "node") !== "node";
  const vite = config.plugins.length > 0 ? findVite(config.root) : undefined;
  const started = vite ? await startServer(vite, config, hasDom) : await startWithoutVite(config);
  return new PluginContainer(project, { ...started, isServer: !hasDom });
}

type Step = Omit<Transformed, "syntax">;

interface Started {
  config: ViteConfig;
  /** Vite's object for the client or the server side. */
  environment?: unknown;
}

/** Real plugins expect a resolved configuration and a development server. This one listens to nothing. */
async function startServer(path: string, config: ViteConfig, hasDom: boolean): Promise<Started> {
  const vite = exportsOf(await installedLoader().import(path, config.root, freshRegistry()));
  const quiet = {
    name: "runner",
    enforce: "post",
    configResolved(resolved: Json) {
      for (const each of [resolved, ...Object.values(asObject(resolved.environments))]) {
        Object.assign(asObject(asObject(each).optimizeDeps), { noDiscovery: true, include: [], entries: [] });
      }
    },
  };
  const server = await (vite.createServer as (config: Json) => Promise<Json>)({
    ...config,
    plugins: [...config.plugins, quiet],
    configFile: false,
    logLevel: "error",
    appType: "custom",
    server: { ...asObject(config.server), middlewareMode: true, hmr: false, ws: false, watch: null, warmup: {} },
  });
  const environment = asObject(server.environments)[hasDom ? "client" : "ssr"];
  const applying = asObject(environment).plugins as ViteConfig["plugins"] | undefined;
  const plugins = config.plugins.filter((plugin) => !plugin.applyToEnvironment || applying?.includes(plugin) !== false);
  return { config: { ...server.config as ViteConfig, plugins }, environment };
}

async function startWithoutVite(given: ViteConfig): Promise<Started> {
  const usual = { command: "serve", isProduction: false, base: "/", build: {}, server: {}, logger: console };
  const config = { ...usual, ...await withPluginSettings(given) };
  for (const name of ["configResolved", "buildStart"]) {
    for (const { handler } of hooksOf(config.plugins, name)) await handler.call({}, config);
  }
  return { config };
}

class PluginContainer implements ProjectTools {
  readonly resolvesFirst: boolean;
  readonly resolvesLast: boolean;
  readonly #project: Project;
  readonly #started: Started;
  readonly #options: { ssr: boolean };
  readonly #hooks: Record<"resolveId" | "load" | "transform", Hook[]>;

  constructor(project: Project, started: Started & { isServer: boolean }) {
    const hooks = (name: string) => hooksOf(started.config.plugins, name);
    this.#project = project;
    this.#started = started;
    this.#options = { ssr: started.isServer };
    this.#hooks = { resolveId: hooks("resolveId"), load: hooks("load"), transform: hooks("transform") };
    this.resolvesFirst = this.#hooks.resolveId.some(({ isEarly }) => isEarly);
    this.resolvesLast = this.#hooks.resolveId.some(({ isEarly }) => !isEarly);
  }

  async resolve({ specifier, importer, isLastResort }: Parameters<ProjectTools["resolve"]>[0]) {
    const hooks = this.#hooks.resolveId.filter(({ isEarly }) => isEarly !== isLastResort);
    const id = await this.#askForId(hooks, specifier, this.#idOf(importer));
    const isPath = id === undefined || (isAbsolute(id) && !id.startsWith("/@") && !id.includes("\0"));
    return isPath ? id : virtualPath(this.#project, id);
  }

  async transform(path: string, query: string, source: string | undefined): Promise<Transformed | undefined> {
    const id = this.#idOf(path) + query;
    const loaded = await this.#load(id);
    const start = loaded ?? (source === undefined ? undefined : { code: source, maps: [] });
    if (!start) return undefined;
    // A part of a component names its language at the end of its query.
    const name = path + (/lang(\.\w+)$/.exec(query)?.[1] ?? "");
    const result: Transformed = { ...start, syntax: isScript(name) ? syntaxOf(name) : "js" };
    let isChanged = loaded !== undefined;
    let hasCompiled = false;
    for (const hook of this.#hooks.transform) {
      if (!matches(hook.filter?.id, id, this.#project.root)) continue;
      if (!hook.isEarly && !hasCompiled) this.#compile(name, result);
      hasCompiled ||= !hook.isEarly;
      if (!matches(hook.filter?.code, result.code)) continue;
      const step = stepOf(await this.#call(hook, id, [result.code, id, this.#options]));
      if (!step || step.code === result.code) continue;
      isChanged = true;
      Object.assign(result, { code: step.code, maps: [...result.maps, ...step.maps] });
    }
    return isChanged ? result : undefined;
  }

  async snapshotPath(testPath: string): Promise<string> {
    const test = asObject(this.#started.config.test);
    return await (test.resolveSnapshotPath as (...args: unknown[]) => string)(testPath, ".snap", { config: test });
  }

  /** Plugins that come after Vite's own get JavaScript, unless the configuration keeps the file from its compiler. */
  #compile(path: string, result: Transformed): void {
    const { oxc, esbuild } = this.#started.config;
    const compiler = oxc ?? esbuild;
    const { include = /\.(m?ts|[jt]sx)$/, exclude } = asObject(compiler);
    if (compiler === false || !matches({ include, exclude }, toPosix(path), this.#project.root)) return;
    const options = compilerOptions(installedLoader().manifests, dirname(path), this.#project);
    const draft = compileWithOxc({ code: result.code, syntax: result.syntax, maps: [] }, languageOptions(options));
    const maps = draft?.maps.flatMap((map) => "mappings" in map ? map.mappings : []);
    if (draft) Object.assign(result, { code: draft.code, maps: [...result.maps, ...maps!], syntax: "js" });
  }

  async #load(id: string): Promise<Step | undefined> {
    for (const hook of this.#hooks.load) {
      if (!matches(hook.filter?.id, id, this.#project.root)) continue;
      const loaded = stepOf(await this.#call(hook, id, [id, this.#options]));
      if (loaded) return loaded;
    }
  }

  async #askForId(hooks: Hook[], specifier: string, importer?: string, skipped: Hook[] = []) {
    for (const hook of hooks) {
      if (skipped.includes(hook) || !matches(hook.filter?.id, specifier, this.#project.root)) continue;
      const options = { ...this.#options, attributes: {}, isEntry: false };
      const found = await this.#call(hook, importer, [specifier, importer, options], skipped);
      const { id = found, external } = asObject(found);
      if (typeof id === "string") return external ? undefined : id;
    }
  }

  /** What a plugin's `this.resolve` gives. */
  async #resolveFully(specifier: string, importer: string | undefined, skipped: Hook[]): Promise<Json | null> {
    const ask = (isFirst: boolean) =>
      this.#askForId(this.#hooks.resolveId.filter(({ isEarly }) => isEarly === isFirst), specifier, importer, skipped);
    const from = importer && isAbsolute(importer) ? importer : join(this.#project.root, "_");
    const usual = () =>
      specifier.includes("\0")
        ? undefined
        : locateInProject(installedLoader().manifests, this.#project, specifier, from);
    const id = await ask(true) ?? usual() ?? await ask(false);
    return id === undefined ? null : { id: toPosix(id), external: false, meta: {} };
  }

  #idOf(path: string): string {
    const prefix = virtualPath(this.#project, "_").slice(0, -1);
    return path.startsWith(prefix) ? decodeURIComponent(path.slice(prefix.length)) : toPosix(path);
  }

  async #call(hook: Hook, id: string | undefined, args: unknown[], skipped: Hook[] = []): Promise<unknown> {
    try {
      return await hook.handler.apply(this.#contextFor([...skipped, hook]), args);
    } catch (thrown) {
      const { message = messageOf(thrown), loc, start } = asObject(thrown);
      const { line } = asObject(asObject(loc).start ?? loc ?? start) as { line?: number };
      const place = id && isAbsolute(id) ? { file: id.replace(/\?.*/, ""), line } : undefined;
      throw new PlainError(`The Vite plugin "${hook.plugin.name}" failed: ${message}`, place);
    }
  }

  #contextFor(skipped: Hook[]): Json {
    const ignore = () => {};
    return {
      environment: this.#started.environment,
      meta: { rollupVersion: "4.0.0", watchMode: false },
      resolve: (specifier: string, importer?: string) => this.#resolveFully(specifier, importer, skipped),
      load: async ({ id }: { id: string }) => ({ id, code: (await this.#load(id))?.code }),
      parse: (code: string) => parseSource(code, "js").program,
      error(error: unknown) {
        throw typeof error === "string" ? new Error(error) : error;
      },
      warn: (warning: unknown) => console.warn(asObject(warning).message ?? warning),
      getModuleInfo: (id: string) => ({ id, meta: {} }),
      getCombinedSourcemap: () => ({ version: 3, sources: [], names: [], mappings: "" }),
      getWatchFiles: () => [],
      addWatchFile: ignore,
      emitFile: ignore,
      info: ignore,
      debug: ignore,
    };
  }
}

/** A hook gives code, alone or with its map, or nothing. */
function stepOf(result: unknown): Step | undefined {
  const { code = result, map } = asObject(result);
  // Rolldown lets a hook give its edits in place of a text.
  const text = typeof code === "object" && code !== result ? code?.toString() : code;
  return typeof text === "string" ? { code: text, maps: mappingsOf(map) } : undefined;
}

/** By a hook's `filter`. With a `root`, texts in it are globs, and without one they are parts of the code. */
function matches(filter: unknown, text: string, root?: string): boolean {
  if (filter === undefined) return true;
  const isList = typeof filter === "string" || filter instanceof RegExp || Array.isArray(filter);
  const { include, exclude } = isList ? { include: filter, exclude: undefined } : asObject(filter);
  const fits = (pattern: unknown) => {
    if (pattern instanceof RegExp) return text.search(pattern) >= 0;
    if (root === undefined) return text.includes(String(pattern));
    const glob = String(pattern).startsWith("**") || isAbsolute(String(pattern)) ? pattern : join(root, `${pattern}`);
    return picomatch().isMatch(text, toPosix(String(glob)), { dot: true });
  };
  const [wanted, unwanted] = [include ?? [], exclude ?? []].map((patterns) => [patterns].flat());
  return !unwanted.some(fits) && (wanted.length === 0 || wanted.some(fits));
}
