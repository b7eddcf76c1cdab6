/** Loads a test module or a set-up file in its world, and keeps what a file does at its top level to that file. */

import { join } from "node:path";
import type { Exports } from "../load/loader.ts";
import { importModule, importTestModule, installedLoader, type Outline } from "../load/mod.ts";
import type { SetupSpec } from "../model/nodes.ts";
import type { Settings } from "../model/settings.ts";
import type { FileContext } from "../plugins/hooks.ts";
import { dialectOf } from "./current.ts";
import {
  assumesIsolation,
  hasRootMocks,
  looksLikeJest,
  mayAssignToGlobals,
  mayNameEnvironment,
  needOf,
} from "./file_world_scan.ts";
import { baseWorld, currentWorld, findWorld, sharedFiles } from "./file_world_state.ts";
import { chooseVariables } from "./file_world_variables.ts";

const dom = (): typeof import("./dom/mod.ts") => require("./dom/mod.ts");
const modules = (): typeof import("./doubles/modules.ts") => require("./doubles/modules.ts");
const globals = (): typeof import("./file_world_globals.ts") => require("./file_world_globals.ts");

export interface FileWorld {
  importTest(text: string): Promise<{ exports: Exports; outline: Outline }>;
  /** Puts away what the file has done so far. The setups bring it back for its items. */
  loaded(): SetupSpec[];
}

/** Whether a set-up file has mocked modules, which it does for every file. */
let setUpMocks = false;

/** The file must be the current one until `loaded` has been called. */
export function openFileWorld({ path, settings }: FileContext): FileWorld {
  return {
    async importTest(text) {
      const loader = installedLoader();
      chooseVariables(path, text);
      const page = settings.environment || mayNameEnvironment(text)
        ? await dom().enter(settings, path, text)
        : undefined;
      baseWorld.bequeath(currentWorld);
      const isJest = looksLikeJest(text);
      const mocks = setUpMocks || (isJest && hasRootMocks(settings.root) && assumesIsolation(text));
      const need = mocks ? "mocks" : needOf(loader, path, text);
      if (need || page) {
        const packages = page === "own" ? "all" : need === "mocks" && isJest ? "unshared" : "none";
        return await modules().importAnew(path, { packages, isJest });
      }
      if (mayAssignToGlobals(text) && assumesIsolation(text)) globals().watchAssignments(text, currentWorld);
      return await importTestModule(path);
    },
    loaded() {
      const world = findWorld(path);
      if (!world) return [];
      // Mocha has one world for all files, and its suites may rely on that.
      if (dialectOf(path) === "mocha") world.patches.forget();
      world.putAway();
      return [{ name: "the file's mocks", per: "group", needs: [], run: () => void currentWorld() }];
    },
  };
}

/** Imports a file of `--preload`. What it loads, mocks and stubs is shared by all files. */
export async function importSetUpFile(specifier: string, settings: Settings): Promise<void> {
  const loader = installedLoader();
  if (settings.environment) await dom().share(settings);
  const found = loader.resolve(specifier, join(settings.root, "_"), "import");
  loader.interceptors.push((_specifier, _importer, _kind, next) => {
    const resolution = next();
    if (resolution.type === "file") sharedFiles.add(resolution.path);
    return resolution;
  });
  try {
    const text = found.type === "file" ? loader.textOf(found.path) : "";
    chooseVariables(specifier, text);
    const need = found.type === "file" && needOf(loader, found.path, text);
    if (found.type !== "file" || !(need === "mocks" || setUpMocks)) await importModule(specifier, settings.root);
    else {
      setUpMocks = true;
      await modules().importAnew(found.path, { packages: "none", isJest: looksLikeJest(text) });
    }
  } finally {
    loader.interceptors.pop();
  }
}
