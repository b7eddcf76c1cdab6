/**
 * The tests and hooks that a file gets from modules which run only once on a worker: conftest files, plugins, shared
 * set-up files, and shared helpers. Other runners run a helper for each file, so each file that imports one gets its part.
 */

import { basename, dirname } from "node:path";
import { getOrAdd } from "../../base/maps.ts";
import { isWithin } from "../../base/paths.ts";
import { installedLoader } from "../../modules/loader.ts";
import type { Module } from "../../modules/registry/module.ts";
import { importedBy, running } from "../../modules/registry/registry.ts";
import { type Loading, loadings } from "../loading/state.ts";
import type { Entry, Hook } from "./tree.ts";

const commonHooks: { hook: Hook; appliesTo(loading: Loading): boolean }[] = [];
const byModule = new WeakMap<Module, Entry[]>();

/** For a hook that is registered while no test module loads. */
export function addCommonHook(hook: Hook): void {
  const outermost = running[0]?.filename ?? "";
  let appliesTo = (_: Loading) => true;
  const { isInSetUpFile, setUpProject } = loadings;
  if (isInSetUpFile) {
    // An isolated file runs the set-up files itself.
    appliesTo = ({ file: { profile } }) => !profile.isIsolated && (!setUpProject || setUpProject === profile.project);
  } else if (basename(outermost).startsWith("conftest.")) {
    appliesTo = ({ realPath }) => isWithin(dirname(outermost), realPath);
  }
  commonHooks.push({ hook, appliesTo });
  noteOwner(hook);
}

/** Notes an entry at the top level as that of the module which is running, if that is shared. */
export function noteOwner(entry: Entry): void {
  const module = running.at(-1);
  if (module?.owner !== installedLoader().shared) return;
  getOrAdd(byModule, module, () => []).push(entry);
}

export function sharedWith(loading: Loading): Entry[] {
  const { module, profile } = loading.file;
  const common = commonHooks.filter(({ appliesTo }) => appliesTo(loading)).map(({ hook }) => hook);
  const imported = profile.isIsolated ? [] : [...importedBy(module!)];
  return [...common, ...imported.flatMap((each) => byModule.get(each) ?? [])];
}
