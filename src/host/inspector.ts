/** Lets a debugger attach to this process. Opened this way, all hosts speak the Chrome DevTools Protocol. */

import type { Settings } from "../model/settings.ts";
import { hostId } from "./id.ts";

/** The host prints the address. With `breaks`, it returns once a debugger has attached. */
export function openInspector({ host, port, breaks }: NonNullable<Settings["inspect"]>): void {
  const inspector = process.getBuiltinModule("node:inspector");
  if (hostId === "deno") keepDenoFromPanicking();
  // An editor may have opened it already, through `NODE_OPTIONS`.
  if (inspector.url() === undefined) inspector.open(port, host);
  // Told to wait as it opens, Deno accepts no connection.
  if (breaks) inspector.waitForDebugger();
}

/**
 * A `require` of an ES module leaves Deno's thread with a wake-up that nobody has waited for, and its inspector panics
 * on that at the next stop. Starting a worker makes the thread wait, which uses it up. The bundle's loader calls this.
 */
function keepDenoFromPanicking(): void {
  const { Worker } = globalThis;
  const value = () => new Worker("data:text/javascript,", { type: "module" }).terminate();
  Object.defineProperty(globalThis, Symbol.for("runner.afterRequire"), { value });
}
