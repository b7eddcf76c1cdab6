/** Reads what a call of `bun test` would run. */

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Project } from "../../model/project.ts";
import { type ArgumentSyntax, readArguments } from "./arguments.ts";
import type { ConfigLoader } from "./config_loader.ts";
import { readEnvFiles } from "./env_files.ts";
import {
  escapeRegExp,
  followOptions,
  listOf,
  moduleAt,
  type OptionSupport,
  type ReadProject,
  toPattern,
} from "./options.ts";
import type { RunnerCall } from "./script.ts";

const ARGUMENTS: ArgumentSyntax = {
  valued: `timeout retry rerunEach testNamePattern reporter reporterOutfile coverageReporter coverageDir maxConcurrency
    seed config tsconfigOverride`,
  lists: "preload conditions envFile pathIgnorePatterns",
  aliases: { t: "testNamePattern", r: "preload", require: "preload", c: "config", u: "updateSnapshots" },
};

export const BUN_OPTIONS: OptionSupport = {
  followed: {
    root: (path, { root }) => ({ roots: [resolve(root, path)] }),
    pathIgnorePatterns: (globs) => ({ exclude: listOf(globs) }),
    testNamePattern: (pattern) => ({ onlyTitles: toPattern(String(pattern)) }),
    passWithNoTests: "passesWithoutTests",
    preload: (names, { root }) => ({ setUpFiles: listOf(names).map((name) => moduleAt(root, name)) }),
    envFile: (names, { root }) => ({ variables: readEnvFiles(root, names) }),
    conditions: (conditions) => ({ conditions, packageConditions: conditions }),
    tsconfigOverride: (path, { root }) => ({ tsconfig: resolve(root, path) }),
    isolate: "isolate",
    parallel: () => ({ isolate: true }),
    timeout: (timeout) => ({ timeout, hookTimeout: timeout }),
    retry: "retries",
    bail: (count) => ({ maxfail: Number(count) }),
    concurrent: "isConcurrent",
    maxConcurrency: "maxConcurrency",
    coveragePathIgnorePatterns: (globs) => ({ coverageExclude: listOf(globs) }),
  },
  followedByReader: "config",
  harmless: `coverage coverageDir coverageIgnoreSourcemaps coverageReporter coverageSkipTestFiles coverageThreshold dots
    onlyFailures randomize reporter reporterOutfile seed smol updateSnapshots watch`,
  unsupported: "concurrentTestGlob only rerunEach shard todo",
};

export async function readBun(loader: ConfigLoader, call: RunnerCall): Promise<ReadProject[]> {
  const root = call.cwd;
  const { options: typed, paths } = readArguments(call.args, ARGUMENTS);
  const file = resolve(root, String(typed.config ?? "bunfig.toml"));
  const { test } = existsSync(file) ? (await loader.load(file, call)).options : { test: {} };
  const configured = { ...test as Record<string, unknown> };
  if (typed.preload) typed.preload = [...listOf(configured.preload), ...listOf(typed.preload)];
  const start: Project = {
    runner: "bun",
    name: "",
    root,
    include: ["**/*{.,_}{test,spec}.{js,jsx,ts,tsx,mjs,cjs,mts,cts}"],
    exclude: ["**/.*/**"],
    filters: paths.length > 0 ? paths.map((text) => toPattern(escapeRegExp(text.replace(/^\.\//, "/")))) : undefined,
  };
  return [followOptions(BUN_OPTIONS, start, [
    { origin: "Bun's defaults", options: { envFile: [".env", ".env.test", ".env.test.local"] } },
    { origin: file, options: configured },
    { origin: join(root, "package.json"), options: typed },
  ])];
}
