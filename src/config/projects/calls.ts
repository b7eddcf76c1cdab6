/** Decides which runners a folder's tests are for: by its `test` script, or else by the files that lie there. */

import { existsSync, globSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { RunnerName } from "../../model/project.ts";
import { asObject, asStrings, DENO_JSON } from "../../modules/resolve/manifests.ts";
import { runnerOfFile } from "../root.ts";
import { findJestConfig, findMochaConfig, findVitestConfig, findVitestWorkspace } from "./config_files.ts";
import type { ConfigLoader } from "./config_loader.ts";
import { splitGlobs } from "./options.ts";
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
async function configuredIn(loader: ConfigLoader, folder: string): Promise<RunnerName[]> {
  const bunfig = join(folder, "bunfig.toml");
  const vitestConfig = findVitestConfig(folder);
  // Vite's own configuration does not show that there are tests.
  const isForVitest = vitestConfig &&
    (basename(vitestConfig).startsWith("vitest") || loader.dependsOn(folder, "vitest"));
  const found: Record<RunnerName, unknown> = {
    vitest: isForVitest || findVitestWorkspace(folder),
    jest: findJestConfig(loader, folder),
    mocha: findMochaConfig(loader, folder),
    deno: loader.manifests.in(folder, DENO_JSON)?.data.test,
    bun: existsSync(bunfig) && (await loader.load(bunfig, plainCall("bun", folder))).options.test,
    node: false,
  };
  return (Object.keys(found) as RunnerName[]).filter((runner) => found[runner]);
}

/** The globs by which a folder names the packages of its workspace. None if it is not the top of one. */
async function workspaceGlobsOf(loader: ConfigLoader, folder: string): Promise<string[]> {
  const { workspaces } = loader.packageIn(folder);
  const globs = [...asStrings(asObject(workspaces).packages ?? workspaces)];
  for (const file of ["pnpm-workspace.yaml", "lerna.json"].map((name) => join(folder, name)).filter(existsSync)) {
    globs.push(...asStrings((await loader.load(file, plainCall("node", folder))).options.packages));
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
async function ownCalls(loader: ConfigLoader, folder: string, script: TestScript): Promise<RunnerCall[]> {
  if (script.calls.length > 0 || script.runsPackages) return [...script.calls];
  return (await configuredIn(loader, folder)).map((runner) => plainCall(runner, folder));
}

async function callsIn(loader: ConfigLoader, folder: string, scripts: Calls["scripts"]): Promise<RunnerCall[]> {
  if (scripts.has(folder)) return [];
  const script = new TestScript(loader.manifests, folder);
  scripts.set(folder, script);
  const calls = await ownCalls(loader, folder, script);
  if (calls.length > 0 && !script.runsPackages) return calls;
  for (const member of packagesOf(folder, await workspaceGlobsOf(loader, folder))) {
    calls.push(...await callsIn(loader, member, scripts));
  }
  return calls;
}

/** The calls at the top of the workspace that a package belongs to. The search ends at the top of the repository. */
async function callsAbove(loader: ConfigLoader, root: string): Promise<RunnerCall[]> {
  if (!["package.json", "project.json"].some((name) => existsSync(join(root, name)))) return [];
  for (let below = root; below !== dirname(below) && !existsSync(join(below, ".git")); below = dirname(below)) {
    const top = dirname(below);
    const globs = await workspaceGlobsOf(loader, top);
    if (globs.length === 0 && !existsSync(join(top, "nx.json"))) continue;
    const calls = await ownCalls(loader, top, new TestScript(loader.manifests, top));
    // Listing the packages is the slow step, and a workspace that has no other runner is spared it.
    if (calls.length > 0 && packagesOf(top, globs).includes(root)) return calls;
  }
  return [];
}

/** A package that says nothing of its tests goes by the top of its workspace. A `file` is read in place of all else. */
export async function findCalls(loader: ConfigLoader, root: string, file?: string): Promise<Calls> {
  const scripts: Calls["scripts"] = new Map();
  if (file) return { calls: [{ ...plainCall(runnerOfFile(file)!, root), args: ["--config", file] }], scripts };
  const calls = await callsIn(loader, root, scripts);
  if (calls.length === 0) calls.push(...await callsAbove(loader, root));
  const guessed = calls.length === 0 ? likelyRunner(loader, root) : undefined;
  return { calls: guessed ? [{ ...plainCall(guessed, root), isGuessed: true }] : calls, scripts };
}

/** The runners whose default patterns take files that ours would leave out in silence, such as those in `__tests__`. */
function likelyRunner(loader: ConfigLoader, root: string): RunnerName | undefined {
  const { runner, ...manifest } = loader.packageIn(root);
  const deno = loader.manifests.in(root, DENO_JSON)?.data;
  if (runner ?? deno?.runner ?? existsSync(join(root, "runner.json"))) return undefined;
  if (deno && Object.keys(manifest).length === 0) return "deno";
  const [only, other] = (["jest", "vitest", "mocha"] as const).filter((name) => loader.dependsOn(root, name));
  return only === "jest" && !other ? only : undefined;
}
