/** Turns the options of another runner into a project, by a table that puts each option in one of three classes. */

import { isAbsolute, resolve } from "node:path";
import { statOf } from "../../base/files.ts";
import { type Pattern, patternOf, type Project } from "../../model/project.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { namesIn } from "./arguments.ts";
import type { RunnerCall } from "./script.ts";

/** The options from one place. */
export interface Layer {
  /** The absolute path of a file, or words such as "default". */
  origin: string;
  options: Json;
}

/** The setting that takes the value as it is, or a function that gives settings. It is told the project so far. */
// deno-lint-ignore no-explicit-any
export type Follower = keyof Project | ((value: any, project: Project) => Partial<Project> | undefined);

/** Names may have dots, for options inside others. Any option that is not listed is warned about too. */
export interface OptionSupport {
  /** In the order in which they are applied. */
  followed: Record<string, Follower>;
  /** They decide where the other options come from. */
  followedByReader: string;
  /** They cannot change which tests run or how they end. */
  harmless: string;
  unsupported: string;
  /** The values of unsupported options that need no warning, beside those that switch them off. */
  harmlessValues?: Record<string, RegExp>;
}

export interface ReadProject {
  project: Project;
  /** Where each setting came from. */
  origins: Partial<Record<keyof Project, string[]>>;
  unsupported: { option: string; origin: string }[];
  /** The call in a script that it comes from. */
  call?: RunnerCall;
}

function isRecord(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof RegExp);
}

function valueAt(options: Json, name: string): unknown {
  return name.split(".").reduce<unknown>((outer, key) => asObject(outer)[key], options) ?? undefined;
}

/** A later layer wins. Lists and records that several options give to one setting add up. */
export function followOptions(table: OptionSupport, start: Project, layers: Layer[]): ReadProject {
  const project = { ...start };
  const origins: ReadProject["origins"] = {};
  for (const [name, follower] of Object.entries(table.followed)) {
    const layer = layers.findLast(({ options }) => valueAt(options, name) !== undefined);
    if (!layer) continue;
    const given = valueAt(layer.options, name);
    const settings = typeof follower === "string" ? { [follower]: given } : follower(given, project) ?? {};
    for (const [key, value] of Object.entries(settings) as [keyof Project, unknown][]) {
      if (value === undefined) continue;
      const known = project[key];
      const isList = Array.isArray(known) && Array.isArray(value);
      const addsUp = isRecord(known) && isRecord(value) && !("source" in value);
      Object.assign(project, { [key]: isList ? [...known, ...value] : addsUp ? { ...known, ...value } : value });
      origins[key] = [...new Set([...(isList || addsUp) && origins[key] || [], layer.origin])];
    }
  }
  const unsupported = layers.flatMap(({ origin, options }) =>
    unsupportedIn(table, options).map((option) => ({ option, origin }))
  );
  return { project, origins, unsupported };
}

function unsupportedIn(table: OptionSupport, options: Json, prefix = ""): string[] {
  const accepted = [...Object.keys(table.followed), ...namesIn(`${table.followedByReader} ${table.harmless}`)];
  const listed = [...accepted, ...namesIn(table.unsupported)];
  const isRestHarmless = accepted.some((outer) => prefix.startsWith(`${outer}.`));
  return Object.entries(options).flatMap(([key, value]) => {
    const name = prefix + key;
    if (isRecord(value) && listed.some((other) => other.startsWith(`${name}.`))) {
      return unsupportedIn(table, value, `${name}.`);
    }
    if (accepted.includes(name) || (isRestHarmless && !listed.includes(name)) || value === undefined) return [];
    const isOff = !value || (typeof value === "object" && !(value instanceof RegExp) && !Object.keys(value).length);
    return (table.harmlessValues?.[name]?.test(String(value)) ?? isOff) ? [] : [name];
  });
}

/** A value that may be one thing or a list of them. */
export function listOf<T = string>(value: T | T[] | undefined): T[] {
  return value === undefined || value === null ? [] : Array.isArray(value) ? value : [value];
}

export function toPattern(value: string | RegExp, flags?: string): Pattern {
  return patternOf(value instanceof RegExp ? value : new RegExp(value, flags));
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/** The absolute path, if the name is one of a file. A package keeps its name. */
export function moduleAt(folder: string, name: string): string {
  const path = resolve(folder, name);
  const exists = ["", ".js", ".ts", ".mjs", ".cjs", ".tsx"].some((ending) => statOf(path + ending)?.isFile());
  return exists || name.startsWith(".") || isAbsolute(name) ? path : name;
}

/** Globs of which those that start with `!` take files away. */
export function splitGlobs(globs: string | string[]): { include: string[]; exclude: string[] } {
  const { include = [], exclude = [] } = Object.groupBy(
    listOf(globs),
    (glob) => /^!(?!\()/.test(glob) ? "exclude" : "include",
  );
  return { include, exclude: exclude.map((glob) => glob.slice(1)) };
}
