/** Reads what a call of Jest would run: its configuration, its preset, and the projects that it lists. */

import { globSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { PlainError } from "../../base/errors.ts";
import { statOf } from "../../base/files.ts";
import type { Project } from "../../model/project.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { versionOf } from "../../modules/resolve/versions.ts";
import { type ArgumentSyntax, namesIn, readArguments } from "./arguments.ts";
import { findJestConfig } from "./config_files.ts";
import { type ConfigLoader, firstFile } from "./config_loader.ts";
import { JEST_OPTIONS, moduleOf, pathAt } from "./jest_options.ts";
import { followTransform } from "./jest_transform.ts";
import { followOptions, type Layer, listOf, type ReadProject } from "./options.ts";
import type { RunnerCall } from "./script.ts";

const ARGUMENTS: ArgumentSyntax = {
  valued: `config rootDir testEnvironment testEnvironmentOptions testNamePattern testTimeout maxWorkers maxConcurrency
    preset globalSetup globalTeardown coverageDirectory coverageProvider cacheDirectory outputFile shard seed resolver
    runner testRunner testSequencer testResultsProcessor filter globals moduleNameMapper transform changedSince
    workerIdleMemoryLimit coverageThreshold`,
  lists: `projects selectProjects ignoreProjects roots testMatch testRegex testPathPatterns testPathIgnorePatterns
    setupFiles setupFilesAfterEnv reporters coverageReporters collectCoverageFrom modulePaths modulePathIgnorePatterns
    coveragePathIgnorePatterns transformIgnorePatterns moduleFileExtensions moduleDirectories`,
  isGreedy: true,
  aliases: {
    b: "bail",
    c: "config",
    e: "expand",
    env: "testEnvironment",
    i: "runInBand",
    o: "onlyChanged",
    t: "testNamePattern",
    u: "updateSnapshot",
    w: "maxWorkers",
    color: "colors",
    testPathPattern: "testPathPatterns",
  },
};

/** The options of the top configuration that hold for all its projects. */
const SHARED_OPTIONS = `bail maxWorkers maxConcurrency testTimeout testNamePattern passWithNoTests collectCoverageFrom
  testSequencer filter`;

function defaultsOf(major: number, { testRegex }: Json): Json {
  const ending = major >= 30 ? "?([mc])[jt]s?(x)" : "[jt]s?(x)";
  return {
    testMatch: listOf(testRegex).length > 0 ? [] : [`**/__tests__/**/*.${ending}`, `**/?(*.)+(spec|test).${ending}`],
    testPathIgnorePatterns: ["/node_modules/"],
    transformIgnorePatterns: ["/node_modules/"],
    moduleFileExtensions: ["js", "mjs", "cjs", "jsx", "ts", "mts", "cts", "tsx", "json", "node"],
    testEnvironment: major < 27 ? "jsdom" : undefined,
  };
}

/** What `react-scripts test` gives to Jest. */
function reactScriptsOptions(root: string): Json {
  return {
    roots: ["<rootDir>/src"],
    testEnvironment: "jsdom",
    setupFilesAfterEnv: listOf(firstFile(root, ["src/setupTests"], [".js", ".ts", ".tsx", ".jsx"])),
    resetMocks: true,
    transform: {},
  };
}

/** One configuration, with the variables that its script has set. */
interface Configuration extends Layer {
  root: string;
  variables: Record<string, string>;
}

export async function readJest(loader: ConfigLoader, call: RunnerCall): Promise<ReadProject[]> {
  const { options: typed, paths } = readArguments(call.args, ARGUMENTS);
  if (paths.length > 0) typed.testPathPatterns = [...listOf(typed.testPathPatterns), ...paths];
  const script = { origin: join(call.cwd, "package.json"), options: typed };
  const top = typeof typed.config === "object"
    ? { ...script, options: asObject(typed.config), root: call.cwd, variables: {} }
    : await loadConfiguration(loader, call, resolve(call.cwd, String(typed.config ?? ".")));
  if (typed.rootDir) top.root = resolve(call.cwd, String(typed.rootDir));

  const listed = listOf<unknown>(typed.projects ?? top.options.projects);
  const common = Object.fromEntries(namesIn(SHARED_OPTIONS).map((name) => [name, top.options[name]]));
  const all = [];
  for (const config of listed.length > 0 ? await listedConfigurations(loader, call, listed, top) : [top]) {
    const read = await projectOf(loader, call, config, { ...top, options: common }, script);
    const { project } = read;
    project.variables = { ...top.variables, ...config.variables };
    // The top configuration's global set-up runs beside the project's own.
    for (const [key, option] of [["globalSetUp", "globalSetup"], ["globalTeardown", "globalTeardown"]] as const) {
      const name = config === top ? undefined : top.options[option];
      if (name) project[key] = [moduleOf(top.root, String(name)), ...project[key] ?? []];
    }
    if (config !== top) project.name ||= String(loader.packageIn(config.root).name ?? basename(config.root));
    all.push(read);
  }
  const [selected, ignored] = [typed.selectProjects, typed.ignoreProjects] as (string[] | undefined)[];
  return all.filter(({ project: { name } }) => (selected?.includes(name) ?? true) && !ignored?.includes(name));
}

/** `path` is that of a file or of a folder. */
async function loadConfiguration(loader: ConfigLoader, call: RunnerCall, path: string): Promise<Configuration> {
  const file = statOf(path)?.isDirectory() ? findJestConfig(loader, path) : path;
  if (!file) return { origin: path, root: path, options: {}, variables: {} };
  const { options: whole, variables } = await loader.load(file, call);
  const options = basename(file) === "package.json" ? asObject(whole.jest) : whole;
  return { origin: file, root: pathAt(dirname(file), String(options.rootDir ?? ".")), options, variables };
}

async function listedConfigurations(
  loader: ConfigLoader,
  call: RunnerCall,
  listed: unknown[],
  top: Configuration,
): Promise<Configuration[]> {
  const configs: Configuration[] = [];
  for (const entry of listed) {
    if (typeof entry === "string") {
      const matches = globSync(entry.replace(/^<rootDir>\/?/, "./"), { cwd: top.root }).sort();
      for (const path of matches.map((match) => resolve(top.root, match))) {
        const isConfig = statOf(path)?.isDirectory() || /\.([cm]?[jt]s|json)$/.test(path);
        if (isConfig) configs.push(await loadConfiguration(loader, call, path));
      }
      continue;
    }
    const options = asObject(entry);
    const folder = statOf(top.origin)?.isDirectory() ? top.origin : dirname(top.origin);
    const rootDir = String(options.rootDir ?? "<rootDir>");
    // Jest takes a plain path here from the working directory.
    configs.push({ ...top, options, root: pathAt(rootDir.startsWith("<") ? folder : call.cwd, rootDir) });
  }
  return configs;
}

async function projectOf(loader: ConfigLoader, call: RunnerCall, config: Configuration, common: Layer, script: Layer) {
  const { root } = config;
  const presetName = script.options.preset ?? config.options.preset;
  const preset = presetName ? await loadPreset(loader, call, config, String(presetName)) : undefined;
  const own = preset ? { ...config, options: withPreset(config.options, preset.options) } : config;
  const builtIn = call.program === "jest" ? [] : [{ origin: call.program, options: reactScriptsOptions(root) }];
  const given = [...builtIn, ...listOf(preset), common, own, script];
  const stated = Object.assign({}, ...given.map(({ options }) => options));
  const defaults = defaultsOf(versionOf(loader.manifests, "jest", call.cwd), stated);
  const start: Project = { runner: "jest", name: "", root, include: [], exclude: [] };
  const read = followOptions(JEST_OPTIONS, start, [{ origin: "Jest's defaults", options: defaults }, ...given]);
  const origin = given.findLast(({ options }) => options.transform)?.origin ?? config.origin;
  await followTransform(loader, call, read, { origin, options: stated });
  return read;
}

async function loadPreset(loader: ConfigLoader, call: RunnerCall, config: Configuration, name: string): Promise<Layer> {
  // Loading these would load TypeScript's compiler, only to learn that they transform TypeScript.
  if (/^ts-jest(\/presets|$)/.test(name)) {
    const withBabel = name.includes("babel") ? { "\\.jsx?$": "babel-jest" } : {};
    return { origin: name, options: { transform: { "\\.[cm]?tsx?$": "ts-jest", ...withBabel } } };
  }
  const module = moduleOf(config.root, name);
  const file = [`${module}/jest-preset`, ...module === name ? [] : [module]]
    .map((specifier) => loader.locate(specifier, config.root)).find(Boolean);
  if (!file) throw new PlainError(`its preset "${name}" is not installed`, { file: config.origin });
  return { origin: file, options: (await loader.load(file, call)).options };
}

/** Most options of a preset are replaced. These are added to. */
function withPreset(own: Json, preset: Json): Json {
  const merged = { ...own };
  for (const name of ["setupFiles", "setupFilesAfterEnv", "modulePathIgnorePatterns"]) {
    if (own[name]) merged[name] = [...listOf(preset[name]), ...listOf(own[name])];
  }
  for (const name of ["moduleNameMapper", "transform", "globals"]) {
    // The project's own entries come first, and win.
    if (own[name]) merged[name] = { ...asObject(own[name]), ...asObject(preset[name]), ...asObject(own[name]) };
  }
  return merged;
}
