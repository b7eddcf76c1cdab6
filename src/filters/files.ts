/** Which files the walk leaves out, and which it takes for test modules. */

import type { Ignore } from "ignore";
import { existsSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { readIfPresent } from "../base/files.ts";
import { isWithin, relativeId } from "../base/paths.ts";
import type { Settings } from "../model/settings.ts";
import { picomatch } from "../modules/libraries.ts";
import { isScript } from "../modules/source.ts";
import type { ProjectFiles } from "./projects.ts";

const projectFiles = (): typeof import("./projects.ts") => require("./projects.ts");

const TEST_MODULE = /(?:^|\/)(?:test_[^/]*|[^/]*(?:_test|\.test|\.spec))\.\w+$/;

export function isSource(file: string): boolean {
  return isScript(file) && !/\.d\.[cm]?ts$/.test(file);
}

/** A quick look for a `[cmd]` section, in UTF-8 or UTF-16, without loading the code for data files. */
export function hasCommands(path: string): boolean {
  return /^[\ufeff\ufffd]*\[cmd\]/m.test(readIfPresent(path)?.replaceAll("\0", "") ?? "");
}

export interface Filters {
  /** By `ignore` and `--ignore`. The path is relative to the root. */
  isIgnored(path: string): boolean;
  /** By its name, or because a project takes it. */
  isTestModule(file: string): boolean;
  projects?: ProjectFiles;
}

export function loadFilters({ ignore, files, root, projects: all }: Settings): Filters {
  const projects = all.length > 0 ? new (projectFiles().ProjectFiles)(root, all) : undefined;
  const matchesFiles = files && matcher(files);
  const matchesIgnore = matcher(ignore.filter(isPattern));
  return {
    isIgnored: (path) => ignore.some((entry) => `${path}/`.startsWith(`${entry}/`)) || matchesIgnore(path),
    isTestModule: (file) =>
      isSource(file) &&
      (matchesFiles ? matchesFiles(file) : TEST_MODULE.test(file) || Boolean(projects?.taking(file).length)),
    projects,
  };
}

export function isPattern(text: string): boolean {
  return /[*?[{]/.test(text);
}

/** A pattern without a slash is held against the file's name, and any other against its whole path. */
function matcher(patterns: readonly string[]): (path: string) => boolean {
  if (patterns.length === 0) return () => false;
  const byName = picomatch()(patterns.filter((pattern) => !pattern.includes("/")), { dot: true });
  const byPath = picomatch()(patterns.filter((pattern) => pattern.includes("/")), { dot: true });
  return (path) => byPath(path) || byName(posix.basename(path));
}

/** The `.gitignore` files that apply in a folder, nearest first. */
export class IgnoreRules {
  readonly #layers: readonly { folder: string; rules: Ignore }[];

  constructor(layers: readonly { folder: string; rules: Ignore }[]) {
    this.#layers = layers;
  }

  /** Those above a folder where a walk begins: up to the top of the repository or, outside one, up to the root. */
  static above(start: string, root: string): IgnoreRules {
    let folders: string[] = [];
    let top = start;
    while (!existsSync(join(top, ".git")) && top !== dirname(top)) folders.unshift(top = dirname(top));
    if (!existsSync(join(top, ".git"))) folders = folders.filter((folder) => isWithin(root, folder));
    const rules = folders.reduce((outer, folder) => outer.with(folder), new IgnoreRules([]));
    // If they ignore `start` itself, which was asked for all the same, they say nothing about what is inside it.
    return rules.ignores(start, true) ? new IgnoreRules([]) : rules;
  }

  with(folder: string): IgnoreRules {
    const text = readIfPresent(join(folder, ".gitignore"));
    if (!text) return this;
    const ignore: typeof import("ignore") = require("ignore");
    return new IgnoreRules([
      { folder, rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) },
      ...this.#layers,
    ]);
  }

  ignores(path: string, isDirectory: boolean): boolean {
    if (this.#layers.length === 0) return false;
    const verdicts = this.#layers.map(({ folder, rules }) =>
      rules.test(relativeId(folder, path) + (isDirectory ? "/" : ""))
    );
    const nearest = verdicts.find(({ ignored, unignored }) => ignored || unignored);
    if (isDirectory && nearest?.unignored) {
      // The outer files must hear that the folder is back, or they would go on ignoring all that is inside it.
      for (const { folder, rules } of this.#layers) {
        rules.add(`!/${relativeId(folder, path).replace(/[*?[\\]/g, "\\$&")}/`);
      }
    }
    return nearest?.ignored ?? false;
  }
}
