/** Loads a conftest file or a named plugin, and reads its hooks and fixtures. */

import { join } from "node:path";
import { PlainError } from "../base/errors.ts";
import { didYouMean } from "../base/text.ts";
import type { Outline } from "../modules/analysis/outline.ts";
import { exportsOf, installedLoader } from "../modules/loader.ts";
import { define, type Definition, Fixture, type FixtureHome } from "../worker/fixtures/definition.ts";
import { HOOKS, type Hooks, type Registered } from "./hooks.ts";

interface Extension {
  plugin: Registered | undefined;
  fixtures: Definition[];
}

export async function loadExtension(root: string, home: FixtureHome): Promise<Extension> {
  const { exports, outline } = await importHome(root, home);
  const name = nameOf(home);
  const line = outline?.exports.find((entry) => entry.name === "plugin")?.line;
  const refuse = (fault: string): never => {
    throw new PlainError(`Cannot use the plugin of ${name}: ${fault}`, outline && { file: join(root, name), line });
  };
  const fixtures = exportedFixtures(root, home, exports, outline);
  const hooks = exports.plugin;
  if (hooks === undefined || hooks instanceof Fixture) return { plugin: undefined, fixtures };
  if (typeof hooks !== "object" || hooks === null) return refuse('the export "plugin" must be an object of hooks');
  // An instance of a class has its hooks as methods, and may keep state of its own in fields.
  const prototype = Object.getPrototypeOf(hooks);
  const isInstance = prototype !== null && prototype !== Object.prototype;
  const members = isInstance ? Object.getOwnPropertyNames(prototype).filter((key) => key !== "constructor") : [];
  for (const hook of [...Object.keys(hooks), ...members]) {
    const value = (hooks as Record<string, unknown>)[hook];
    if (isInstance && typeof value !== "function") continue;
    if (!HOOKS.includes(hook)) {
      refuse(`there is no hook "${hook}"${didYouMean(hook, HOOKS) || `; the hooks are ${HOOKS.join(", ")}`}`);
    }
    if (value !== undefined && typeof value !== "function") refuse(`the hook "${hook}" must be a function`);
  }
  return { plugin: { name, hooks: hooks as Hooks }, fixtures };
}

export function nameOf(home: FixtureHome): string {
  return "plugin" in home ? home.plugin : home.module;
}

export async function importHome(
  root: string,
  home: FixtureHome,
): Promise<{ exports: Record<string, unknown>; outline?: Outline }> {
  const loader = installedLoader();
  if ("plugin" in home) return { exports: exportsOf(await loader.import(home.plugin, root)) };
  const test = loader.compileTest(join(root, home.module));
  return { exports: exportsOf(await loader.importTest(test)), outline: test.outline };
}

export function exportedFixtures(
  root: string,
  home: FixtureHome,
  exports: Record<string, unknown>,
  outline: Outline | undefined,
): Definition[] {
  const fixtures = [];
  for (const name of Object.keys(exports)) {
    const value = exports[name];
    if (!(value instanceof Fixture)) continue;
    const { line, doc } = outline?.exports.find((entry) => entry.name === name) ?? {};
    const place = { file: join(root, nameOf(home)), line };
    if (name === "request") throw new PlainError('A fixture cannot be called "request"; give it another name', place);
    fixtures.push(define(name, value, { home, doc, place: outline && place }));
  }
  return fixtures;
}
