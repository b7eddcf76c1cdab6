/** Reads the configuration of other runners into projects. Nothing after this asks where a setting came from. */

import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { PlainError, UsageError } from "../../base/errors.ts";
import { isWithin, relativeId } from "../../base/paths.ts";
import type { Warning } from "../../model/events.ts";
import type { RunnerName } from "../../model/project.ts";
import { installedFolders } from "../../modules/resolve/packages.ts";
import { DEFAULT_NAMES } from "../../modules/source.ts";
import { findCalls } from "./calls.ts";
import { ConfigLoader } from "./config_loader.ts";
import { readNode, withNodeFlags } from "./node.ts";
import type { ReadProject } from "./options.ts";
import type { RunnerCall } from "./script.ts";

export interface ForeignConfig {
  projects: ReadProject[];
  /** The runners that `test` scripts call beside those of the projects, and that are not supported. */
  unsupportedRunners: { name: string; file: string }[];
  /** Absolute: the files that were read, and those that would be if they existed. */
  files: string[];
  /** The commands of `test` scripts that play no part, with the package.json of each. */
  passedOver: { command: string; file: string }[];
}

type Reader = (loader: ConfigLoader, call: RunnerCall) => Promise<ReadProject[]> | ReadProject[];

const READERS: Record<RunnerName, () => Promise<Reader> | Reader> = {
  vitest: async () => (await import("./vitest.ts")).readVitest,
  jest: async () => (await import("./jest.ts")).readJest,
  mocha: async () => (await import("./mocha.ts")).readMocha,
  node: () => readNode,
  deno: async () => (await import("./deno.ts")).readDeno,
  bun: async () => (await import("./bun.ts")).readBun,
};

/** Throws `UsageError`. `seconds` limits each configuration script. `file` is the one that `-c` has named. */
export async function readForeignConfig(root: string, seconds: number, file?: string): Promise<ForeignConfig> {
  const loader = new ConfigLoader(root, seconds);
  try {
    const { calls, scripts } = await findCalls(loader, root, file);
    const all: ReadProject[] = [];
    for (const call of calls) all.push(...await readCall(loader, call, root));
    // Two scripts may call a runner in ways that differ only in its reports.
    const projects = withUniqueNames(uniqueBy(all, ({ project }) => project));
    const manifests = [...scripts].map(([folder, script]) => ({ file: join(folder, "package.json"), script }));
    return {
      projects,
      unsupportedRunners: manifests.flatMap(({ file, script }) =>
        script.unsupportedRunners.map((name) => ({ name, file }))
      ),
      files: [...loader.files],
      passedOver: manifests.flatMap(({ file, script }) => script.passedOver.map((command) => ({ command, file }))),
    };
  } catch (error) {
    throw error instanceof PlainError ? toUsageError(root, error) : error;
  } finally {
    loader.close();
  }
}

async function readCall(loader: ConfigLoader, call: RunnerCall, root: string): Promise<ReadProject[]> {
  const { NODE_OPTIONS: _, ...variables } = call.variables;
  const projects = await (await READERS[call.runner]())(loader, call);
  for (const read of projects) {
    const { name, variables: own } = read.project;
    const defaultName = isWithin(call.cwd, root)
      ? ""
      : String(loader.packageIn(call.cwd).name ?? relativeId(root, call.cwd));
    const project = { ...read.project, name: name || defaultName, cwd: call.cwd, variables: { ...variables, ...own } };
    if (call.isGuessed) project.include = [...project.include, ...DEFAULT_NAMES.map((name) => `**/${name}`)];
    if (call.runner !== "vitest") project.moduleFolders = [...project.moduleFolders ?? [], ...nodePathOf(call)];
    read.call = call;
    read.project = withNodeFlags(project, call);
    if (Object.keys(variables).length > 0) (read.origins.variables ??= []).unshift(join(call.cwd, "package.json"));
  }
  return projects;
}

/** The folders of `NODE_PATH`. When pnpm starts a program, it adds the one that holds every installed package. */
function nodePathOf({ cwd, variables: { NODE_PATH = "" } }: RunnerCall): string[] {
  const ofPnpm = [...installedFolders(".pnpm/node_modules", cwd)].filter(existsSync);
  return [...NODE_PATH.split(/[:;]/).filter(Boolean).map((path) => resolve(cwd, path)), ...ofPnpm.slice(0, 1)];
}

/** Keeps one of the values whose keys have the same content. */
function uniqueBy<T>(values: T[], keyOf: (value: T) => unknown): T[] {
  return [...new Map(values.map((value) => [JSON.stringify(keyOf(value)), value])).values()];
}

/** Where there are several, each needs a name of its own, for `--project` and for ids. */
function withUniqueNames(projects: ReadProject[]): ReadProject[] {
  const taken = new Set<string>();
  for (const { project, call } of projects.length > 1 ? projects : []) {
    const stem = project.name ||= call?.script && call.script !== "test" ? call.script : project.runner;
    for (let count = 2; taken.has(project.name); count++) project.name = `${stem}-${count}`;
    taken.add(project.name);
  }
  return projects;
}

/** One for each option, however many projects have it. Without a project, the files of other runners are errors. */
export function warningsOf({ projects, unsupportedRunners }: ForeignConfig, root: string): Warning[] {
  const chosen = projects.filter(({ project }) => !project.isLeftOut);
  const ofBuilds = chosen.flatMap(({ call }) => call?.build ? call : []).map(({ cwd, build }) => ({
    file: relativeId(root, join(cwd, "package.json")),
    message: `the test script first runs "${build}", and the runner does not; build first if tests use its output`,
  }));
  const ofOptions = chosen.flatMap(({ unsupported }) => unsupported)
    .map(({ option, origin }) => ({
      file: relativeId(root, origin),
      message: `the option "${option}" is not supported, and is ignored`,
    }));
  const ofRunners = (projects.length > 0 ? unsupportedRunners : []).map(({ name, file }) => ({
    file: relativeId(root, file),
    message: `the test script also runs ${name}, which is not supported, so those tests are left out`,
  }));
  return uniqueBy([...ofBuilds, ...ofOptions, ...ofRunners], (warning) => warning);
}

function toUsageError(root: string, error: PlainError & { loadedBy?: string }): UsageError {
  const { file = root, line } = error.place ?? {};
  const name = relativeId(root, error.loadedBy ?? file);
  const inOtherFile = `${relativeId(root, file)}${line ? `:${line}` : ""}: `;
  const inOwnFile = line ? `line ${line}: ` : "";
  const where = error.loadedBy ? inOtherFile : inOwnFile;
  // A fault in the syntax has named its place already.
  const isPlaced = line !== undefined && error.message.includes(basename(file));
  return new UsageError(
    `Cannot load "${name}": ${isPlaced ? "" : where}${error.message}\nTo run without it, use --no-foreign-config.`,
  );
}
