/** Makes the children of `node:child_process` use the worker's output, on the hosts where nothing lies below that module. */

import type { OutputSink } from "./runtime_types.ts";
import { redirectEntry, wrap } from "./wrap.ts";

/** `adjust` may change the arguments of a synchronous call. `isScript` says that the first is a line for the shell. */
export function redirectNodeChildren(
  sink: OutputSink,
  adjust: (args: unknown[], isScript: boolean) => unknown[] = (args) => args,
): void {
  const children = process.getBuiltinModule("node:child_process");
  const redirected = (options: { stdio?: unknown }): object => {
    const { stdio } = options;
    const entries = stdio === "inherit" ? [stdio, stdio, stdio] : stdio;
    if (!Array.isArray(entries)) return options;
    return { ...options, stdio: entries.map((entry, position) => redirectEntry(entry, position, sink)) };
  };
  const prototype = children.ChildProcess.prototype as unknown as { spawn(options: object): unknown; pid?: number };
  const { spawn } = prototype;
  prototype.spawn = function (options) {
    sink.noteChild();
    const result = spawn.call(this, redirected(options));
    sink.noteChild(this.pid);
    return result;
  };
  for (const name of ["spawnSync", "execSync", "execFileSync"]) {
    wrap(children, name, (call, args) => {
      sink.noteChild();
      const given = args.map((arg) => typeof arg === "object" && arg && "stdio" in arg ? redirected(arg) : arg);
      return call(...adjust(given, name === "execSync"));
    });
  }
}
