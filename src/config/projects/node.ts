/** Reads what a call of `node --test` would run, and the flags of Node.js itself. */

import { join, resolve } from "node:path";
import { statOf } from "../../base/files.ts";
import type { Project } from "../../model/project.ts";
import { type ArgumentSyntax, readArguments } from "./arguments.ts";
import { readEnvFiles } from "./env_files.ts";
import { followOptions, listOf, moduleAt, type OptionSupport, type ReadProject, toPattern } from "./options.ts";
import type { RunnerCall } from "./script.ts";

const ARGUMENTS: ArgumentSyntax = {
  valued: `testTimeout testConcurrency testReporter testReporterDestination testShard testIsolation testGlobalSetup
    testCoverageLines testCoverageBranches testCoverageFunctions tsconfig`,
  lists: `require import loader conditions envFile testNamePattern testSkipPattern testCoverageInclude
    testCoverageExclude`,
  aliases: {
    r: "require",
    C: "conditions",
    envFileIfExists: "envFile",
    experimentalLoader: "loader",
    experimentalTestIsolation: "testIsolation",
  },
};

/** Hooks that do no more than the runner's own transform, resolver and source maps. */
const MAKES_COMMONJS =
  /^(ts-node|@swc(-node)?|sucrase|esbuild-runner)\/register(?!\/esm)|^(esbuild-register|ts-mocha|esm)$/;
const ONLY_COMPILES = /^(tsx|ts-node|@swc-node|@esbuild-kit|tsm|jiti|tsconfig-paths|source-map-support|amaro)(\/|$)/;

/** The settings for modules that are loaded before the tests. */
export function hooksOf(root: string, names: string | string[]): Partial<Project> {
  const kept = listOf(names).filter((name) => !MAKES_COMMONJS.test(name) && !ONLY_COMPILES.test(name));
  const compilesToCommonJs = listOf(names).some((name) => MAKES_COMMONJS.test(name)) || undefined;
  return { setUpFiles: kept.map((name) => moduleAt(root, name)), compilesToCommonJs };
}

function anyOf(texts: string[]) {
  const parts = texts.map((text) => /^\/(.*)\/(\w*)$/.exec(text)?.slice(1) ?? [text, ""]);
  return toPattern(parts.map(([source]) => `(?:${source})`).join("|"), parts[0][1]);
}

/** Those that hold for any program that Node.js runs. */
const OF_ANY_PROGRAM: OptionSupport["followed"] = {
  require: (names, { root }) => hooksOf(root, names),
  import: (names, { root }) => hooksOf(root, names),
  conditions: (conditions) => ({ conditions, packageConditions: conditions }),
  envFile: (names, { root }) => ({ variables: readEnvFiles(root, names) }),
};

export const NODE_OPTIONS: OptionSupport = {
  followed: {
    ...OF_ANY_PROGRAM,
    testNamePattern: (texts) => ({ onlyTitles: anyOf(texts) }),
    testSkipPattern: (texts) => ({ skipTitles: anyOf(texts) }),
    testTimeout: "timeout",
    testConcurrency: (count) => ({ isSerial: count === 1 || undefined }),
    testIsolation: (kind) => kind === "none" ? { isolate: false, isSerial: true } : {},
    testGlobalSetup: (name, { root }) => ({ globalSetUp: [moduleAt(root, name)] }),
    testCoverageInclude: "coverageInclude",
    testCoverageExclude: "coverageExclude",
    tsconfig: (path, { root }) => ({ tsconfig: resolve(root, path) }),
  },
  followedByReader: "test",
  harmless: `testCoverageBranches testCoverageFunctions testCoverageLines testForceExit testReporter
    testReporterDestination testUpdateSnapshots`,
  unsupported: "loader testOnly testShard",
  harmlessValues: { loader: ONLY_COMPILES },
};

/** The flags that the runner has no part in, and that an installed Node.js gets as they are. */
function engineFlags(args: string[]): string[] {
  const isOurs = /^--(test|watch|require|import|(experimental-)?(loader|test-coverage)|conditions|env-file|tsconfig)/;
  return args.filter((word) => word.startsWith("--") && !isOurs.test(word));
}

/** What the flags before a runner's own program and those in `NODE_OPTIONS` add to its project. */
export function withNodeFlags(project: Project, { nodeFlags, variables, cwd }: RunnerCall): Project {
  const args = [...(variables.NODE_OPTIONS ?? "").split(/\s+/), ...nodeFlags];
  const { options } = readArguments(args, ARGUMENTS);
  // The modules that are named there load before those of the configuration.
  const start = { ...project, root: cwd, setUpFiles: [] };
  const read = followOptions({ ...NODE_OPTIONS, followed: OF_ANY_PROGRAM }, start, [{ origin: cwd, options }]).project;
  const setUpFiles = [...read.setUpFiles!, ...project.setUpFiles ?? []];
  return { ...read, root: project.root, setUpFiles, nodeFlags: [...engineFlags(args), ...project.nodeFlags ?? []] };
}

export function readNode(_: unknown, { args, cwd: root }: RunnerCall): ReadProject[] {
  const { options, paths } = readArguments(args, ARGUMENTS);
  const ending = "{js,cjs,mjs,ts,cts,mts}";
  const below = (folder: string) =>
    [`**/*{.,-,_}test.${ending}`, `**/test{,-*}.${ending}`, `**/test/**/*.${ending}`].map((glob) => folder + glob);
  const globsOf = (path: string) => {
    if (!statOf(resolve(root, path))?.isDirectory()) return [path];
    return /(^|\/)test\/?$/.test(path) ? [join(path, `**/*.${ending}`)] : below(`${path.replace(/\/$/, "")}/`);
  };
  const include = paths.length > 0 ? paths.flatMap(globsOf) : below("");
  const isListed = (name: string) => /^(test|loader$)/.test(name) || name in NODE_OPTIONS.followed;
  const listed = Object.fromEntries(Object.entries(options).filter(([name]) => isListed(name)));
  const start: Project = { runner: "node", name: "", root, include, exclude: [], nodeFlags: engineFlags(args) };
  return [followOptions(NODE_OPTIONS, start, [{ origin: join(root, "package.json"), options: listed }])];
}
