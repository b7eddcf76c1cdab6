/** Reads what a call of `deno test` would run. */

import { join, resolve } from "node:path";
import { statOf } from "../../base/files.ts";
import type { Project } from "../../model/project.ts";
import { asObject, DENO_JSON } from "../../modules/resolve/manifests.ts";
import { type ArgumentSyntax, readArguments } from "./arguments.ts";
import type { ConfigLoader } from "./config_loader.ts";
import { readEnvFiles } from "./env_files.ts";
import { escapeRegExp, followOptions, listOf, type OptionSupport, type ReadProject, toPattern } from "./options.ts";
import type { RunnerCall } from "./script.ts";

const ARGUMENTS: ArgumentSyntax = {
  valued: "config filter importMap reporter junitPath ext seed location cert",
  lists: "preload conditions",
  aliases: { c: "config", env: "envFile" },
};

const ENDING = "{ts,tsx,mts,js,mjs,jsx}";
const DEFAULT_GLOBS = [`**/{*_,*.,}test.${ENDING}`, `**/__tests__/**/*.${ENDING}`];

/** A folder stands for the tests in it, and a file or a glob for itself. */
function included(paths: string[], root: string): string[] {
  return paths.flatMap((path) =>
    statOf(resolve(root, path))?.isDirectory()
      ? DEFAULT_GLOBS.map((glob) => `${path.replace(/\/$/, "")}/${glob}`)
      : path
  );
}

const excluded = (paths: string[]) => ({ exclude: paths.filter((path) => !path.startsWith("!")) });

export const DENO_OPTIONS: OptionSupport = {
  followed: {
    "test.include": (paths, { root }) => ({ include: included(paths, root) }),
    "test.exclude": excluded,
    exclude: excluded,
    ignore: (list) => excluded(list.split(",")),
    filter: (text) => ({ onlyTitles: toPattern(/^\/(.*)\/$/.exec(text)?.[1] ?? escapeRegExp(String(text))) }),
    failFast: (count) => ({ maxfail: Number(count) }),
    envFile: (name, { root }) => ({ variables: readEnvFiles(root, [name === true ? ".env" : name]) }),
    preload: (paths, { root }) => ({ setUpFiles: listOf(paths).map((path) => resolve(root, path)) }),
    conditions: (conditions) => ({ conditions, packageConditions: conditions }),
  },
  followedByReader: "config",
  harmless: "test.permissions",
  unsupported: "doc importMap location",
};

export function readDeno(loader: ConfigLoader, { args, cwd: root }: RunnerCall): ReadProject[] {
  const { options, paths } = readArguments(args.includes("--") ? args.slice(0, args.indexOf("--")) : args, ARGUMENTS);
  const config = loader.manifests.in(root, options.config ? [String(options.config)] : DENO_JSON);
  const { test, exclude } = config?.data ?? {};
  // The other flags are about permissions, checking and reports.
  const isListed = (name: string) =>
    name in DENO_OPTIONS.followed || DENO_OPTIONS.unsupported.split(" ").includes(name);
  const typed = Object.fromEntries(Object.entries(options).filter(([name]) => isListed(name)));
  const origin = config?.path ?? join(root, "package.json");
  const start: Project = { runner: "deno", name: "", root, include: [], exclude: ["**/.*/**"] };
  return [followOptions(DENO_OPTIONS, start, [
    { origin: "Deno's defaults", options: { test: { include: ["."] } } },
    { origin, options: { test: asObject(test), exclude } },
    { origin, options: { ...typed, ...paths.length > 0 && { test: { include: paths } } } },
  ])];
}
