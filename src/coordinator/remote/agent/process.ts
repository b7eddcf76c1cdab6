/** The start of an agent that `ssh=` or `exec=` has called. Its standard input and output lead to the coordinator. */

import { runtime } from "../../../host/runtime.ts";
import { hostWorkers } from "./mod.ts";
import { AGENT_VARIABLE } from "../role.ts";
import { GREETING, Wire } from "../wire.ts";

export async function runAgent(entry: string): Promise<never> {
  // A test may start the runner too.
  delete process.env[AGENT_VARIABLE];
  const stopper = new AbortController();
  for (const signal of process.platform === "win32" ? ["SIGINT", "SIGBREAK"] : ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => stopper.abort());
  }
  const { stdin: input, stdout: output } = process;
  const ended = new Promise<string>((resolve) => {
    const closed = () => resolve("the connection was closed");
    input.on("end", closed).on("error", closed);
    output.on("error", closed);
  });
  const streams = { input, output, ended, destroy() {} };
  await hostWorkers(new Wire(streams, GREETING), { entry, folder: process.cwd() }, stopper.signal);
  return runtime.exit(0);
}
