/** Loads plugins on the coordinator's thread, and asks them for their flags. */

import { messageOf, UsageError } from "../../base/errors.ts";
import { setUpSharedModules } from "../../dialects/loading/set_up_files.ts";
import type { PluginOption, Settings } from "../../model/settings.ts";
import { loadExtension, nameOf } from "../../plugins/extension.ts";
import { callInTime, HookError, type OptionParser, type Registered } from "../../plugins/hooks.ts";
import { Guard } from "../../worker/execute/guard.ts";
import { catchUncaught } from "../../worker/execute/uncaught.ts";
import type { FixtureHome } from "../../worker/fixtures/definition.ts";
import { prepareToLoad } from "../../worker/prepare.ts";

interface LoadedPlugins {
  all: (Registered & { conftest?: string })[];
  broken: Map<string, unknown>;
  onFault(thrown: unknown, label?: string): void;
}

export async function loadPlugins(
  plugins: LoadedPlugins,
  homes: FixtureHome[],
  settings: Settings,
): Promise<PluginOption[]> {
  const { root, timeout } = settings;
  prepareToLoad(settings);
  catchUncaught((thrown, label) => plugins.onFault(thrown, `${label ?? "error"} in a plugin`));
  const guard = new Guard(() => {});
  const options: PluginOption[] = [];
  const parser: OptionParser = {
    add: (flag, { type = "string", ...rest } = {}) => void options.push({ flag, type, ...rest }),
  };
  // Plugins may rely on the preloads, as on a worker. One that fails is reported from there.
  if (settings.preload.length > 0) await setUpSharedModules(settings)?.catch(() => {});
  for (const home of homes) {
    try {
      const { plugin } = await guard.run({ phase: "collect", limit: timeout }, () => loadExtension(root, home));
      if (!plugin) continue;
      await callInTime(timeout, plugin, "addOptions", parser);
      plugins.all.push({ ...plugin, conftest: "module" in home ? home.module : undefined });
    } catch (thrown) {
      if ("module" in home) plugins.broken.set(home.module, thrown);
      else throw new UsageError(`Cannot load the plugin "${nameOf(home)}": ${explain(thrown)}`);
    }
  }
  return options;
}

export function explain(thrown: unknown): string {
  return thrown instanceof HookError ? `${thrown.message}: ${messageOf(thrown.cause)}` : messageOf(thrown);
}
