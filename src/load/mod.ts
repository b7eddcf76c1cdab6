/** Loading users' modules: the door of this folder. */

import { moduleHost } from "../host/modules.ts";
import type { Settings } from "../model/settings.ts";
import { type Exports, Loader } from "./loader.ts";
import type { Outline } from "./outline.ts";

export type { Outline } from "./outline.ts";
export { provideModule } from "./provided.ts";

let loader: Loader | undefined;

/** Takes over this thread's imports. Only the first call counts. */
export function installLoader(settings: Settings): void {
  if (!loader) moduleHost.install(loader = new Loader(settings));
}

/** For adding steps and interceptors. */
export function installedLoader(): Loader {
  if (!loader) throw new Error("The loader is not installed");
  return loader;
}

/** Imports a test module or a conftest file, with its asserts rewritten. */
export function importTestModule(path: string): Promise<{ exports: Exports; outline: Outline }> {
  return installedLoader().importTest(path);
}

/** Imports a plugin or a set-up file, named by a path or as a package. */
export function importModule(specifier: string, fromFolder: string): Promise<Exports> {
  return installedLoader().import(specifier, fromFolder);
}
