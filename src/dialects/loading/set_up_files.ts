/** Runs the files of `--preload` and of a project: once on a worker for all that shares modules, and again for each isolated file. */

import { isAbsolute } from "node:path";
import { SupportError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { relativeId } from "../../base/paths.ts";
import type { Project } from "../../model/project.ts";
import type { Settings } from "../../model/settings.ts";
import { exportsOf, installedLoader } from "../../modules/loader.ts";
import type { Module } from "../../modules/registry/module.ts";
import type { Registry } from "../../modules/registry/registry.ts";
import { keepingChanges } from "../../worker/isolation/mod.ts";
import { setUpModules } from "../../worker/isolation/test_file.ts";
import { loadings } from "./state.ts";

const sharedSetUps = new Map<Project | undefined, Promise<void>>();

/** Rejects with a `SupportError`. Nothing if there is nothing to set up. */
export function setUpSharedModules(settings: Settings, project?: Project): Promise<void> | undefined {
  if (settings.preload.length === 0 && !settings.environment && !project) return undefined;
  return getOrAdd(sharedSetUps, project, () =>
    keepingChanges(async () => {
      if (settings.environment ?? project?.environment) {
        await (await import("../dom/mod.ts")).openSharedWindow(settings, project);
      }
      if (project?.define) {
        (await import("./project.ts")).defineGlobals(project);
      }
      loadings.isInSetUpFile = true;
      loadings.setUpProject = project;
      try {
        setUpModules.push(...await runSetUpFiles(settings, installedLoader().shared, project));
      } finally {
        loadings.isInSetUpFile = false;
        loadings.setUpProject = undefined;
      }
    }));
}

/** Rejects with a `SupportError`. */
export async function runSetUpFiles(settings: Settings, registry: Registry, project?: Project): Promise<Module[]> {
  const { preload, root } = settings;
  const modules = new Set<Module>();
  const ofProject = project?.setUpFiles ?? [];
  for (const [index, specifier] of [...ofProject, ...preload].entries()) {
    const name = isAbsolute(specifier) ? relativeId(root, specifier) : specifier;
    try {
      const module = await installedLoader().import(
        specifier,
        index < ofProject.length ? project!.root : root,
        registry,
      );
      // Both lists may name one file.
      if (!modules.has(module)) await useMochaExports(exportsOf(module));
      modules.add(module);
    } catch (error) {
      throw new SupportError(name, error);
    }
  }
  return [...modules];
}

async function useMochaExports({ mochaGlobalSetup, mochaGlobalTeardown, mochaHooks }: Record<string, unknown>) {
  if (!(mochaGlobalSetup ?? mochaGlobalTeardown ?? mochaHooks)) return;
  const { addGlobalFixtures, addRootHooks } = await import("../mocha/mod.ts");
  if (mochaGlobalSetup ?? mochaGlobalTeardown) await addGlobalFixtures(mochaGlobalSetup, mochaGlobalTeardown);
  if (mochaHooks) await addRootHooks(mochaHooks);
}
