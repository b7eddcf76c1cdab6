/** Every option of Vitest 3 to 5, and those of Vite that bear on tests. */

import { resolve } from "node:path";
import { relativeId } from "../../base/paths.ts";
import type { Project } from "../../model/project.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { escapeRegExp, type Follower, listOf, moduleAt, type OptionSupport, splitGlobs, toPattern } from "./options.ts";
import { aliasList } from "./vitest_defaults.ts";

const modules = (key: keyof Project): Follower => (names, { root }) => ({
  [key]: listOf(names).map((name) => moduleAt(root, name)),
});

const aliases: Follower = (given) => ({
  aliases: aliasList(given).map(({ find, replacement }) => ({
    find: typeof find === "string" ? find : toPattern(find),
    replacements: [replacement],
  })),
});

const inlined: Follower = (given: true | (string | RegExp)[]) => ({
  inlined: (given === true ? [/./] : listOf(given || [])).map((name) =>
    toPattern(typeof name === "string" ? `/node_modules/${escapeRegExp(name).replace(/(\\\*)+/g, ".*")}` : name)
  ),
});

/** Without those that hold anyway, and `module`, which Vitest leaves out. */
const conditionsOf = (names: string[]) =>
  [...new Set(names)].filter((name) => !/^(node|module|development\|production)$/.test(name));

const serialIf = (isSerial: boolean) => isSerial ? { isSerial } : undefined;
const serialIfOne: Follower = (count) => serialIf(Number(count) === 1);

/** A text is code, and any other value stands for itself. Variables of the environment are set as such. */
function definitions(given: Json): Partial<Project> {
  const [define, variables]: Record<string, string>[] = [{}, {}];
  for (const [name, value] of Object.entries(given)) {
    const code = typeof value === "string" ? value : JSON.stringify(value) ?? "undefined";
    const variable = /^(?:process|import\.meta)\.env\.(\w+)$/.exec(name)?.[1];
    if (variable) variables[variable] = code.replace(/^(["'])(.*)\1$/s, "$2");
    // Vitest drops these too, which builds use to leave the tests out, and to stand in for Node.js.
    else if (!/^(import\.meta\.|(process|process\.env|global)$)/.test(name)) define[name] = code;
  }
  return { define, variables };
}

function jsxOptions(given: unknown): Partial<Project> | undefined {
  const { jsx, jsxFactory, jsxFragment, jsxImportSource } = asObject(given);
  const { runtime = jsx, importSource = jsxImportSource, pragma = jsxFactory, pragmaFrag = jsxFragment } = asObject(
    jsx,
  );
  const isClassic = runtime === "classic" || runtime === "transform" || (runtime !== "automatic" && pragma);
  if (isClassic) return { compilerOptions: { jsx: "react", jsxFactory: pragma, jsxFragmentFactory: pragmaFrag } };
  if (runtime !== "automatic" && !importSource) return undefined;
  return { compilerOptions: { jsx: "react-jsx", ...importSource ? { jsxImportSource: importSource } : {} } };
}

export const VITEST_OPTIONS: OptionSupport = {
  followed: {
    "test.name": (name) => ({ name: String(name.label ?? name) }),
    "test.dir": (dir, { root }) => ({ roots: [resolve(root, dir)] }),
    "test.include": (globs, { root, roots }) => {
      const below = (glob: string) =>
        roots && !glob.startsWith("/") ? `${relativeId(root, roots[0]) || "."}/${glob}` : glob;
      const { include, exclude } = splitGlobs(globs);
      return { include: include.map(below), exclude: exclude.map(below) };
    },
    "test.exclude": (globs) => ({ exclude: listOf(globs) }),
    "test.includeSource": "includeSource",
    "test.testNamePattern": (pattern) => ({ onlyTitles: toPattern(pattern) }),
    "test.passWithNoTests": "passesWithoutTests",
    "test.allowOnly": "allowsOnly",
    "test.setupFiles": modules("setUpFiles"),
    "test.globalSetup": modules("globalSetUp"),
    "test.provide": "provided",
    "test.environment": (name, { root }) => ({ environment: name.startsWith(".") ? resolve(root, name) : name }),
    "test.environmentOptions": "environmentOptions",
    "test.environmentMatchGlobs": "environmentByFile",
    "test.globals": "hasGlobals",
    define: definitions,
    "test.env": (given) => ({
      variables: Object.fromEntries(Object.entries(given).map(([name, value]) => [name, String(value)])),
    }),
    "test.poolOptions.threads.isolate": "isolate",
    "test.poolOptions.forks.isolate": "isolate",
    "test.isolate": "isolate",
    "test.fileParallelism": (isOn) => serialIf(!isOn),
    "test.maxWorkers": serialIfOne,
    "test.poolOptions.threads.singleThread": serialIf,
    "test.poolOptions.threads.maxThreads": serialIfOne,
    "test.poolOptions.forks.singleFork": serialIf,
    "test.poolOptions.forks.maxForks": serialIfOne,
    "test.poolOptions.threads.execArgv": "nodeFlags",
    "test.poolOptions.forks.execArgv": "nodeFlags",
    "test.execArgv": "nodeFlags",
    "test.testTimeout": "timeout",
    "test.hookTimeout": "hookTimeout",
    "test.retry": (retry) => ({ retries: retry.count ?? retry }),
    "test.bail": (count) => ({ maxfail: Number(count) }),
    "test.maxConcurrency": "maxConcurrency",
    "test.sequence.concurrent": "isConcurrent",
    "test.expect.requireAssertions": "requiresAssertions",
    "test.clearMocks": "clearMocks",
    "test.mockReset": "resetMocks",
    "test.restoreMocks": "restoreMocks",
    "test.unstubGlobals": "unstubGlobals",
    "test.unstubEnvs": "unstubEnvs",
    "test.fakeTimers": "fakeTimers",
    "test.snapshotFormat": "snapshotFormat",
    "test.snapshotSerializers": modules("snapshotSerializers"),
    "test.resolveSnapshotPath": () => ({ snapshotResolver: true }),
    "test.alias": aliases,
    "resolve.alias": aliases,
    "resolve.conditions": (names) => ({ conditions: conditionsOf(names) }),
    "ssr.resolve.conditions": (names) => ({ conditions: conditionsOf(names), packageConditions: conditionsOf(names) }),
    "resolve.dedupe": "deduplicated",
    "resolve.extensions": "extensions",
    "test.server.deps.inline": inlined,
    "test.deps.inline": inlined,
    "ssr.noExternal": inlined,
    "resolve.noExternal": inlined,
    "ssr.resolve.noExternal": inlined,
    esbuild: jsxOptions,
    oxc: jsxOptions,
    "test.coverage.include": "coverageInclude",
    "test.coverage.exclude": "coverageExclude",
  },
  followedByReader:
    "root envDir envPrefix plugins test.root test.mode test.projects test.workspace test.project test.config",
  harmless: `
    resolve ssr test.api test.attachmentsDir test.benchmark test.browser test.cache test.changed test.clearScreen
    test.color test.configLoader test.coverage test.css test.deps test.detectAsyncLeaks test.diff
    test.disableConsoleIntercept test.expandSnapshotDiff test.experimental test.forceRerunTriggers test.fsModuleCache
    test.fsModuleCachePath test.hideSkippedTests test.includeTaskLocation test.inspect test.inspectBrk test.inspector
    test.logHeapUsage test.minWorkers test.onConsoleLog test.onStackTrace test.open test.outputFile test.pool
    test.poolMatchGlobs test.poolOptions test.printConsoleTrace test.reporters test.run test.sequence test.server
    test.sharedViteServer test.silent test.slowTestThreshold test.strictTags test.teardownTimeout
    test.testTransformMode test.threads test.typecheck test.ui test.uiBase test.update test.vmMemoryLimit test.watch
    test.watchExclude test.watchTriggerPatterns`,
  unsupported: `
    resolve.preserveSymlinks test.browser.enabled test.chaiConfig test.compareKeys test.css.modules
    test.dangerouslyIgnoreUnhandledErrors test.deps.interopDefault test.expect.poll test.experimental.viteModuleRunner
    test.injectCjsGlobals test.onUnhandledError test.repeats test.runner test.sequence.hooks test.sequence.sequencer
    test.shard test.snapshotEnvironment test.tags test.tagsFilter test.taskTitleValueFormatTruncate
    test.typecheck.enabled`,
  harmlessValues: {
    "test.deps.interopDefault": /true/,
    "test.experimental.viteModuleRunner": /true/,
    "test.injectCjsGlobals": /true/,
    "test.sequence.hooks": /stack/,
  },
};
