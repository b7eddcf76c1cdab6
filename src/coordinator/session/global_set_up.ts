/** Runs the global set-up and teardown of other runners' projects, once for the run, on the coordinator's thread. */

import { relativeId } from "../../base/paths.ts";
import { PROFILES } from "../../dialects/loading/detect.ts";
import type { Project } from "../../model/project.ts";
import type { Settings } from "../../model/settings.ts";
import { exportsOf, installedLoader } from "../../modules/loader.ts";
import { Registry } from "../../modules/registry/registry.ts";
import type { Registered } from "../../plugins/hooks.ts";
import { catchUncaught } from "../../worker/execute/uncaught.ts";
import { prepareToLoad } from "../../worker/prepare.ts";
import { type CollectionHooks, discoverFiles, requestsFor } from "./discovery.ts";

type Step = (...args: unknown[]) => unknown;

export function globalSetUp(
  settings: Settings,
  plugins: CollectionHooks & { onFault(thrown: unknown, label?: string): void },
): Registered {
  const teardowns: (() => unknown)[] = [];
  /** By module, as several projects may name one. */
  const provided = new Map<string, Record<string, unknown>>();
  const teardownModules = new Set<string>();
  let currentModule: string | undefined;

  async function setUp(project: Project): Promise<void> {
    const loader = installedLoader();
    const { style, variables } = PROFILES[project.runner];
    if (variables?.NODE_ENV) process.env.NODE_ENV ??= variables.NODE_ENV;
    const registry = new Registry(loader, { ...style, project: loader.modulesOf(project) });
    async function load(name: string): Promise<Record<string, Step | undefined>> {
      currentModule = name;
      const module = await loader.import(name, project.root, registry);
      const exports = typeof module.exports === "function" ? { default: module.exports } : exportsOf(module);
      return exports as Record<string, Step>;
    }
    for (const name of project.globalTeardown ?? []) {
      if (teardownModules.has(name)) continue;
      teardownModules.add(name);
      teardowns.push(async () => (await load(name)).default!(...argumentsFor(project, {})));
    }
    for (const name of project.globalSetUp ?? []) {
      if (!provided.has(name)) await run(await load(name), name, project);
      project.provided = { ...project.provided, ...provided.get(name) };
    }
  }

  async function run(exports: Record<string, Step | undefined>, name: string, project: Project): Promise<void> {
    const values = {};
    provided.set(name, values);
    const start = exports.default ?? exports.setup ?? exports.globalSetup;
    const returned = await start?.(...argumentsFor(project, values));
    // Jest takes a teardown only from its own option.
    if (project.runner === "jest") return;
    const end = typeof returned === "function" && project.runner === "vitest"
      ? returned
      : exports.teardown ?? exports.globalTeardown;
    if (end) teardowns.push(end as Step);
  }

  return {
    get name() {
      return currentModule ? relativeId(settings.root, currentModule) : "the global set-up";
    },
    hooks: {
      async sessionStart() {
        prepareToLoad(settings);
        catchUncaught((thrown, label) => plugins.onFault(thrown, `${label ?? "error"} in the global set-up`));
        for (const project of await projectsWithFiles(settings, plugins)) await setUp(project);
      },
      async sessionFinish() {
        for (const teardown of teardowns.splice(0).reverse()) {
          await Promise.resolve().then(teardown).catch((thrown) =>
            plugins.onFault(thrown, "error in the global teardown")
          );
        }
      },
    },
  };
}

/** A project of which nothing runs needs no database. */
async function projectsWithFiles(settings: Settings, plugins: CollectionHooks): Promise<Project[]> {
  const requests = await requestsFor(settings, discoverFiles(settings), plugins, false);
  const used = new Set(requests.map(({ project }) => project));
  return settings.projects.filter((_, index) => used.has(index));
}

/** The parts of each runner's own objects that set-up code is known to use. */
function argumentsFor({ runner, root, name }: Project, values: Record<string, unknown>): unknown[] {
  if (runner === "jest") return [{ rootDir: root, watch: false, watchAll: false }, { rootDir: root }];
  const provide = (key: string, value: unknown) => void (values[key] = value);
  return [{ name, provide, config: { root, name }, getProvidedContext: () => values, onTestsRerun() {} }];
}
