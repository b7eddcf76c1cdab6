/** Runs the files of `--preload`: once on a worker for all that shares modules, and again for each isolated file. */

import { PlainError, SupportError } from "../../base/errors.ts";
import type { Settings } from "../../model/settings.ts";
import { exportsOf, installedLoader } from "../../modules/loader.ts";
import type { Module } from "../../modules/registry/module.ts";
import type { Registry } from "../../modules/registry/registry.ts";
import { keepingChanges } from "../../worker/isolation/mod.ts";
import { setUpModules } from "../../worker/isolation/test_file.ts";
import { loadings } from "./state.ts";

let shared: Promise<void> | undefined;

/** Rejects with a `SupportError`. Nothing if there is nothing to set up. */
export function setUpSharedModules(settings: Settings): Promise<void> | undefined {
  if (settings.preload.length === 0 && !settings.environment) return undefined;
  return shared ??= keepingChanges(async () => {
    if (settings.environment) await (await import("../dom/mod.ts")).openSharedWindow(settings);
    loadings.isInSetUpFile = true;
    try {
      setUpModules.push(...await runSetUpFiles(settings, installedLoader().shared));
    } finally {
      loadings.isInSetUpFile = false;
    }
  });
}

/** Rejects with a `SupportError`. */
export async function runSetUpFiles({ preload, root }: Settings, registry: Registry): Promise<Module[]> {
  const modules = [];
  for (const specifier of preload) {
    try {
      modules.push(await installedLoader().import(specifier, root, registry));
      await useMochaExports(specifier, exportsOf(modules.at(-1)!));
    } catch (error) {
      throw new SupportError(specifier, error);
    }
  }
  return modules;
}

async function useMochaExports(specifier: string, exports: Record<string, unknown>): Promise<void> {
  const global = ["mochaGlobalSetup", "mochaGlobalTeardown"].find((name) => exports[name]);
  if (global) {
    throw new PlainError(
      `${global} in "${specifier}" is not supported by this runner; use a fixture with the scope "run"`,
    );
  }
  if (exports.mochaHooks) await (await import("../mocha/mod.ts")).addRootHooks(exports.mochaHooks);
}
