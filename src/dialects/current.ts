/** What the structure of suites tells `expect` and the test doubles, and what they may tell it. */

import type { ItemContext, ItemSpec } from "../model/nodes.ts";
import { runningItem } from "../model/running.ts";

export type DialectName = "runner" | "vitest" | "jest" | "mocha" | "bun" | "node" | "deno";

/** What calls such as `jest.setTimeout` have set for all the tests of a file. Times are milliseconds. */
export interface FileDefaults {
  timeout?: number;
  hookTimeout?: number;
  retries?: number;
}

export interface FileFacts {
  /** That of its first `describe`, test or hook. */
  dialect?: DialectName;
  defaults: FileDefaults;
}

/** The item of a test that was registered by a call. */
export interface TitledSpec extends ItemSpec {
  titles(): string[];
}

const files = new Map<string, FileFacts>();
let loading: string | undefined;

export function setLoadingFile(path: string | undefined): void {
  loading = path;
}

/** The absolute path of the test module whose item is running, or else that is being loaded. */
export function currentFile(): string | undefined {
  return runningItem()?.path ?? loading;
}

export function factsOf(path: string): FileFacts {
  if (!files.has(path)) files.set(path, { defaults: {} });
  return files.get(path)!;
}

/** Nothing for a file that has registered nothing. */
export function dialectOf(path: string): DialectName | undefined {
  return files.get(path)?.dialect;
}

/** The titles of the suites around a test, and then its own. Nothing for an item that no call registered. */
export function titlesOf(item: ItemContext): string[] | undefined {
  return (item.spec as Partial<TitledSpec>).titles?.();
}

/** Outside any file, as in a set-up file, this holds for every file. */
export function setDefaults(defaults: FileDefaults): void {
  Object.assign(factsOf(currentFile() ?? "").defaults, defaults);
}

export function defaultOf(path: string, name: keyof FileDefaults): number | undefined {
  return files.get(path)?.defaults[name] ?? files.get("")?.defaults[name];
}
