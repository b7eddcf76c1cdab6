/** What the structure of suites tells `expect` and the mocks, and what they may tell it. */

import { basename, dirname, join, resolve } from "node:path";
import type { ItemContext, ItemSpec } from "../model/nodes.ts";
import { currentFile, type GlobalsOwner, workerScope } from "../worker/isolation/test_file.ts";

/** What holds for all the tests of a file. Calls such as `jest.setTimeout` set the times, in milliseconds. */
export class FileSettings {
  declare timeout?: number;
  declare hookTimeout?: number;
  declare retries?: number;
  /** How many `concurrent` tests may run at once. */
  declare maxConcurrency?: number;
  /** Whether every test is `concurrent` unless it says otherwise. */
  declare isConcurrent?: boolean;
  /** Whose `describe` and `it` the globals are. It is worked out on first use. */
  declare globalsOwner?: () => GlobalsOwner;
}

/** The item of a test that was registered by a call. */
export interface TitledSpec extends ItemSpec {
  titles(): string[];
}

/** The titles of the suites around a test, and then its own. Nothing for an item that no call registered. */
export function titlesOf(item: ItemContext): string[] | undefined {
  return (item.spec as Partial<TitledSpec>).titles?.();
}

/** Outside any file, as in a conftest, this holds for every file. */
export function setDefaults(settings: FileSettings): void {
  Object.assign(currentFile().state(FileSettings), settings);
}

export function defaultOf<K extends keyof FileSettings>(name: K): FileSettings[K] {
  return currentFile().findState(FileSettings)?.[name] ?? workerScope.findState(FileSettings)?.[name];
}

/** The state of a concern that holds now: what was set up for all files, and then the present file's own. */
export function stateInForce<T extends object>(kind: new () => T): T[] {
  const file = currentFile();
  const [common, own] = [workerScope.findState(kind), file === workerScope ? undefined : file.findState(kind)];
  return common ? own ? [common, own] : [common] : own ? [own] : [];
}

/** Where the snapshots of the present test file are kept. */
export function snapshotPathOf(path: string): string {
  const { project, style } = currentFile().profile;
  if (project?.snapshotResolver) return resolve(project.root, style.project!.snapshotPath(path));
  return join(dirname(path), "__snapshots__", `${basename(path)}.snap`);
}

/** The folders whose files stand for packages. */
export function mockFoldersOf(root: string): string[] {
  return [join(root, "__mocks__"), join(root, "src", "__mocks__")];
}
