/** Processes and output on Node, where a worker is always a process of its own. */

import { redirectNodeChildren } from "../child_processes.ts";
import type { Runtime } from "../runtime_types.ts";
import { reportCallbackErrors } from "../wrap.ts";
import { conditionsIn, splitNodeOptions } from "./flags.ts";

export function nodeRuntime(): Runtime {
  const { chdir, reallyExit } = process as typeof process & { reallyExit(status: number): never };
  const { hash } = process.getBuiltinModule("node:crypto");
  const { fileURLToPath } = process.getBuiltinModule("node:url");
  return {
    id: "node",
    name: `Node ${process.versions.node}`,
    conditions: conditionsIn([...splitNodeOptions(process.env.NODE_OPTIONS ?? ""), ...process.execArgv]),
    serverFunctions: [],
    libraryLoaders: [process],
    digest: (data) => hash("sha1", data, "hex"),
    // It runs JavaScript as it is written.
    transpile: (code) => code,
    selfCommand: (entry) => [process.execPath, fileURLToPath(new URL("main.js", entry))],
    exit: (status) => reallyExit.call(process, status),
    chdir: (path) => chdir.call(process, path),
    redirect: (sink) => redirectNodeChildren(sink),
    dropStream() {},
    routeThroughProcess() {},
    separateEnvironment() {},
    setTimeZone() {},
    emptyInput() {},
    keepOrigins: (report) => reportCallbackErrors("queueMicrotask", report),
  };
}
