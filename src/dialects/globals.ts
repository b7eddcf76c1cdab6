/** The globals `describe`, `it` and the rest, which mean different things to Jest, Mocha, Vitest and Bun. */

import { join } from "node:path";
import { defaultOf } from "../api/file_settings.ts";
import { EMPTY_OUTLINE } from "../modules/analysis/outline.ts";
import { installedLoader } from "../modules/loader.ts";
import { providedExports } from "../modules/provided.ts";
import { currentFile, type GlobalsOwner } from "../worker/isolation/test_file.ts";
import { globalsOwner } from "./loading/detect.ts";
import { loadings } from "./loading/state.ts";

const MODULES: Record<GlobalsOwner, string> = {
  vitest: "vitest",
  jest: "@jest/globals",
  mocha: "mocha",
  bun: "bun:test",
};

/** Libraries look for these to learn which runner they are under, and others are common names, so none of these is defined. */
const ONLY_IF_OWN = ["jest", "vi", "vitest", "assert", "chai", "context", "setup", "teardown"];

function apiOf(owner: GlobalsOwner): Record<string, unknown> {
  return providedExports(MODULES[owner]) as Record<string, unknown>;
}

export function globalNamed(name: string): unknown {
  const project = currentFile().profile.project ?? loadings.setUpProject;
  if (project?.hasGlobals === false) return undefined;
  // A conftest or a shared set-up file goes by the project.
  const owner = defaultOf("globalsOwner")?.() ??
    globalsOwner(join(installedLoader().root, "_"), EMPTY_OUTLINE, project?.runner);
  const own = apiOf(owner)[name];
  if (own !== undefined || ONLY_IF_OWN.includes(name)) return own;
  return apiOf("jest")[name] ?? apiOf("mocha")[name] ?? apiOf("vitest")[name];
}
