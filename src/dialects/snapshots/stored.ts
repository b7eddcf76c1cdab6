/** Snapshots that are kept in a file of their own, by the name of their test and a count. */

import { decodeText } from "../../base/decode.ts";
import { messageOf } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import type { ItemContext } from "../../model/nodes.ts";
import type { SnapshotChange } from "../../revise/snapshot_reviser.ts";
import { see, type Seen, settle } from "./verdict.ts";

const counts = new WeakMap<ItemContext, Map<string, number>>();
/** By file and name: how many snapshots each test of that name has taken, in the order in which they first ran. */
const namesakes = new Map<string, Map<object, number>>();

/** Tests of one name share their numbers. A test that is tried again gets the same ones again. */
export function nextKey(item: ItemContext, name: string): string {
  const own = counts.get(item) ?? new Map<string, number>();
  const count = (own.get(name) ?? 0) + 1;
  counts.set(item, own.set(name, count));
  const taken = namesakes.get(`${item.path}\0${name}`) ?? new Map<object, number>();
  namesakes.set(`${item.path}\0${name}`, taken.set(item.spec, Math.max(count, taken.get(item.spec) ?? 0)));
  let before = 0;
  for (const [spec, theirs] of taken) {
    if (spec === item.spec) break;
    before += theirs;
  }
  return `${name} ${before + count}`;
}

const entries = new WeakMap<Seen, Record<string, string | undefined>>();

function entriesOf(file: Seen, root: string): Record<string, string | undefined> {
  if (entries.has(file)) return entries.get(file)!;
  const found = Object.create(null);
  try {
    // The file is a script, and the runners that write it read it by running it.
    if (file.bytes) new Function("exports", decodeText(file.bytes))(found);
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
}

export function matchStored(item: ItemContext, { path, printings, alwaysBreaks, ...change }: Stored): void {
  const file = see(path);
  const expected = entriesOf(file, item.settings.root)[change.key]?.trim();
  const [actual, ...others] = printings;
  if (expected === actual.trim() || (expected !== undefined && others.some((print) => print().trim() === expected))) {
    return;
  }
  const text = alwaysBreaks || actual.includes("\n") ? `\n${actual}\n` : actual;
  const revision = () => ({ kind: "snapshot", file, change: { ...change, text } });
  settle(item, { what: `Snapshot "${change.key}"`, actual, expected, revision });
}
