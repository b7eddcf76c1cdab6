/** Where each runner looks for its configuration in a folder. */

import { join, resolve } from "node:path";
import { type ConfigLoader, firstFile, SCRIPT_ENDINGS } from "./config_loader.ts";

export function findVitestConfig(folder: string): string | undefined {
  return firstFile(folder, ["vitest.config", "vite.config"], SCRIPT_ENDINGS);
}

export function findVitestWorkspace(folder: string): string | undefined {
  return firstFile(folder, ["vitest.workspace", "vitest.projects"], [...SCRIPT_ENDINGS, ".json"]);
}

/** The file in a folder that holds Jest's configuration, which may be its package.json. */
export function findJestConfig(loader: ConfigLoader, folder: string): string | undefined {
  const inPackage = loader.packageIn(folder).jest;
  const named = typeof inPackage === "string" ? resolve(folder, inPackage) : inPackage && join(folder, "package.json");
  return firstFile(folder, ["jest.config"], [...SCRIPT_ENDINGS, ".json"]) ?? (named as string || undefined);
}

export function findMochaConfig(loader: ConfigLoader, folder: string): string | undefined {
  const endings = [".cjs", ".js", ".mjs", ".yaml", ".yml", ".jsonc", ".json"];
  return firstFile(folder, [".mocharc"], endings) ??
    (loader.packageIn(folder).mocha ? join(folder, "package.json") : undefined);
}
