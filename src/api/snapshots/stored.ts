/** Snapshots that are kept in a file of their own, by the name of their test and a count. */

import { messageOf } from "../../base/errors.ts";
import { decodeText } from "../../base/files.ts";
import { relativeId } from "../../base/paths.ts";
import type { SnapshotChange } from "../../model/events.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { failOrRevise, type ReadFile, readOnce, type Writes } from "./mismatch.ts";

const counts = new WeakMap<ItemContext, Map<string, number>>();
/** By file and name: how many snapshots each test of that name has taken, in the order in which they first ran. */
class CountsByName extends Map<string, Map<object, number>> {}

/** Tests of one name share their numbers. A test that is tried again gets the same ones again. */
export function nextKey(item: ItemContext, name: string, file = item.path): string {
  const slot = `${file}\0${name}`;
  const own = counts.get(item) ?? new Map<string, number>();
  const count = (own.get(slot) ?? 0) + 1;
  counts.set(item, own.set(slot, count));
  const countsByName = currentFile().state(CountsByName);
  const taken = countsByName.get(slot) ?? new Map<object, number>();
  countsByName.set(slot, taken.set(item.spec, Math.max(count, taken.get(item.spec) ?? 0)));
  let before = 0;
  for (const [spec, theirs] of taken) {
    if (spec === item.spec) break;
    before += theirs;
  }
  return `${name} ${before + count}`;
}

/** The keys that the tests of the present file have asked for. */
export class CheckedKeys extends Set<string> {}

const DENO_HEADER = /^export const snapshot = \{\};?/m;
const entries = new WeakMap<ReadFile, Record<string, string | undefined>>();

export function entriesOf(file: ReadFile, root: string): Record<string, string | undefined> {
  if (entries.has(file)) return entries.get(file)!;
  const found = Object.create(null);
  try {
    // The file is a script, and the runners that write it read it by running it.
    if (file.bytes) {
      new Function("exports", decodeText(file.bytes).replace(DENO_HEADER, "const snapshot = exports;"))(found);
    }
  } catch (error) {
    throw new Error(`Cannot read "${relativeId(root, file.path)}": ${messageOf(error)}; mend it, or delete it`);
  }
  entries.set(file, found);
  return found;
}

export interface Stored extends Omit<SnapshotChange, "text"> {
  path: string;
  /** How the value is printed today, then other ways in which it may have been stored. */
  printings: [string, ...(() => string)[]];
  /** Whether a single line, too, stands on a line of its own. */
  alwaysBreaks?: boolean;
  /** Whether white space at either end counts, as it may with a serializer of the user's. */
  isExact?: boolean;
  writes?: Writes;
}

export function matchStored(item: ItemContext, stored: Stored): void {
  const { path, printings, alwaysBreaks, isExact, writes, ...change } = stored;
  const file = readOnce(path);
  currentFile().state(CheckedKeys).add(change.key);
  const entry = entriesOf(file, item.settings.root)[change.key];
  const expected = isExact ? entry?.replace(/^\n([^]*)\n$/, "$1") : entry?.trim();
  const [actual, ...others] = printings;
  if (expected === (isExact ? actual : actual.trim())) return;
  if (expected !== undefined && others.some((print) => print().trim() === expected)) return;
  const text = alwaysBreaks || actual.includes("\n") ? `\n${actual}\n` : actual;
  const revision = () => ({ kind: "snapshot", file, change: { ...change, text } });
  failOrRevise(item, { what: `Snapshot "${change.key}"`, actual, expected, revision, writes });
}
