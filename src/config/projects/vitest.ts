/** Reads what a call of Vitest would run: its configuration, and the projects that this lists. */

import { globSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { statOf } from "../../base/files.ts";
import type { Project, ViteSource } from "../../model/project.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { versionOf } from "../../modules/resolve/versions.ts";
import { type ArgumentSyntax, namesIn, readArguments } from "./arguments.ts";
import { findVitestConfig, findVitestWorkspace } from "./config_files.ts";
import type { ConfigLoader, Loaded } from "./config_loader.ts";
import { readEnvFiles } from "./env_files.ts";
import { isChosen } from "./names.ts";
import { escapeRegExp, followOptions, type Layer, listOf, type ReadProject, splitGlobs, toPattern } from "./options.ts";
import type { RunnerCall } from "./script.ts";
import { vitestDefaults } from "./vitest_defaults.ts";
import { VITEST_OPTIONS } from "./vitest_options.ts";

const ARGUMENTS: ArgumentSyntax = {
  valued:
    `config root dir mode environment pool maxWorkers minWorkers testTimeout hookTimeout teardownTimeout retry bail
    testNamePattern maxConcurrency shard reporters outputFile outputFile.junit outputFile.json workspace configLoader
    coverage.provider coverage.reporter coverage.reportsDirectory browser.name slowTestThreshold typecheck.tsconfig`,
  lists: "project exclude execArgv coverage.include coverage.exclude tagsFilter",
  aliases: { c: "config", r: "root", t: "testNamePattern", u: "update", w: "watch", reporter: "reporters" },
};

/** The options of the top configuration that hold for all its projects. */
const SHARED_OPTIONS =
  `testNamePattern passWithNoTests snapshotFormat coverage globalSetup bail fileParallelism maxWorkers
  poolOptions provide dangerouslyIgnoreUnhandledErrors`;

/** What they do for a test is no more than the runner's own transform does. */
const ONLY_COMPILE = /^(vite:react-(refresh|jsx|virtual|swc|oxc)|vite-plugin-checker|vite:dts|unplugin-dts)/;

const VITE_ENDINGS = [".mjs", ".js", ".mts", ".ts", ".jsx", ".tsx", ".json"];

/** One configuration. It has no source if it is a folder without a file, or an entry of a JSON file. */
interface Configuration extends Loaded {
  root: string;
  source?: ViteSource;
}

export async function readVitest(loader: ConfigLoader, call: RunnerCall): Promise<ReadProject[]> {
  const { options: typed, paths } = readArguments(call.args, ARGUMENTS);
  const reader = new VitestReader(loader, call, typed);
  const all = await reader.readAll();
  const filters = paths.filter((word, at) => at > 0 || !["run", "watch", "dev"].includes(word));
  for (const { project } of filters.length > 0 ? all : []) {
    project.filters = filters.map((text) => toPattern(escapeRegExp(text.replace(/^\.\//, "")), "i"));
  }
  return all.filter(({ project }) => isChosen(project.name, listOf(typed.project as string[])));
}

class VitestReader {
  readonly #loader: ConfigLoader;
  readonly #call: RunnerCall;
  readonly #typed: Json;
  readonly #root: string;
  readonly #mode: string;
  readonly #major: number;

  constructor(loader: ConfigLoader, call: RunnerCall, typed: Json) {
    this.#loader = loader;
    this.#call = call;
    // As a switch, each of these stands for its `enabled`.
    for (const name of ["typecheck", "browser"]) if (typed[name] === true) typed[name] = { enabled: true };
    if (typed.dom) typed.environment = "happy-dom";
    const { dom: _, ...rest } = typed;
    this.#typed = rest;
    this.#root = resolve(call.cwd, String(typed.root ?? "."));
    this.#mode = String(typed.mode ?? "test");
    this.#major = versionOf(loader.manifests, "vitest", call.cwd);
  }

  async readAll(): Promise<ReadProject[]> {
    const { config, workspace } = this.#typed;
    const file = config ? resolve(this.#root, String(config)) : findVitestConfig(this.#root);
    const top = await this.#load(this.#root, file);
    const listed = workspace ?? asObject(top.options.test).projects;
    if (listed && typeof listed !== "string" && file) return await this.#projectsOf(file, listed as unknown[], top);
    // Version 4 no longer looks for a workspace file beside a configuration.
    const hasWorkspaces = this.#major < 4 || !file;
    const list = typeof listed === "string"
      ? resolve(top.root, listed)
      : hasWorkspaces && findVitestWorkspace(top.root);
    return list ? await this.#projectsOf(list, await this.#entriesIn(list), top) : [this.#projectOf(top)];
  }

  /** `list` is the file that holds the entries. */
  async #projectsOf(list: string, entries: unknown[], top: Configuration): Promise<ReadProject[]> {
    return (await this.#listedConfigurations(list, entries, top)).map((config) => this.#projectOf(config, top));
  }

  async #load(root: string, file: string | undefined, more: Partial<ViteSource> = {}): Promise<Configuration> {
    if (!file) return { root, options: {}, variables: {} };
    const source = { file, root, mode: this.#mode, ...more };
    const loaded = await this.#loader.loadVite(source, this.#call);
    return { ...loaded, source, root: String(loaded.options.root) };
  }

  async #entriesIn(list: string): Promise<unknown[]> {
    if (list.endsWith(".json")) return Object.values((await this.#loader.load(list, this.#call)).options);
    return listOf(asObject((await this.#load(dirname(list), list)).options.test).projects as unknown[]);
  }

  async #listedConfigurations(list: string, entries: unknown[], top: Configuration): Promise<Configuration[]> {
    const folder = list === top.source?.file ? top.root : dirname(list);
    const configs = [];
    const globs = entries.filter((entry) => typeof entry === "string").map((glob) => glob.replace("<rootDir>", "."));
    const { include, exclude } = splitGlobs(globs);
    const find = (glob: string) => globSync(glob, { cwd: folder }).sort().map((path) => resolve(folder, path));
    const excluded = new Set(exclude.flatMap(find));
    for (const path of new Set(include.flatMap(find))) {
      if (excluded.has(path) || /[\\/]node_modules([\\/]|$)/.test(path.slice(folder.length))) continue;
      if (statOf(path)?.isDirectory()) configs.push(await this.#load(path, findVitestConfig(path)));
      else if (/\.[cm]?[jt]s$/.test(path)) configs.push(await this.#load(dirname(path), path));
    }
    for (const [index, entry] of entries.entries()) {
      if (typeof entry === "string") continue;
      const { extends: extended = this.#major >= 5 } = asObject(entry);
      const base = typeof extended === "string" ? resolve(folder, extended) : extended ? top.source?.file : undefined;
      const written = { root: folder, options: asObject(entry), variables: {} };
      configs.push(list.endsWith(".json") ? written : await this.#load(folder, list, { index, base }));
    }
    return configs;
  }

  /** `top` is the configuration that lists it, if there is one. */
  #projectOf(config: Configuration, top?: Configuration): ReadProject {
    const { root, source, options } = config;
    const { exclude, ...typed } = this.#typed;
    const plugins = listOf(options.plugins as string[]);
    const defaults = {
      test: vitestDefaults(this.#major),
      resolve: { extensions: VITE_ENDINGS },
      oxc: plugins.some((name) => name.startsWith("vite:react")) ? { jsx: { runtime: "automatic" } } : undefined,
    };
    const layers: Layer[] = [{ origin: "Vitest's defaults", options: defaults }];
    if (top?.source) layers.push({ origin: top.source.file, options: commonOptions(top.options) });
    // Only the top configuration says what is measured.
    const test = { ...asObject(options.test), ...top && { coverage: undefined } };
    layers.push({ origin: source?.file ?? root, options: bearingOnTests({ ...options, test }) });
    layers.push({ origin: resolve(this.#call.cwd, "package.json"), options: { test: typed } });

    const start: Project = {
      runner: "vitest",
      name: top ? this.#defaultName(config) : "",
      root,
      coverageRoot: top?.root,
      include: [],
      exclude: listOf(exclude as string[]),
      variables: { ...this.#variablesOf(config), ...top?.variables, ...config.variables },
      conditions: ["development"],
      packageConditions: ["development"],
    };
    const read = followOptions(VITEST_OPTIONS, start, layers);
    const { project } = read;
    // These releases give Vite's conditions to Node.js too.
    if (this.#major < 3) project.packageConditions = project.conditions;
    if (read.unsupported.some(({ option }) => option === "test.browser.enabled")) project.needsBrowser = true;
    if (plugins.some((name) => !ONLY_COMPILE.test(name)) || project.snapshotResolver) project.vite = source;
    // The top configuration's global set-up runs beside the project's own.
    const topSetUp = listOf(asObject(top?.options.test).globalSetup as string[]);
    if (topSetUp.length > 0) {
      const own = asObject(options.test).globalSetup ? project.globalSetUp! : [];
      project.globalSetUp = [...new Set([...topSetUp.map((name) => resolve(top!.root, name)), ...own])];
    }
    return read;
  }

  #defaultName({ root, source }: Configuration): string {
    return String(source?.index ?? this.#loader.packageIn(root).name ?? basename(root));
  }

  /** Vite takes from `.env` files only the variables that have its prefix. */
  #variablesOf({ root, options: { envDir = ".", envPrefix = "VITE_" } }: Configuration): Record<string, string> {
    const mode = this.#mode;
    const names = envDir === false ? [] : [".env", ".env.local", `.env.${mode}`, `.env.${mode}.local`];
    const folder = resolve(root, String(envDir));
    for (const name of names) this.#loader.files.add(resolve(folder, name));
    const entries = Object.entries(readEnvFiles(folder, names))
      .filter(([name]) => listOf(envPrefix as string).some((prefix) => name.startsWith(prefix)));
    return { ...mode === "test" ? {} : { MODE: mode }, ...Object.fromEntries(entries) };
  }
}

function commonOptions({ test }: Json): Json {
  return { test: Object.fromEntries(namesIn(SHARED_OPTIONS).map((name) => [name, asObject(test)[name]])) };
}

/** The rest of Vite's options are about building and serving. */
function bearingOnTests({ test, define, resolve, ssr, esbuild, oxc }: Json): Json {
  return { test, define, resolve, ssr, esbuild, oxc };
}
