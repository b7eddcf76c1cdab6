/** The pools of this machine. They share a scratch folder, and see to it that no child process is left. */

import { random } from "../../base/originals.ts";
import { Spool, spoolPath } from "../../base/spool.ts";
import type { WorkerSetup } from "../../model/protocol.ts";
import type { FinalOutput, Link, LinkListener, Pool, PortableSetup, WorkerRole } from "./pool.ts";
import { scratchFor, tidyScratch } from "./scratch.ts";

/** Milliseconds between looks at the messages that did not call for one. */
export const POLL = 10;

const nativeExit = (): typeof import("../../host/native_exit.ts") => require("../../host/native_exit.ts");

/** Starts one worker, which has yet to be sent its setup. */
export type Transport = (setup: WorkerSetup, listener: LinkListener, role: WorkerRole) => Started;

interface Started extends Pick<Link, "send" | "wake"> {
  /** Set if the worker is a process, once it has started. */
  pid?: number;
  kill(): void;
}

interface Family {
  token: string;
  /** Absent until the worker has started a child. */
  children?: Set<number>;
  worker: Started;
}

export class LocalPool implements Pool {
  readonly size: number;
  readonly canEndWorkers: boolean;
  #transport: Transport;
  readonly #processTransport: Transport;
  readonly #scratch: string;
  readonly #name = `${process.pid}-${random().toString(36).slice(2, 8)}`;
  readonly #families = new Set<Family>();

  constructor(
    root: string,
    transport: Transport,
    size: number,
    { canEndWorkers = true, processTransport = transport } = {},
  ) {
    this.size = size;
    this.canEndWorkers = canEndWorkers;
    this.#transport = transport;
    this.#processTransport = processTransport;
    this.#scratch = scratchFor(root, this.#name);
  }

  open(portableSetup: PortableSetup, listener: LinkListener, role: WorkerRole = "tests"): Link {
    const setup = { ...portableSetup, scratch: this.#scratch, token: `(${this.#name}:${portableSetup.id})` };
    const worker = (role === "run fixtures" ? this.#processTransport : this.#transport)(setup, {
      lost: (reason) => this.#families.has(family) && listener.lost(reason),
      message(message) {
        if (message.type === "native") return nativeExit().skipExitHandlers();
        if (message.type !== "spawn") return listener.message(message);
        family.children ??= new Set();
        if (message.pid) family.children.add(message.pid);
      },
    }, role);
    const family: Family = { token: setup.token, worker };
    this.#families.add(family);
    worker.send({ type: "setup", setup });
    return {
      send: worker.send,
      wake: worker.wake,
      end: () => {
        this.#end([family]);
        return finalOutput(setup);
      },
    };
  }

  useProcesses(): void {
    this.#transport = this.#processTransport;
  }

  close({ keepFolders }: { keepFolders: boolean }): void {
    this.#end([...this.#families]);
    tidyScratch(this.#scratch, keepFolders);
  }

  /** A thread is stopped first, so that it starts no more children; a process last, so that they are still its own. */
  #end(given: Family[]): void {
    const families = given.filter((family) => this.#families.delete(family));
    for (const { worker } of families) if (!worker.pid) worker.kill();
    const parents = families.filter((family) => family.children);
    if (parents.length > 0) {
      const { killProcesses }: typeof import("../../base/kill_processes.ts") = require("../../base/kill_processes.ts");
      const pids = parents.flatMap(({ worker, children }) => worker.pid ?? [...children!]);
      killProcesses(parents.map(({ token }) => token), pids);
    }
    for (const { worker } of families) if (worker.pid) worker.kill();
  }
}

function finalOutput({ scratch, id }: WorkerSetup): FinalOutput {
  const [stdout, stderr] = ([1, 2] as const).map((stream) => Spool.read(spoolPath(scratch, id, stream)) || undefined);
  return { stdout, stderr };
}
