/** Catches what would otherwise end the worker or the run: exits, and errors that nobody handles. */

import { runtime } from "../host/runtime.ts";
import { Exited, tame } from "./faults.ts";

/** `report` is called in the async context of the code at fault, which tells whose fault it is. The last call counts. */
export function setTraps(report: (thrown: unknown, label?: string) => void): void {
  const stray = (event: "uncaughtException" | "unhandledRejection", label: string) => (given: unknown) => {
    const thrown = tame(given);
    // An exit was reported when it was called. A test that listens for these events means to handle them.
    if (!(thrown instanceof Exited) && process.listenerCount(event) <= 1) report(thrown, label);
  };
  const onException = stray("uncaughtException", "uncaught error");
  process.removeAllListeners("uncaughtException").on("uncaughtException", onException);
  process.removeAllListeners("unhandledRejection").on(
    "unhandledRejection",
    stray("unhandledRejection", "unhandled rejection"),
  );
  runtime.keepOrigins((thrown) => {
    if (!process.emit("uncaughtException", thrown as Error)) onException(thrown);
  });

  const refuse = (name: string) => (status?: unknown): never => {
    const fault = new Exited(`${name}(${status ?? ""}) was called; a test must not end the process`);
    report(fault);
    throw fault;
  };
  for (const name of ["exit", "reallyExit", "abort"]) Object.assign(process, { [name]: refuse(`process.${name}`) });
  if ("close" in globalThis) Object.assign(globalThis, { close: refuse("close") });
  runtime.routeThroughProcess();
}
