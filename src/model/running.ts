/** Which item the present code belongs to, followed through promises and timers. */

import { AsyncLocalStorage } from "node:async_hooks";
import type { ItemContext } from "./nodes.ts";

/** Holds the item that started the present code, which may have ended since. */
export const origin = new AsyncLocalStorage<ItemContext>();

let running: ItemContext | undefined;

/** The item that this worker is running now. */
export function runningItem(): ItemContext | undefined {
  return running;
}

export function setRunningItem(item: ItemContext | undefined): void {
  running = item;
}
