/** Deno loses the async context of a server's handlers. This gives them that of `listen`, as the other hosts do. */

import { AsyncLocalStorage } from "node:async_hooks";
import { runtime } from "../../host/runtime.ts";
import { origin, wideOrigin } from "../../model/running.ts";

type Restore = ReturnType<typeof AsyncLocalStorage.snapshot>;

const SERVERS = ["node:net", "node:http", "node:https"];

/** For a built-in module, before the user's code gets it. */
export function keepServerOrigins(name: string, exports: object): void {
  if (runtime.id !== "deno" || !SERVERS.includes(name)) return;
  const { prototype } = (exports as typeof import("node:net")).Server;
  const { listen } = prototype;
  prototype.listen = function (this: typeof prototype, ...args: unknown[]) {
    if (origin.getStore() ?? wideOrigin.getStore()) emitWithin(this, AsyncLocalStorage.snapshot());
    return Reflect.apply(listen, this, args);
  };
}

/** The same goes for the requests and sockets that a server hands out. */
function emitWithin(emitter: NodeJS.EventEmitter, restore: Restore): void {
  const inner = Object.hasOwn(emitter, "emit") ? emitter.emit : undefined;
  function emit(this: NodeJS.EventEmitter, event: string, ...args: unknown[]): boolean {
    const handsOut = (event === "request" || event === "connection") && typeof Object(args[0]).emit === "function";
    if (handsOut) emitWithin(args[0] as NodeJS.EventEmitter, restore);
    const call = () => (inner ?? Object.getPrototypeOf(emitter).emit).call(this, event, ...args);
    return restore(call);
  }
  Object.defineProperty(emitter, "emit", { value: emit, configurable: true, writable: true });
}
