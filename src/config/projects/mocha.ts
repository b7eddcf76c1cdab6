/** Reads what a call of Mocha would run. */

import { join, resolve } from "node:path";
import { statOf } from "../../base/files.ts";
import { relativeId } from "../../base/paths.ts";
import type { Project } from "../../model/project.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { type ArgumentSyntax, camelCase, namesIn, readArguments } from "./arguments.ts";
import { findMochaConfig } from "./config_files.ts";
import type { ConfigLoader } from "./config_loader.ts";
import { hooksOf } from "./node.ts";
import {
  escapeRegExp,
  followOptions,
  type Layer,
  listOf,
  type OptionSupport,
  type ReadProject,
  toPattern,
} from "./options.ts";
import type { RunnerCall } from "./script.ts";

const LISTS =
  "require import loader file spec extension ignore nodeOption global reporterOption watchFiles watchIgnore";

const ARGUMENTS: ArgumentSyntax = {
  valued: "config package timeout slow retries grep fgrep reporter ui jobs project opts compilers",
  lists: LISTS,
  aliases: {
    A: "asyncOnly",
    O: "reporterOption",
    R: "reporter",
    S: "sort",
    b: "bail",
    c: "color",
    f: "fgrep",
    g: "grep",
    i: "invert",
    j: "jobs",
    n: "nodeOption",
    p: "parallel",
    r: "require",
    s: "slow",
    t: "timeout",
    u: "ui",
    w: "watch",
    colors: "color",
    exclude: "ignore",
    experimentalLoader: "loader",
    globals: "global",
    reporterOptions: "reporterOption",
    timeouts: "timeout",
  },
};

/** A number of milliseconds, or a text such as `2s`. `false` is no limit. */
function milliseconds(given: unknown): number {
  const [, amount, unit] = /^([\d.]*)\s*(\w*)$/.exec(String(given)) ?? [];
  return Number(amount ?? 0) * ({ s: 1000, m: 60_000, h: 3_600_000 }[unit] ?? 1);
}

export const MOCHA_OPTIONS: OptionSupport = {
  followed: {
    ignore: "exclude",
    grep: (text) => {
      const [, source = text, flags] = /^\/(.*)\/([gimy]*)$/.exec(text) ?? [];
      return { onlyTitles: toPattern(String(source), flags) };
    },
    fgrep: (text) => ({ onlyTitles: toPattern(escapeRegExp(String(text))) }),
    require: (names, { root }) => hooksOf(root, names),
    import: (names, { root }) => hooksOf(root, names),
    file: (paths, { root }) => ({ setUpFiles: listOf(paths).map((path) => resolve(root, path)) }),
    timeout: (given) => ({ timeout: milliseconds(given), hookTimeout: milliseconds(given) }),
    retries: (count) => ({ retries: Number(count) }),
    bail: (isOn) => ({ maxfail: Number(isOn) }),
    parallel: (isOn) => ({ isSerial: !isOn }),
    forbidOnly: (isOn) => ({ allowsOnly: !isOn }),
    exposeGc: () => ({ nodeFlags: ["--expose-gc"] }),
    nodeOption: (names: string[], { root }) => {
      const hooks = names.flatMap((name) => /^(?:import|require|loader)=(.*)/.exec(name)?.[1] ?? []);
      const others = names.filter((name) => !/^(import|require|(experimental-)?loader)=/.test(name));
      return { ...hooksOf(root, hooks), nodeFlags: others.map((name) => `--${name}`) };
    },
  },
  followedByReader: "config extension invert package recursive spec",
  harmless: `
    $schema allowUncaught color diff enableSourceMaps exit experimentalSpecifierResolution failZero fullTrace global growl
    inlineDiffs inspect inspectBrk jobs paths posixExitCodes project reporter reporterOption slow sort traceDeprecation
    traceWarnings warnings watch watchExtensions watchFiles watchIgnore`,
  unsupported: "asyncOnly checkLeaks compilers delay dryRun forbidPending loader opts passOnFailingTestSuite ui",
  harmlessValues: { ui: /^(bdd|tdd)$/, loader: /^(tsx|ts-node|@swc-node|esbuild|@esbuild-kit)/ },
};

export async function readMocha(loader: ConfigLoader, call: RunnerCall): Promise<ReadProject[]> {
  const root = call.cwd;
  const manifest = join(root, "package.json");
  const { options: typed, paths } = readArguments(call.args, ARGUMENTS);
  const named = typeof typed.config === "string" ? resolve(root, typed.config) : undefined;
  const file = typed.config === false ? undefined : named ?? findMochaConfig(loader, root);
  const loaded = file && file !== manifest ? await loader.load(file, call) : undefined;
  const hooks = call.program === "ts-mocha" ? { require: ["ts-node/register"], extension: ["js", "ts"] } : {};
  const layers = withListsJoined([
    { origin: "Mocha's defaults", options: { parallel: false, ...hooks } },
    { origin: manifest, options: normalized(loader.packageIn(root).mocha) },
    { origin: file ?? root, options: normalized(loaded?.options) },
    { origin: manifest, options: { ...typed, ...paths.length > 0 && { spec: paths } } },
  ]);
  const stated: Json = Object.assign({}, ...layers.map(({ options }) => options));
  const include = listOf(stated.spec as string[] ?? "test").flatMap((spec) => globsOf(root, spec, stated));
  const start: Project = { runner: "mocha", name: "", root, include, exclude: [], variables: loaded?.variables };
  const read = followOptions(MOCHA_OPTIONS, start, layers);
  const { project, origins } = read;
  origins.include = [layers.findLast(({ options }) => options.spec)?.origin ?? layers[0].origin];
  if (stated.invert) Object.assign(project, { skipTitles: project.onlyTitles, onlyTitles: undefined });
  return [read];
}

function normalized(options: unknown): Json {
  const nameOf = (name: string) => ARGUMENTS.aliases![camelCase(name)] ?? camelCase(name);
  return Object.fromEntries(Object.entries(asObject(options)).map(([name, value]) => [nameOf(name), value]));
}

/** Mocha joins the lists of all places, with the command line's first. */
function withListsJoined(layers: Layer[]): Layer[] {
  const joined: Json = {};
  return layers.map(({ origin, options }) => {
    const lists = namesIn(LISTS).filter((name) => options[name] !== undefined);
    for (const name of lists) joined[name] = [...new Set([...listOf(options[name]), ...listOf(joined[name])])];
    return { origin, options: { ...options, ...Object.fromEntries(lists.map((name) => [name, joined[name]])) } };
  });
}

/** A spec is a folder, a file with or without its ending, or a glob. */
function globsOf(root: string, spec: string, { extension = ["js", "cjs", "mjs"], recursive }: Json): string[] {
  const endings = listOf(extension as string[]).flatMap((list) => list.split(",")).map((name) =>
    name.replace(/^\./, "")
  );
  const path = resolve(root, spec);
  const kind = statOf(path);
  const exact = relativeId(root, path).replace(/[*?[\]{}()!]/g, "\\$&") || ".";
  if (kind?.isDirectory()) return endings.map((ending) => `${exact}/${recursive ? "**/" : ""}*.${ending}`);
  return kind ? [exact] : [spec, ...endings.map((ending) => `${spec}.${ending}`)];
}
