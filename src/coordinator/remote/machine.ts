/** One other machine as the coordinator sees it: the links to its workers, all carried by one connection. */

import { hostname } from "node:os";
import type { FromWorker } from "../../model/protocol.ts";
import type { FinalOutput, Link, LinkListener, PortableSetup, WorkerRole } from "../pools/pool.ts";
import type { ReadyAgent } from "./connector.ts";
import type { FromAgent, Hello, WireToAgent } from "./messages.ts";

export class Machine {
  readonly name: string;
  readonly hello: Hello;
  readonly #wire: WireToAgent;
  readonly #capacity: number;
  readonly #workers = new Map<string, { listener: LinkListener; runsTests: boolean }>();
  /** Those that the agent has been told to end. */
  readonly #ending = new Map<string, (finalOutput: FinalOutput) => void>();
  #state: "open" | "closed" | "lost" = "open";

  /** `onLost` is told if the connection ends before the run does. */
  constructor(name: string, { wire, hello }: ReadyAgent, capacity: number, onLost: (reason: string) => void) {
    this.name = name;
    this.hello = hello;
    this.#wire = wire;
    this.#capacity = capacity;
    void this.#listen(onLost);
  }

  /** How many workers may run items there. */
  get size(): number {
    return this.#state === "lost" ? 0 : this.#capacity;
  }

  /** The share of its places that are taken. */
  get load(): number {
    return [...this.#workers.values()].filter(({ runsTests }) => runsTests).length / this.#capacity;
  }

  open(portableSetup: PortableSetup, listener: LinkListener, role: WorkerRole): Link {
    const { id } = portableSetup;
    const wire = this.#wire;
    this.#workers.set(id, { listener, runsTests: role === "tests" });
    wire.send({ type: "open", portableSetup });
    return {
      send: (message) => wire.send({ type: "relay", id, message }),
      end: () => {
        if (!this.#workers.delete(id) || this.#state !== "open") return {};
        wire.send({ type: "end", id });
        return new Promise((resolve) => this.#ending.set(id, resolve));
      },
    };
  }

  /** The agent hangs up once its workers and their children are gone. */
  close(keepFolders: boolean): Promise<void> {
    if (this.#state === "open") this.#state = "closed";
    this.#wire.send({ type: "close", keepFolders });
    return this.#wire.finish();
  }

  async #listen(onLost: (reason: string) => void): Promise<void> {
    for (let message; (message = await this.#wire.next());) this.#handle(message);
    const reason = await this.#wire.ended;
    for (const resolve of this.#ending.values()) resolve({});
    if (this.#state === "closed") return;
    // The pool shrinks first, so that nobody is sent here in the place of those who are lost.
    this.#state = "lost";
    onLost(reason);
    const [summary] = reason.split("\n");
    for (const { listener } of [...this.#workers.values()]) {
      listener.lost(`the connection to ${this.name} was lost: ${summary}`, true);
    }
  }

  #handle(message: FromAgent): void {
    switch (message.type) {
      case "relay":
        return this.#workers.get(message.id)?.listener.message(this.#withHostname(message.message));
      case "lost":
        return this.#workers.get(message.id)?.listener.lost(`${message.reason}, on ${this.name}`);
      case "ended":
        this.#ending.get(message.id)?.(message.finalOutput);
        return void this.#ending.delete(message.id);
      case "refused":
        return this.#wire.close(message.reason);
    }
  }

  /** Says on which machine the folders of a failed item were kept. */
  #withHostname(message: FromWorker): FromWorker {
    if (!("verdict" in message) || !message.verdict?.keptFolders || this.hello.hostname === hostname()) return message;
    const keptFolders = message.verdict.keptFolders.map((folder) => `${this.hello.hostname}:${folder}`);
    return { ...message, verdict: { ...message.verdict, keptFolders } };
  }
}
