/** The pool of `--tx`: workers on other machines. It shrinks as machines are lost. */

import { UsageError } from "../../base/errors.ts";
import { runtime } from "../../host/runtime.ts";
import type { ToWorker } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";
import { LocalPool } from "../pools/local.ts";
import type { Program } from "../pools/mod.ts";
import type { LinkListener, Pool } from "../pools/pool.ts";
import { processTransport } from "../pools/processes.ts";
import { connectorFor } from "./connector.ts";
import { type Destination, readDestination } from "./destination.ts";
import { Machine } from "./machine.ts";
import { Refusal, Unreachable } from "./messages.ts";

interface RemoteListener {
  /** A machine could not be reached, or was lost. */
  warn(message: string): void;
  /** Gives up the machines that are not ready yet. */
  stop: AbortSignal;
}

/** Throws `UsageError` if a machine answers but is not fit for the run. If none answers, the pool is empty. */
export async function openRemotePool(settings: Settings, { entry }: Program, listener: RemoteListener): Promise<Pool> {
  const { root, workers, transports } = settings;
  if (workers === 0) throw new UsageError("Cannot use -n 0 with --tx: it runs everything in one thread, here");
  const destinations = transports.map(readDestination);
  const failure = new AbortController();
  const stop = AbortSignal.any([listener.stop, failure.signal]);
  const prepareAgent = connectorFor(settings, entry, stop);

  async function connectTo(destination: Destination): Promise<Machine[]> {
    const { name } = destination;
    try {
      const agent = await prepareAgent(destination);
      const capacity = destination.workers ?? (workers === "auto" ? agent.hello.cores : workers);
      return [new Machine(name, agent, capacity, (reason) => listener.warn(`Lost ${name}: ${reason}`))];
    } catch (error) {
      if (stop.aborted) return [];
      if (error instanceof Unreachable) listener.warn(`Cannot reach ${name}: ${error.message}`);
      else failure.abort(error instanceof Refusal ? new UsageError(`Cannot use ${name}: ${error.message}`) : error);
      return [];
    }
  }

  const machines = (await Promise.all(destinations.map(connectTo))).flat();
  // With several machines, `run` fixtures are kept here, so that they outlive the loss of any one.
  const local = destinations.length > 1 ? new LocalPool(root, processTransport(entry), 0) : undefined;
  const pool = poolOf(machines, local);
  if (!failure.signal.aborted) return pool;
  await pool.close({ keepFolders: false });
  throw failure.signal.reason;
}

/** `local` runs the host of `run` fixtures. Without it, the only machine does. */
function poolOf(machines: readonly Machine[], local: LocalPool | undefined): Pool {
  let isClosed = false;
  return {
    canEndWorkers: true,

    get size() {
      return machines.reduce((sum, machine) => sum + machine.size, 0);
    },

    open(portableSetup, { message, lost }, role) {
      // Closing takes a while here, and the workers that it ends meanwhile are not lost.
      const listener: LinkListener = { message, lost: (...how) => isClosed ? undefined : lost(...how) };
      if (role === "run fixtures" && local) return local.open(portableSetup, listener);
      // There is one: a worker for tests starts only within `size`, and a fixture host only when such a worker asks.
      const machine = machines.filter(({ size }) => size > 0).reduce((a, b) => b.load < a.load ? b : a);
      const link = machine.open(portableSetup, listener, role);
      const isSameHost = portableSetup.settings.runtimes.length > 0 ||
        kindOf(machine.hello.host) === kindOf(runtime.name);
      if (!local || isSameHost) return link;
      return { ...link, send: (message) => link.send(withoutClone(message, machine)) };
    },

    async close(options) {
      isClosed = true;
      local?.close(options);
      await Promise.all(machines.map((machine) => machine.close(options.keepFolders)));
    },
  };
}

function kindOf(host: string): string {
  return host.split(" ")[0];
}

/** Bun and Deno cannot read each other's structured clones. */
function withoutClone(message: ToWorker, { name, hello }: Machine): ToWorker {
  if (message.type !== "shared" || !("value" in message.reply)) return message;
  const text = `The value of a "run" fixture cannot be cloned from ${runtime.name} here to ${hello.host} on ${name}; ` +
    'use the same build of the runner on both, or the scope "session"';
  return { type: "shared", reply: { failures: [{ phase: "setup", message: text }] } };
}
