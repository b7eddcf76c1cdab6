/** Lists the files below the paths of a run, in name order, without reading any test. */

import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf, unlessThrows } from "../base/errors.ts";
import { statOf } from "../base/files.ts";
import { isWithin, relativeId } from "../base/paths.ts";
import type { Settings } from "../model/settings.ts";
import { type Filters, IgnoreRules, isSource, loadFilters } from "./files.ts";

export interface Walked {
  /** Every file found, relative to the root. */
  files: string[];
  /** Every folder entered. */
  folders: string[];
  /** Each after those above it. */
  conftests: string[];
  unreadable: { folder: string; reason: string }[];
}

export function isConftest(name: string): boolean {
  return name.startsWith("conftest.") && /^conftest\.(?:[jt]sx?|[cm][jt]s)$/.test(name);
}

export class Walker {
  readonly #settings: Settings;
  readonly #filters: Filters;
  readonly #entries = new Map<string, Dirent[]>();
  readonly #folders = new Set<string>();
  readonly #conftests = new Set<string>();
  readonly #unreadable: Walked["unreadable"] = [];

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#filters = loadFilters(settings);
  }

  isTestModule(file: string): boolean {
    return this.#filters.isTestModule(file);
  }

  get projects(): Filters["projects"] {
    return this.#filters.projects;
  }

  /** A path that is asked for is taken even if the rules would leave it out. */
  walk(paths: readonly { path: string; isDirectory: boolean }[]): Walked {
    const files: string[] = [];
    for (const { path, isDirectory } of paths) {
      const start = join(this.#settings.root, path);
      this.#findConftestsAbove(isDirectory ? start : dirname(start));
      if (!isDirectory) {
        files.push(path);
        continue;
      }
      const real = realpathSync(start);
      const rules = IgnoreRules.above(start, this.#settings.root);
      this.#visit(start, path, { real, top: real, seen: new Set([real]) }, rules, files);
    }
    const conftests = [...this.#conftests];
    return { files: [...new Set(files)], folders: [...this.#folders], conftests, unreadable: this.#unreadable };
  }

  #visit(folder: string, id: string, realPaths: RealPaths, outer: IgnoreRules, files: string[]): void {
    const entries = this.#read(folder);
    this.#folders.add(id);
    const rules = entries.some((entry) => entry.name === ".gitignore") ? outer.with(folder) : outer;
    this.#noteConftests(folder);
    for (const entry of entries) {
      const { name } = entry;
      const path = join(folder, name);
      const file = id ? `${id}/${name}` : name;
      const kind = entry.isSymbolicLink() ? statOf(path) : entry;
      const isDirectory = kind?.isDirectory() ?? false;
      // A dangling link counts as a file, so that one named like a test is an error and not a silence.
      const isFile = kind?.isFile() ?? true;
      if ((isDirectory ? name === "node_modules" : !isFile) || this.#filters.isIgnored(file)) continue;
      if ((isDirectory && name.startsWith(".")) || rules.ignores(path, isDirectory)) {
        if (this.#filters.projects && !this.#settings.files) this.#visitForProjects(entry, file, files);
        continue;
      }
      if (!isDirectory) {
        files.push(file);
        continue;
      }
      // A link to a folder that the walk meets anyway, or that holds it, would repeat tests or never end.
      const real = kind === entry ? join(realPaths.real, name) : realpathSync(path);
      const isLinkIntoWalk = kind !== entry && (isWithin(realPaths.top, real) || isWithin(real, realPaths.top));
      if (realPaths.seen.has(real) || isLinkIntoWalk) continue;
      realPaths.seen.add(real);
      this.#visit(path, file, { ...realPaths, real }, rules, files);
    }
  }

  /** What the walk leaves out may still hold the tests of another runner. */
  #visitForProjects(entry: Dirent, file: string, files: string[]): void {
    const { projects, isIgnored } = this.#filters;
    if (isIgnored(file) || ["node_modules", ".git", ".hg", ".runner"].includes(entry.name)) return;
    if (entry.isFile() && isSource(file) && projects!.taking(file).length > 0) files.push(file);
    if (!entry.isDirectory() || !projects!.mayTakeFrom(file)) return;
    const entries = unlessThrows(() => sortedEntries(join(this.#settings.root, file))) ?? [];
    for (const inner of entries) this.#visitForProjects(inner, `${file}/${inner.name}`, files);
  }

  #findConftestsAbove(folder: string): void {
    const top = join(this.#settings.root, this.#settings.confcutdir);
    if (folder !== dirname(folder) && isWithin(top, dirname(folder))) this.#findConftestsAbove(dirname(folder));
    this.#noteConftests(folder);
  }

  #noteConftests(folder: string): void {
    const { root, noconftest, confcutdir } = this.#settings;
    if (noconftest) return;
    for (const { name } of this.#read(folder)) {
      if (!isConftest(name)) continue;
      const top = join(root, confcutdir);
      if (isWithin(top, folder) || !isWithin(folder, top)) this.#conftests.add(relativeId(root, join(folder, name)));
    }
  }

  #read(folder: string): Dirent[] {
    let entries = this.#entries.get(folder);
    if (entries) return entries;
    try {
      entries = sortedEntries(folder);
    } catch (error) {
      entries = [];
      this.#unreadable.push({ folder: relativeId(this.#settings.root, folder) || ".", reason: messageOf(error) });
    }
    this.#entries.set(folder, entries);
    return entries;
  }
}

function sortedEntries(folder: string): Dirent[] {
  return readdirSync(folder, { withFileTypes: true }).sort((a, b) => a.name < b.name ? -1 : 1);
}

/** Real paths: of the present folder, of the one where the walk began, and of all that it has entered. */
interface RealPaths {
  real: string;
  top: string;
  seen: Set<string>;
}
