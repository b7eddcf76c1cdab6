/** The other machine's side of one run. It hosts worker processes and relays their messages; no test runs in it. */

import { hostname } from "node:os";
import { messageOf } from "../../../base/errors.ts";
import { BUILD, VERSION } from "../../../base/version.ts";
import { runtime } from "../../../host/runtime.ts";
import { findRuntime } from "../../pools/installed.ts";
import { LocalPool } from "../../pools/local.ts";
import type { Link } from "../../pools/pool.ts";
import { processTransport } from "../../pools/processes.ts";
import { inspect } from "../comparison.ts";
import { receiveCopy } from "../copy.ts";
import type { ToAgent, WireToCoordinator } from "../messages.ts";
import { AGENT_VARIABLE } from "../role.ts";
import { GREETING, Wire } from "../wire.ts";
import { locate, Relocation } from "./relocation.ts";

/** Seconds without a keep-alive. A coordinator is also silent while it is suspended or its output waits in a pager. */
const COORDINATOR_SILENCE = 600;

interface AgentOptions {
  /** The URL of the main module. */
  entry: string;
  /** Where the project is, unless the coordinator names a folder. */
  folder: string;
  /** How many workers it offers, if not one for each core. */
  cores?: number;
}

/** The start of an agent that `ssh=` or `exec=` has called. Its standard input and output lead to the coordinator. */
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

/** Resolves when the connection has ended, however it did, and no worker is left. */
export async function hostWorkers(wire: WireToCoordinator, options: AgentOptions, stop: AbortSignal): Promise<void> {
  const { entry, folder, cores = navigator.hardwareConcurrency } = options;
  const links = new Map<string, Link>();
  /** Known once the coordinator has said where the project is. */
  let project: { relocation: Relocation; pool: LocalPool } | undefined;

  function close(keepFolders: boolean): void {
    project?.pool.close({ keepFolders });
    project = undefined;
    wire.close("the run is over");
  }

  async function handle(message: ToAgent): Promise<void> {
    if (message.type === "close") return close(message.keepFolders);
    if (message.type === "locate") {
      const root = locate(message.location, folder);
      const pool = new LocalPool(root, processTransport(entry), Infinity);
      project = { relocation: new Relocation(message.location.root, root), pool };
      return wire.send({ type: "located", root });
    }
    if (!project) throw new Error(`"${message.type}" came before the project was located`);
    const { relocation, pool } = project;
    switch (message.type) {
      case "copy":
        return await receiveCopy(wire, message.args, relocation.root);
      case "inspect": {
        const settings = relocation.settings(message.settings);
        for (const program of settings.runtimes) findRuntime(program, settings);
        return wire.send({ type: "inspected", ...await inspect(settings, message.files) });
      }
      case "open": {
        const { id } = message.portableSetup;
        const link = pool.open(relocation.portableSetup(message.portableSetup), {
          message: (message) => wire.send({ type: "relay", id, message }),
          lost: (reason) => wire.send({ type: "lost", id, reason }),
        });
        return void links.set(id, link);
      }
      case "relay":
        return links.get(message.id)?.send(relocation.message(message.message));
      case "end": {
        const link = links.get(message.id);
        links.delete(message.id);
        return wire.send({ type: "ended", id: message.id, finalOutput: await link?.end() ?? {} });
      }
    }
  }

  const abort = () => close(false);
  stop.addEventListener("abort", abort);
  wire.trust(COORDINATOR_SILENCE);
  wire.send({ type: "hello", version: VERSION, build: BUILD, host: runtime.name, hostname: hostname(), cores });
  try {
    for (let message; !stop.aborted && (message = await wire.next());) await handle(message);
  } catch (error) {
    wire.send({ type: "refused", reason: messageOf(error) });
    await wire.finish();
  }
  stop.removeEventListener("abort", abort);
  close(false);
}
