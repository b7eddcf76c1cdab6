/** The plugins as the coordinator has them: for the hooks that run once for the whole run. */

import { join, posix } from "node:path";
import { changesSince, type EnvironmentChanges } from "../../base/environment.ts";
import { readIfPresent } from "../../base/files.ts";
import { governs } from "../../base/paths.ts";
import type { PluginOption, Settings } from "../../model/settings.ts";
import { createConfig } from "../../plugins/config.ts";
import { callHook, callInTime, type Registered } from "../../plugins/hooks.ts";
import type { FixtureHome } from "../../worker/fixtures/definition.ts";

interface Located extends Registered {
  /** Set for a conftest, whose collection hooks apply below its folder. */
  conftest?: string;
}

export class CoordinatorPlugins {
  /** Named plugins first, then conftest files from the outside in. */
  all: Located[] = [];
  /** Conftest files that could not be loaded, with what they threw. */
  readonly broken = new Map<string, unknown>();
  /** Takes an exit or a stray error from the plugins' code. */
  onFault: (thrown: unknown, label?: string) => void = (...fault) => this.earlyFaults.push(fault);
  readonly earlyFaults: [thrown: unknown, label?: string][] = [];
  #root = "";
  /** As it was before the first plugin was loaded. */
  #environment: typeof process.env | undefined;
  readonly #ignored = new Map<string, boolean>();

  /** Gives the flags that the plugins add. A named plugin that cannot be loaded is a `UsageError`. */
  async load(settings: Settings, conftests: readonly string[]): Promise<PluginOption[]> {
    const { root } = settings;
    // A conftest that only has fixtures is left to the workers, which saves loading it once more.
    const mayHaveHooks = (conftest: string) => /\bplugin\b|export\s*\*/.test(readIfPresent(join(root, conftest)) ?? "");
    const homes: FixtureHome[] = [
      ...settings.plugins.map((plugin) => ({ plugin })),
      ...conftests.filter(mayHaveHooks).map((module) => ({ module })),
    ];
    this.#root = root;
    this.all = [];
    this.broken.clear();
    if (homes.length === 0) return [];
    this.#environment ??= { ...process.env };
    const { loadPlugins } = await import("./plugin_loading.ts");
    return await loadPlugins(this, homes, settings);
  }

  /** Sets the variables on which all projects agree, so that they hold from the start. Global set-up becomes a plugin. */
  async adoptProjects(settings: Settings, { runsTests }: { runsTests: boolean }): Promise<void> {
    const projects = settings.projects.filter(({ isLeftOut }) => !isLeftOut);
    if (projects.length === 0) return;
    this.#environment ??= { ...process.env };
    for (const [name, value] of Object.entries(projects[0].variables ?? {})) {
      if (projects.every(({ variables }) => variables?.[name] === value)) process.env[name] = value;
    }
    if (!runsTests || !projects.some(({ globalSetUp, globalTeardown }) => globalSetUp ?? globalTeardown)) return;
    this.all.push((await import("./global_set_up.ts")).globalSetUp(settings, this));
  }

  /** Calls the hooks that come before collection. An interruption ends the wait. */
  async start(settings: Settings, interruption: AbortSignal): Promise<void> {
    const interrupted = new Promise((resolve) => interruption.addEventListener("abort", resolve));
    for (const hook of ["configure", "sessionStart"] as const) {
      for (const plugin of this.all) {
        if (interruption.aborted) return;
        await Promise.race([callInTime(settings.timeout, plugin, hook, createConfig(settings)), interrupted]);
      }
    }
  }

  get originalEnvironment(): typeof process.env {
    return this.#environment ?? process.env;
  }

  /** What loading and the hooks have done to the environment so far. */
  get environmentChanges(): EnvironmentChanges {
    return this.#environment ? changesSince(this.#environment) : {};
  }

  get mayIgnore(): boolean {
    return this.all.some((plugin) => plugin.hooks.ignoreCollect);
  }

  /** Whether a plugin might find items in a file that is no test module. */
  mayCollect(file: string): boolean {
    return this.all.some((plugin) => plugin.hooks.collectFile && appliesTo(plugin, file));
  }

  /** Whether `ignoreCollect` leaves out the path or a folder around it. Each is asked about once. */
  async ignores(path: string): Promise<boolean> {
    if (path === "." || posix.basename(path) === "..") return false;
    let ignored = this.#ignored.get(path);
    if (ignored !== undefined) return ignored;
    ignored = await this.ignores(posix.dirname(path));
    for (const plugin of this.all) {
      if (appliesTo(plugin, path)) ignored ||= Boolean(await callHook(plugin, "ignoreCollect", join(this.#root, path)));
    }
    this.#ignored.set(path, ignored);
    return ignored;
  }
}

function appliesTo({ conftest }: Located, path: string): boolean {
  return conftest === undefined || governs(conftest, path);
}
