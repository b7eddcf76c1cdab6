/** Passes workers' requests for `run` fixtures to their host: a worker of its own, which no test can block or kill. */

import type { Failure } from "../../model/events.ts";
import type { SharedAddress, SharedReply } from "../../model/protocol.ts";
import type { Pool, PortableSetup } from "../pools/pool.ts";
import { Connection, type Death } from "./connection.ts";
import type { RunMessage, WorkerListener } from "./worker_handle.ts";

type RunMessageListener = WorkerListener["onRunMessage"];

interface Request {
  address: SharedAddress;
  limit: number;
  from: Connection;
}

export class SharedValues {
  readonly connection: Connection;
  readonly #onRunMessage: RunMessageListener;
  /** The first is being served. */
  readonly #requests: Request[] = [];
  #death: Failure | undefined;
  #onClosed: (() => void) | undefined;

  constructor(pool: Pool, setup: Omit<PortableSetup, "id">, onRunMessage: RunMessageListener) {
    this.#onRunMessage = onRunMessage;
    this.connection = new Connection(pool, { ...setup, id: "keeper" }, "run fixtures", {
      message: (message) => {
        if (message.type === "provided") this.#answer(message.reply);
        else if (message.type === "idle") this.#onClosed?.();
        else onRunMessage(message as RunMessage, this.connection);
      },
      died: (death) => this.#handleDeath(death),
    });
  }

  ask(request: Request): void {
    if (this.#requests.push(request) === 1) this.#serve();
  }

  close(): Promise<void> {
    if (this.#death) return Promise.resolve();
    this.connection.expect();
    this.connection.send({ type: "close" });
    return new Promise((resolve) => this.#onClosed = resolve);
  }

  #serve(): void {
    if (this.#requests.length === 0) return this.#onClosed ? undefined : this.connection.stopClock();
    if (this.#death) return this.#answer({ failures: [{ ...this.#death, phase: "setup" }] });
    this.connection.expect();
    const [{ address, limit }] = this.#requests;
    this.connection.send({ type: "provide", address, limit });
  }

  #answer(reply: SharedReply): void {
    this.#requests.shift()?.from.send({ type: "shared", reply });
    this.#serve();
  }

  /** Every value that it held is gone, so those who ask later get the same failure. */
  #handleDeath({ failure, stdout, stderr }: Death): void {
    this.#death = { ...failure, label: failure.label ?? 'the keeper of "run" fixtures' };
    if (this.#onClosed) {
      const failures = [{ ...this.#death, phase: "teardown" } as const];
      this.#onRunMessage({ type: "released", failures, stdout, stderr }, this.connection);
      this.#onClosed();
    } else if (this.#requests.length > 0) this.#answer({ failures: [this.#death], stdout, stderr });
    else {
      this.#onRunMessage({ type: "error", failure: this.#death }, this.connection);
      this.#onRunMessage({ type: "released", failures: [], stdout, stderr }, this.connection);
    }
  }
}
