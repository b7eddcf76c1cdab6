/** The other machine's side of one run. It hosts worker processes and relays their messages; no test runs in it. */

import { hostname } from "node:os";
import { messageOf } from "../../../base/errors.ts";
import { BUILD, VERSION } from "../../../base/version.ts";
import { runtime } from "../../../host/runtime.ts";
import { LocalPool } from "../../pools/local.ts";
import type { Link, PortableSetup } from "../../pools/pool.ts";
import { processTransport } from "../../pools/processes.ts";
import { inspect } from "../comparison.ts";
import { receiveCopy } from "../copy.ts";
import { locate } from "./folder.ts";
import { COORDINATOR_SILENCE, HANG_UP_SECONDS } from "../limits.ts";
import type { ToAgent, WireToCoordinator } from "../messages.ts";
import { Relocation } from "./relocation.ts";

export interface AgentOptions {
  /** The URL of the main module. */
  entry: string;
  /** Where the project is, unless the coordinator names a folder. */
  folder: string;
  /** How many workers it offers, if not one for each core. */
  cores?: number;
}

export class Agent {
  readonly #wire: WireToCoordinator;
  readonly #options: AgentOptions;
  readonly #links = new Map<string, Link>();
  /** Known once the coordinator has said where the project is. */
  #site: { relocation: Relocation; pool: LocalPool } | undefined;

  constructor(wire: WireToCoordinator, options: AgentOptions) {
    this.#wire = wire;
    this.#options = options;
  }

  /** Resolves when the connection has ended, however it did, and no worker is left. */
  async run(stop: AbortSignal): Promise<void> {
    const wire = this.#wire;
    const abort = () => this.#leave(false);
    stop.addEventListener("abort", abort);
    wire.trust(COORDINATOR_SILENCE);
    const { cores = navigator.hardwareConcurrency } = this.#options;
    wire.send({ type: "hello", version: VERSION, build: BUILD, host: runtime.name, hostname: hostname(), cores });
    try {
      for (let message; !stop.aborted && (message = await wire.next());) await this.#obey(message);
    } catch (error) {
      wire.send({ type: "refused", reason: messageOf(error) });
      await wire.finish(HANG_UP_SECONDS);
    }
    stop.removeEventListener("abort", abort);
    this.#leave(false);
  }

  async #obey(message: ToAgent): Promise<void> {
    const wire = this.#wire;
    if (message.type === "close") return this.#leave(message.keepFolders);
    if (message.type === "locate") {
      const { entry, folder } = this.#options;
      const root = locate(message.location, folder);
      const pool = new LocalPool(root, processTransport(entry), Infinity);
      this.#site = { relocation: new Relocation(message.location.root, root), pool };
      return wire.send({ type: "located", root });
    }
    if (!this.#site) throw new Error(`"${message.type}" came before the project was located`);
    const { relocation, pool } = this.#site;
    switch (message.type) {
      case "copy":
        return await receiveCopy(wire, message.args, relocation.root);
      case "inspect":
        return wire.send({ type: "inspected", ...await inspect(relocation.settings(message.settings), message.files) });
      case "open":
        return this.#open(pool, relocation.portableSetup(message.portableSetup));
      case "relay":
        return this.#links.get(message.id)?.send(relocation.message(message.message));
      case "end": {
        const link = this.#links.get(message.id);
        this.#links.delete(message.id);
        return wire.send({ type: "ended", id: message.id, finalOutput: await link?.end() ?? {} });
      }
    }
  }

  #open(pool: LocalPool, portableSetup: PortableSetup): void {
    const { id } = portableSetup;
    const link = pool.open(portableSetup, {
      message: (message) => this.#wire.send({ type: "relay", id, message }),
      lost: (reason) => this.#wire.send({ type: "lost", id, reason }),
    });
    this.#links.set(id, link);
  }

  #leave(keepFolders: boolean): void {
    this.#site?.pool.close({ keepFolders });
    this.#site = undefined;
    this.#wire.close("the run is over");
  }
}
