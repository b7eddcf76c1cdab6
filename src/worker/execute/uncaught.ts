/** Catches what would otherwise end the worker or the run: exits, and errors that nobody handles. */

import { runtime } from "../../host/runtime.ts";
import { wrap } from "../../host/wrap.ts";
import { noteListener } from "../isolation/pending_work.ts";
import { watchOwner } from "./attribution.ts";
import { Exited, safeToInspect } from "./faults.ts";

type Report = (thrown: unknown, label?: string) => void;

const STRAYS = { uncaughtException: "uncaught error", unhandledRejection: "unhandled rejection" };
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

let current: Report | undefined;

/** `report` is called in the async context of the code at fault, which tells whose fault it is. The last call counts. */
export function catchUncaught(report: Report): void {
  const isFirst = !current;
  current = report;
  if (!isFirst) return;
  catchStrayErrors();
  interceptExits();
}

/**
 * A test or fixture that listens for these events means to handle them, for as long as it lasts. A listener that a
 * library has left behind must not hide the failures of other tests.
 */
function catchStrayErrors(): void {
  const emitter: NodeJS.EventEmitter = process;
  const owners = new WeakMap<object, () => boolean>();
  for (const [event, label] of Object.entries(STRAYS)) {
    emitter.removeAllListeners(event).on(event, (given) => {
      const thrown = safeToInspect(given);
      // An exit was reported when it was called.
      if (thrown instanceof Exited || emitter.listeners(event).some((listener) => owners.get(listener)?.())) return;
      current!(thrown, label);
    });
  }
  runtime.keepOrigins((thrown) => emitter.emit("uncaughtException", thrown), watchOwner);

  const kept = new Map([...Object.keys(STRAYS), ...SIGNALS].map((event) => [event, emitter.listeners(event)]));
  const on = emitter.on.bind(emitter);
  for (const name of ["on", "once", "addListener", "prependListener", "prependOnceListener"]) {
    wrap(process, name, (call, [event, listener]) => {
      if (kept.get(event as string)?.includes(listener as () => void)) return process;
      if (kept.has(event as string) && typeof listener === "function") owners.set(listener, watchOwner());
      noteListener(event, listener);
      return call(event, listener);
    });
  }
  for (const name of ["removeAllListeners", "removeListener", "off"]) {
    wrap(process, name, (call, args) => {
      call(...args);
      for (const [event, own] of kept) {
        for (const listener of own) if (!emitter.listeners(event).includes(listener)) on(event, listener as () => void);
      }
      return process;
    });
  }
}

function interceptExits(): void {
  const refuse = (name: string) => (status?: unknown): never => {
    const fault = new Exited(`${name}(${status ?? ""}) was called; a test must not end the process`);
    current!(fault);
    throw fault;
  };
  for (const name of ["exit", "reallyExit", "abort"]) Object.assign(process, { [name]: refuse(`process.${name}`) });
  if ("close" in globalThis) Object.assign(globalThis, { close: refuse("close") });
  runtime.routeThroughProcess();
}
