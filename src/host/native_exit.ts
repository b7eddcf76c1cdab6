/**
 * Native code that calls C's `exit(0)` on a thread would end the whole run as a success. No JavaScript runs then, so
 * functions of the C library are registered as exit handlers: one to say what has happened, and one to set the status.
 */

import { unlessThrows } from "../base/errors.ts";
import { ExitCode } from "../model/events.ts";
import { hostId } from "./id.ts";
import { runtime } from "./runtime.ts";

const MESSAGE = "native code called exit() before the run had ended; --pool=processes shows in which test";

/** All the functions that are used here take and give whole numbers or addresses. */
type CFunction = (...args: (number | bigint | Uint8Array)[]) => bigint;
type Library = Record<keyof typeof PARAMETERS, CFunction>;

const PARAMETERS = {
  dlsym: ["i64", "buffer"],
  strdup: ["buffer"],
  fflush: ["i64"],
  __cxa_atexit: ["i64", "i64", "i64"],
  _exit: ["i64"],
};

interface ForeignFunctions {
  dlopen(path: string, functions: object): { symbols: Library };
}

/** Nothing on Windows, or where the host cannot call C. */
function openLibrary(): Library | undefined {
  const path = process.platform === "darwin" ? "libSystem.B.dylib" : "libc.so.6";
  const functions = Object.entries(PARAMETERS).map(([name, types]) => [
    name,
    hostId === "bun" ? { args: types, returns: "i64" } : { parameters: types, result: "i64" },
  ]);
  const host = (hostId === "bun" ? process.getBuiltinModule("bun:ffi") : Deno) as ForeignFunctions;
  return unlessThrows(() => host.dlopen(path, Object.fromEntries(functions)).symbols);
}

/** The coordinator must then call `skipExitHandlers`, or the run would fail as it ends. */
export function failOnNativeExit(): void {
  const library = openLibrary();
  if (!library) return;
  const anyLibrary = process.platform === "darwin" ? -2 : 0;
  const addressOf = (name: string) => library.dlsym(anyLibrary, Buffer.from(`${name}\0`));
  // The last to be registered is the first to run.
  library.__cxa_atexit(addressOf("_exit"), ExitCode.failed, 0);
  library.__cxa_atexit(addressOf("fflush"), 0, 0);
  library.__cxa_atexit(addressOf("warnx"), library.strdup(Buffer.from(`${MESSAGE}\0`)), 0);
}

export function skipExitHandlers(): void {
  const library = openLibrary();
  if (!library) return;
  runtime.exit = (status) => {
    library.fflush(0);
    return library._exit(status) as never;
  };
}
