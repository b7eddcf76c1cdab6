/** The settings that say where to collect from. Every path in them is made relative to the root. */

import { globSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { UsageError } from "../base/errors.ts";
import { statOf } from "../base/files.ts";
import { isWithin } from "../base/paths.ts";
import { resolveWritten } from "../config/root.ts";
import { isPattern } from "../filters/files.ts";
import type { Target } from "../model/settings.ts";
import type { Flags } from "./flags.ts";
import type { RunLocation } from "./location.ts";
import { existing, locate, notFound, requireTarget, splitId } from "./targets.ts";

/** A path, or an id, as it is spelt from the root. The part before `::` need not exist. */
export function fromRoot(text: string, { root, cwd, bases }: RunLocation): string {
  const [written, rest] = splitId(text);
  const found = locate(written, bases);
  return root.idOf(found && found.line === undefined ? found.path : resolve(cwd, written)) + rest;
}

/** `needed` says that the run starts from them, so an entry that finds nothing would lose tests in silence. */
function readTestpaths({ root, config, configName }: RunLocation, needed: boolean): Target[] {
  return (config.testpaths?.length ? config.testpaths : ["."]).flatMap((text) => {
    const exact = statOf(resolveWritten(root.path, text));
    const matches = exact ? [text] : isPattern(text) ? globSync(text, { cwd: root.path }).sort() : [];
    if (needed && matches.length === 0) throw notFound(text, root.path, ` of "testpaths" in ${configName}`);
    return matches.map((match) => resolveWritten(root.path, match))
      .map((path) => ({ text, path: root.idOf(path), isDirectory: (exact ?? statOf(path))?.isDirectory() ?? false }));
  });
}

/** A package keeps its name, and a path starts with `./` or `../`. */
function moduleName(text: string, bases: Iterable<string>, { root }: RunLocation): string {
  const paths = Array.from(bases, (base) => resolveWritten(base, text));
  const file = paths.find((path) => statOf(path)?.isFile());
  if (!file && !isAbsolute(text) && !/^\.\.?[\\/]/.test(text)) return text;
  const id = root.idOf(file ?? paths[0]);
  return id.startsWith("../") ? id : `./${id}`;
}

function modules(configured: string[] | undefined, given: string[], location: RunLocation): string[] {
  const names = [
    ...(configured ?? []).map((text) => moduleName(text, [location.root.path], location)),
    ...given.map((text) => moduleName(text, [location.cwd, location.root.path], location)),
  ];
  return [...new Set(names)];
}

/** `pluginList` is the value of `RUNNER_PLUGINS`. */
export function collectionSettings(location: RunLocation, flags: Flags, paths: readonly string[], pluginList = "") {
  const { root, cwd, config, bases } = location;
  const given = paths.map((text) => requireTarget(text, bases)).map((target) => ({
    ...target,
    path: root.idOf(target.path),
  }));
  // In a folder below the root, the user means that folder.
  const fromTestpaths = given.length === 0 &&
    (cwd === root.path || !isWithin(root.path, cwd) && Boolean(config.testpaths?.length));
  const testpaths = readTestpaths(location, fromTestpaths);
  const here = { text: ".", path: root.idOf(cwd), isDirectory: true };
  const cut = flags.last("confcutdir");
  const listed = pluginList.split(",").map((name) => name.trim()).filter(Boolean);
  const deselect = flags.all("deselect").map((text) => {
    const id = fromRoot(text, location);
    if (!id) throw new UsageError(`Cannot use "${text}" for --deselect: it is the root, so nothing would be left`);
    return id;
  });
  return {
    targets: given.length ? given : fromTestpaths ? testpaths : [here],
    testpaths: testpaths.map((target) => target.path),
    files: config.files,
    ignore: [
      ...(config.ignore ?? []).map((text) => isPattern(text) ? text : root.idOf(resolveWritten(root.path, text))),
      ...flags.all("ignore").map((text) => isPattern(text) && !/[\\/]/.test(text) ? text : fromRoot(text, location)),
    ],
    confcutdir: cut ? root.idOf(existing("folder", cut, cwd, "--confcutdir")) : "",
    plugins: modules(config.plugins, [...listed, ...flags.all("plugins")], location),
    preload: modules(config.preload, flags.all("preload"), location),
    deselect,
  };
}
