/** The hooks that a plugin may have, and calling them so that what they throw names the plugin. */

import { ExpectedFailure, PlainError, Skipped } from "../base/errors.ts";
import { isThenable, type MaybePromise } from "../base/maybe_async.ts";
import { clearTimeout, setTimeout } from "../base/originals.ts";
import type { ItemResult, RunEvent, Summary } from "../model/events.ts";
import type { Mark } from "../model/marks.ts";
import type { CollectContext, NodeSpec, Surroundings } from "../model/nodes.ts";
import type { FileRequest } from "../model/protocol.ts";
import type { PluginOption } from "../model/settings.ts";
import type { BuiltInFixtures } from "../worker/fixtures/built_in/types.ts";
import type { Definition, Ids } from "../worker/fixtures/definition.ts";
import type { Config, TestNode } from "../worker/fixtures/request.ts";

/** What `addOptions` is given. */
export interface OptionParser {
  /** Adds a flag such as `--runslow`. Its type is `string` unless given. */
  add(flag: string, options?: Partial<Omit<PluginOption, "flag">>): void;
}

/** An item that a plugin's collector makes. */
export interface CollectedItem {
  name: string;
  line?: number;
  marks?: readonly Mark[];
  /** Asks for fixtures as a test function does. */
  run(fixtures: BuiltInFixtures): unknown;
}

/** A test before its parameters are known, as `generateTests` sees it. */
export interface TestDefinition extends Omit<TestNode, "addMark"> {
  /** All that it asks for, directly or through fixtures. */
  readonly fixtureNames: readonly string[];
  readonly config: Config;
  /** Runs the test once for each value, which it gets under `name`. */
  parametrize<T>(name: string, values: readonly T[], options?: { ids?: Ids<T> }): void;
}

type Collected = MaybePromise<readonly CollectedItem[] | undefined | void>;

/**
 * An object of hooks, exported as `plugin` from a `conftest.ts` or from a module that the configuration names. Any
 * hook may be async. Paths are absolute.
 *
 * ```ts
 * import { mark, type Plugin } from "runner";
 *
 * export const plugin: Plugin = {
 *   modifyItems(items) {
 *     for (const item of items) if (item.getMark("slow")) item.addMark(mark.skip("slow"));
 *   },
 * };
 * ```
 */
export interface Plugin {
  /** Adds flags, before the command line is read. */
  addOptions?(parser: OptionParser): unknown;
  /** Once, when the settings are known. */
  configure?(config: Config): unknown;
  /** Once, before collection. */
  sessionStart?(config: Config): unknown;
  /** True leaves a file or folder out. */
  ignoreCollect?(path: string): MaybePromise<boolean | undefined | void>;
  /** The items of a file. */
  collectFile?(path: string): Collected;
  /** The items of a test module's export. The first plugin to answer wins. */
  collectExport?(name: string, value: unknown): Collected;
  /** Parametrizes a test. */
  generateTests?(test: TestDefinition): unknown;
  /** Once, with all selected items: reorder the array or remove from it, and add marks. */
  modifyItems?(items: TestNode[], config: Config): unknown;
  /** Before an item's fixtures are set up. */
  runtestSetup?(item: TestNode): unknown;
  /** Around the test itself, which `next` runs. */
  runtestCall?(item: TestNode, next: () => Promise<void>): unknown;
  /** Before the item's fixtures are torn down. */
  runtestTeardown?(item: TestNode): unknown;
  /** Once for each result. */
  report?(result: ItemResult): unknown;
  /** For every event of the run, results too. The built-in reporters are made of this hook. */
  event?(event: RunEvent): unknown;
  /** Adds lines above the totals. */
  terminalSummary?(write: (text: string) => void): unknown;
  /** Once, after the last item. */
  sessionFinish?(summary: Summary): unknown;
}

export const HOOKS: readonly string[] = [
  "addOptions",
  "configure",
  "sessionStart",
  "ignoreCollect",
  "collectFile",
  "collectExport",
  "generateTests",
  "modifyItems",
  "runtestSetup",
  "runtestCall",
  "runtestTeardown",
  "report",
  "event",
  "terminalSummary",
  "sessionFinish",
] satisfies (keyof Plugin)[];

/** What a module or a class brings along for the items inside it. */
export interface Holder extends Surroundings {
  fixtures?: readonly Definition[];
}

/** What a built-in collector makes of a file. */
export interface FileSpec extends Holder {
  /** The word in `--collect-only`. */
  kind: string;
  children: readonly NodeSpec[];
  exports?: Record<string, unknown>;
  /** How many items `.only` left out. */
  focused?: number;
}

export interface FileContext extends CollectContext {
  /** Whether the file is a test module, by its name or because the command line named it. */
  isModule: boolean;
  request: FileRequest;
  /** The plugins that apply to the file, nearest first. */
  plugins: readonly Registered[];
}

export interface ExportContext extends FileContext {
  line: number | undefined;
  /** Where the module defines a method of one of its classes. */
  methodAt(className: string, method: string): { line: number; doc?: string } | undefined;
}

/** The same hooks as the runner's own plugins use them: collectors are told more, and may yield groups. */
export interface Hooks extends Omit<Plugin, "collectFile" | "collectExport"> {
  collectFile?(path: string, context: FileContext): MaybePromise<FileSpec | readonly NodeSpec[] | undefined>;
  collectExport?(name: string, value: unknown, context: ExportContext): MaybePromise<readonly NodeSpec[] | undefined>;
}

export interface Registered {
  /** For messages: a path from the root, or a package. Absent for the runner's own. */
  readonly name?: string;
  readonly hooks: Hooks;
}

/** Carries what a hook threw to the place that reports it. */
export class HookError extends Error {
  override name = "HookError";
  readonly label: string;

  constructor(label: string, cause: unknown) {
    super(`${label} failed`, { cause });
    this.label = label;
  }
}

export function hookLabel(plugin: Registered, hook: keyof Hooks): string {
  return `the hook ${hook} of ${plugin.name}`;
}

type Hook<K extends keyof Hooks> = NonNullable<Hooks[K]>;

/** Calls a hook if the plugin has it. */
export function callHook<K extends keyof Hooks>(
  plugin: Registered,
  hook: K,
  ...args: Parameters<Hook<K>>
): ReturnType<Hook<K>> | undefined {
  const body = plugin.hooks[hook] as ((...args: unknown[]) => ReturnType<Hook<K>>) | undefined;
  if (!body || plugin.name === undefined) return body?.apply(plugin.hooks, args);
  const rethrow = (thrown: unknown): never => {
    const isOwn = thrown instanceof Skipped || thrown instanceof ExpectedFailure || thrown instanceof HookError;
    throw isOwn ? thrown : new HookError(hookLabel(plugin, hook), thrown);
  };
  try {
    const result = body.apply(plugin.hooks, args);
    return isThenable(result) ? Promise.resolve(result).catch(rethrow) as ReturnType<Hook<K>> : result;
  } catch (thrown) {
    return rethrow(thrown);
  }
}

/** Calls a hook on the coordinator, where no worker's guard bounds the wait. `seconds` of 0 is no limit. */
export function callInTime<K extends keyof Hooks>(
  seconds: number,
  plugin: Registered,
  hook: K,
  ...args: Parameters<Hook<K>>
): unknown {
  const result = callHook(plugin, hook, ...args);
  if (!isThenable(result) || seconds === 0) return result;
  const { promise: overdue, reject } = Promise.withResolvers();
  const fault = new PlainError(`It did not end within ${seconds}s; if it needs longer, raise --timeout`);
  const delay = Math.min(seconds * 1000, 2 ** 31 - 1);
  const timer = setTimeout(() => reject(new HookError(hookLabel(plugin, hook), fault)), delay);
  return Promise.race([result, overdue]).finally(() => clearTimeout(timer));
}
