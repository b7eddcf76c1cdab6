/** Every option of Jest 27 to 30. `<rootDir>` stands for the project's root. */

import { resolve } from "node:path";
import { toPosix } from "../../base/paths.ts";
import type { Project } from "../../model/project.ts";
import { escapeRegExp, type Follower, listOf, type OptionSupport, splitGlobs, toPattern } from "./options.ts";

export function pathAt(root: string, text: string): string {
  return resolve(root, text.replace(/^<rootDir>[\\/]?/, "./"));
}

/** A package keeps its name. */
export function moduleOf(root: string, text: string): string {
  return /^(\.|<rootDir>)/.test(text) ? pathAt(root, text) : text;
}

export function patternsOf(root: string, given: (string | RegExp)[] | string) {
  const rooted = (text: string) => text.replaceAll("<rootDir>", () => escapeRegExp(toPosix(root)));
  return listOf<string | RegExp>(given).map((each) => toPattern(typeof each === "string" ? rooted(each) : each));
}

const globsOf = (given: string[]) => splitGlobs(listOf(given).map((glob) => glob.replace(/<rootDir>\/?/, "")));
const patterns = (key: keyof Project): Follower => (given, { root }) => ({ [key]: patternsOf(root, given) });
const modules = (key: keyof Project): Follower => (names, { root }) => ({
  [key]: listOf(names).map((name) => moduleOf(root, name)),
});

export const JEST_OPTIONS: OptionSupport = {
  followed: {
    displayName: (name) => ({ name: String(name.name ?? name) }),
    roots: (roots, { root }) => ({ roots: listOf(roots).map((path) => pathAt(root, path)) }),
    testMatch: globsOf,
    testRegex: patterns("include"),
    testPathIgnorePatterns: patterns("exclude"),
    modulePathIgnorePatterns: patterns("exclude"),
    testPathPatterns: (texts) => ({ filters: listOf(texts).map((text) => toPattern(text.replace(/^\.\//, "/"), "i")) }),
    testNamePattern: (pattern) => ({ onlyTitles: toPattern(String(pattern), "i") }),
    passWithNoTests: "passesWithoutTests",
    setupFiles: modules("setUpFiles"),
    setupFilesAfterEnv: modules("setUpFiles"),
    globalSetup: modules("globalSetUp"),
    globalTeardown: modules("globalTeardown"),
    testEnvironment: (name, { root }) => ({ environment: moduleOf(root, name) }),
    testEnvironmentOptions: "environmentOptions",
    testURL: (url) => ({ environmentOptions: { url } }),
    globals: (given) => ({
      define: Object.fromEntries(Object.entries(given).map(([name, value]) => [name, JSON.stringify(value ?? null)])),
    }),
    injectGlobals: "hasGlobals",
    maxWorkers: (count) => ({ isSerial: Number(count) === 1 || undefined }),
    runInBand: "isSerial",
    testTimeout: (timeout) => ({ timeout, hookTimeout: timeout }),
    bail: (count) => ({ maxfail: Number(count) }),
    maxConcurrency: "maxConcurrency",
    clearMocks: "clearMocks",
    resetMocks: "resetMocks",
    restoreMocks: "restoreMocks",
    resetModules: "resetModules",
    automock: "automock",
    unmockedModulePathPatterns: patterns("unmockedPaths"),
    fakeTimers: "fakeTimers",
    timers: (kind) =>
      kind === "real" ? {} : { fakeTimers: { enableGlobally: true, legacyFakeTimers: kind === "legacy" } },
    snapshotFormat: "snapshotFormat",
    snapshotSerializers: modules("snapshotSerializers"),
    snapshotResolver: (name, { root }) => ({ snapshotResolver: moduleOf(root, name) }),
    moduleNameMapper: (mapper: Record<string, string | string[]>, { root }) => ({
      aliases: Object.entries(mapper).map(([pattern, targets]) => ({
        find: toPattern(pattern),
        replacements: listOf(targets).map((target) => target.replace("<rootDir>", () => root)),
        isMapper: true,
      })),
    }),
    moduleFileExtensions: (names: string[]) => ({
      extensions: names.map((name) => `.${name}`),
      exclude: [toPattern(`(?<!\\.(${names.map(escapeRegExp).join("|")}))$`)],
    }),
    moduleDirectories: (names: string[], { root }) => ({
      moduleFolders: names.filter((name) => name !== "node_modules").map((name) =>
        name.replace("<rootDir>", () => root)
      ),
    }),
    modulePaths: (paths, { root }) => ({ moduleFolders: listOf(paths).map((path) => pathAt(root, path)) }),
    resolver: (name, { root }) => ({ resolver: moduleOf(root, name) }),
    transformIgnorePatterns: patterns("untransformed"),
    collectCoverageFrom: (globs) => ({
      coverageInclude: globsOf(globs).include,
      coverageExclude: globsOf(globs).exclude,
    }),
    coveragePathIgnorePatterns: patterns("coverageExclude"),
  },
  followedByReader: "config preset projects rootDir selectProjects ignoreProjects transform",
  harmless: `
    $schema cache cacheDirectory changedFilesWithAncestor changedSince ci collectCoverage colors coverage
    coverageDirectory coverageProvider coverageReporters coverageThreshold debug dependencyExtractor detectOpenHandles
    errorOnDeprecated expand extensionsToTreatAsEsm extraGlobals forceCoverageMatch forceExit haste id json lastCommit
    logHeapUsage name noStackTrace notify notifyMode onlyChanged onlyFailures openHandlesTimeout outputFile prettierPath
    randomize reporters runTestsByPath sandboxInjectedGlobals seed showSeed silent slowTestThreshold
    testFailureExitCode testLocationInResults testResultsProcessor updateSnapshot useStderr verbose
    waitForUnhandledRejections watch watchAll watchPathIgnorePatterns watchPlugins watchman workerGracefulExitTimeout
    workerIdleMemoryLimit workerThreads`,
  unsupported: `
    detectLeaks filter findRelatedTests haste.defaultPlatform moduleLoader runner runtime shard skipNodeResolution
    testRunner testSequencer`,
  harmlessValues: { runner: /^jest-runner$/, testRunner: /jest-circus/ },
};
