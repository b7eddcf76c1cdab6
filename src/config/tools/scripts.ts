/** Runs configuration scripts and the tools that they name, on the tool thread. */

import { dirname } from "node:path";
import { changeEnvironment, changesSince, type EnvironmentChanges } from "../../base/environment.ts";
import { A_FUNCTION, type Evaluated, type ResolveRequest, type Transformed } from "../../model/tools.ts";
import { exportsOf, installedLoader } from "../../modules/loader.ts";
import { Registry } from "../../modules/registry/registry.ts";
import type { ModuleStyle } from "../../modules/registry/style.ts";
import { isInPackage } from "../../modules/source.ts";

/** The plugins or transformers of one project. */
export interface ProjectTools {
  resolvesFirst: boolean;
  resolvesLast: boolean;
  resolve(request: ResolveRequest): Promise<string | undefined>;
  transform(path: string, query: string, source: string | undefined): Promise<Transformed | undefined>;
  snapshotPath(testPath: string): Promise<string>;
}

/** Tools are written for Node.js. */
const TOOL_STYLE: ModuleStyle = { bindings: "native", ignoresEsModuleFlag: "in ES modules", hasHostCondition: false };

const registries: Registry[] = [];

/** A registry in which the project's files run anew, as each project needs its own plugins. Packages are shared. */
export function freshRegistry(): Registry {
  const loader = installedLoader();
  loader.shared.style = TOOL_STYLE;
  registries.push(new Registry(loader, TOOL_STYLE, loader.shared));
  return registries.at(-1)!;
}

let onLine: ((line: number) => void) | undefined;

export function traceNextScript(report: (line: number) => void): void {
  onLine = report;
}

/** The default export of a module, or all of `module.exports`. */
export async function importDefault(specifier: string, folder: string, registry = freshRegistry()): Promise<unknown> {
  const report = onLine;
  onLine = undefined;
  const module = report
    ? await (await import("./trace.ts")).runTraced(specifier, registry, report)
    : await installedLoader().import(specifier, folder, registry);
  const exports = exportsOf(module);
  return "default" in exports ? exports.default : module.exports;
}

/** A configuration may be a value, a promise, or a function that gives either. */
export async function evaluateScript(file: string, isBabel = false): Promise<unknown> {
  const exported = await importDefault(file, dirname(file));
  return typeof exported === "function" ? await exported(isBabel ? babelApi() : undefined) : exported;
}

function babelApi(): object {
  const name = process.env.BABEL_ENV ?? process.env.NODE_ENV;
  const ignore = () => {};
  return {
    version: "7.99.0",
    assertVersion: ignore,
    cache: Object.assign(ignore.bind(undefined), { forever: ignore, never: ignore, using: ignore, invalidate: ignore }),
    caller: (read: (caller: object) => unknown) => read({ name: "babel-jest" }),
    env: (test?: string | string[] | ((name?: string) => unknown)) =>
      test === undefined ? name : typeof test === "function" ? test(name) : [test].flat().includes(name!),
  };
}

/** Runs with these variables, notes what that reads and changes, and puts the environment back. */
export async function observed(variables: EnvironmentChanges, run: () => Promise<unknown>): Promise<Evaluated> {
  const original = { ...process.env };
  changeEnvironment(variables);
  const before = { ...process.env };
  try {
    const value = plain(await run());
    const paths = registries.splice(0).flatMap(({ modules }) => Object.values(modules).map(({ filename }) => filename));
    return { value, variables: changesSince(before), files: paths.filter((path) => !isInPackage(path)) };
  } finally {
    const changed = Object.keys(changesSince(original));
    changeEnvironment(Object.fromEntries(changed.map((name) => [name, original[name] ?? null])));
  }
}

/** A copy that can be sent to another thread. */
function plain(value: unknown, around: unknown[] = []): unknown {
  if (typeof value === "function") return A_FUNCTION;
  if (typeof value === "symbol" || around.includes(value)) return undefined;
  if (typeof value !== "object" || value === null || value instanceof RegExp) return value;
  if (value instanceof Date) return value.getTime();
  const copy = (part: unknown) => plain(part, [...around, value]);
  if (Array.isArray(value)) return value.map(copy);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copy(part)]));
}
