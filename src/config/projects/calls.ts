/** Decides which runners a folder's tests are for: by its `test` script, or else by the files that lie there. */

import { existsSync, globSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { RunnerName } from "../../model/project.ts";
import { asObject, asStrings, DENO_JSON } from "../../modules/resolve/manifests.ts";
import { runnerOfFile } from "../root.ts";
import { findJestConfig, findMochaConfig, findVitestConfig, findVitestWorkspace } from "./config_files.ts";
import { splitGlobs } from "./options.ts";
import type { Reading } from "./reading.ts";
import { type RunnerCall, TestScript } from "./script.ts";

export interface Calls {
  calls: RunnerCall[];
  /** By the folders of their packages. */
  scripts: Map<string, TestScript>;
}

function plainCall(runner: RunnerName, cwd: string): RunnerCall {
  return { runner, program: runner, cwd, args: [], variables: {}, nodeFlags: [] };
}

/** The runners that have a configuration in a folder. */
async function configuredIn(reading: Reading, folder: string): Promise<RunnerName[]> {
  const bunfig = join(folder, "bunfig.toml");
  const vitestConfig = findVitestConfig(folder);
  // Vite's own configuration does not show that there are tests.
  const isForVitest = vitestConfig &&
    (basename(vitestConfig).startsWith("vitest") || reading.dependsOn(folder, "vitest"));
  const found: Record<RunnerName, unknown> = {
    vitest: isForVitest || findVitestWorkspace(folder),
    jest: findJestConfig(reading, folder),
    mocha: findMochaConfig(reading, folder),
    deno: reading.manifests.in(folder, DENO_JSON)?.data.test,
    bun: existsSync(bunfig) && (await reading.load(bunfig, plainCall("bun", folder))).options.test,
    node: false,
  };
  return (Object.keys(found) as RunnerName[]).filter((runner) => found[runner]);
}

/** The globs by which a folder names the packages of its workspace. None if it is not the top of one. */
async function workspaceGlobsOf(reading: Reading, folder: string): Promise<string[]> {
  const { workspaces } = reading.packageIn(folder);
  const globs = [...asStrings(asObject(workspaces).packages ?? workspaces)];
  for (const file of ["pnpm-workspace.yaml", "lerna.json"].map((name) => join(folder, name)).filter(existsSync)) {
    globs.push(...asStrings((await reading.load(file, plainCall("node", folder))).options.packages));
  }
  return globs;
}

function packagesOf(folder: string, globs: string[]): string[] {
  const { include, exclude } = splitGlobs(globs);
  const isInstalled = (path: string) => /(^|[\\/])node_modules$/.test(path);
  const holding = (name: string) => (glob: string) =>
    globSync(`${glob}/${name}`, { cwd: folder, exclude: isInstalled }).sort().map((path) =>
      dirname(resolve(folder, path))
    );
  // A project of Nx need not be a package.
  const ofNx = existsSync(join(folder, "nx.json")) ? ["*", "*/*", "*/*/*"].flatMap(holding("project.json")) : [];
  const excluded = [folder, ...exclude.flatMap(holding("package.json"))];
  return [...new Set([...include.flatMap(holding("package.json")), ...ofNx])].filter((path) =>
    !excluded.includes(path)
  );
}

/** What a folder's `test` script calls, or else the runners that are configured there. */
async function ownCalls(reading: Reading, folder: string, script: TestScript): Promise<RunnerCall[]> {
  if (script.calls.length > 0 || script.runsPackages) return [...script.calls];
  return (await configuredIn(reading, folder)).map((runner) => plainCall(runner, folder));
}

async function callsIn(reading: Reading, folder: string, scripts: Calls["scripts"]): Promise<RunnerCall[]> {
  if (scripts.has(folder)) return [];
  const script = new TestScript(reading.manifests, folder);
  scripts.set(folder, script);
  const calls = await ownCalls(reading, folder, script);
  if (calls.length > 0 && !script.runsPackages) return calls;
  for (const member of packagesOf(folder, await workspaceGlobsOf(reading, folder))) {
    calls.push(...await callsIn(reading, member, scripts));
  }
  return calls;
}

/** The calls at the top of the workspace that a package belongs to. The search ends at the top of the repository. */
async function callsAbove(reading: Reading, root: string): Promise<RunnerCall[]> {
  if (!["package.json", "project.json"].some((name) => existsSync(join(root, name)))) return [];
  for (let below = root; below !== dirname(below) && !existsSync(join(below, ".git")); below = dirname(below)) {
    const top = dirname(below);
    const globs = await workspaceGlobsOf(reading, top);
    if (globs.length === 0 && !existsSync(join(top, "nx.json"))) continue;
    const calls = await ownCalls(reading, top, new TestScript(reading.manifests, top));
    // Listing the packages is the slow step, and a workspace that has no other runner is spared it.
    if (calls.length > 0 && packagesOf(top, globs).includes(root)) return calls;
  }
  return [];
}

/** A package that says nothing of its tests goes by the top of its workspace. A `file` is read in place of all else. */
export async function findCalls(reading: Reading, root: string, file?: string): Promise<Calls> {
  const scripts: Calls["scripts"] = new Map();
  if (file) return { calls: [{ ...plainCall(runnerOfFile(file)!, root), args: ["--config", file] }], scripts };
  const calls = await callsIn(reading, root, scripts);
  if (calls.length === 0) calls.push(...await callsAbove(reading, root));
  const guessed = calls.length === 0 ? likelyRunner(reading, root) : undefined;
  return { calls: guessed ? [{ ...plainCall(guessed, root), isGuessed: true }] : calls, scripts };
}

/** The runners whose default patterns take files that ours would leave out in silence, such as those in `__tests__`. */
function likelyRunner(reading: Reading, root: string): RunnerName | undefined {
  const { runner, ...manifest } = reading.packageIn(root);
  const deno = reading.manifests.in(root, DENO_JSON)?.data;
  if (runner ?? deno?.runner ?? existsSync(join(root, "runner.json"))) return undefined;
  if (deno && Object.keys(manifest).length === 0) return "deno";
  const [only, other] = (["jest", "vitest", "mocha"] as const).filter((name) => reading.dependsOn(root, name));
  return only === "jest" && !other ? only : undefined;
}
