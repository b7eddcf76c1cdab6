/** Which item the present code belongs to, followed through promises and timers. */

import { AsyncLocalStorage } from "node:async_hooks";
import type { ItemContext } from "./nodes.ts";

/** Holds the item that started the present code, which may have ended since. */
export const origin = new AsyncLocalStorage<ItemContext>();

/** Holds the value of the fixture that started the present code, if that outlives the item which first needed it. */
export const wideOrigin = new AsyncLocalStorage<object>();

/** The global function that a test module calls at the start of each scope, under `-l` and `--pdb`. */
export const SCOPE_LISTENER = "__runner_scope__";

/** In the order in which they started. There are several only while `concurrent` tests overlap. */
export const runningItems: ItemContext[] = [];

/** The item that this worker is running now. Of several, the one that started the present code, or else the newest. */
export function runningItem(): ItemContext | undefined {
  if (runningItems.length <= 1) return runningItems[0];
  const item = origin.getStore();
  return item && runningItems.includes(item) ? item : runningItems.at(-1);
}

/** With one item at a time, this and its opposite work even if a test has changed `Array.prototype`. */
export function addRunningItem(item: ItemContext): void {
  runningItems[runningItems.length] = item;
}

export function removeRunningItem(item: ItemContext): void {
  if (runningItems.length === 1) runningItems.length = 0;
  else runningItems.splice(runningItems.indexOf(item), 1);
}
