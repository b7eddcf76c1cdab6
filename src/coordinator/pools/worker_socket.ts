/** The coordinator's end of the socket to one worker process. */

import { randomUUID } from "node:crypto";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { SocketAddress } from "../../model/channel.ts";

/** In bytes. Some systems cut a longer path short without a word. */
const LONGEST_PATH = 100;

export class WorkerSocket {
  readonly secret: string = randomUUID();
  readonly #server = createServer({ noDelay: true }, (socket) => this.#admit(socket));
  readonly #onAlert: () => void;
  #worker: Socket | undefined;
  #unsent = "";

  constructor(onAlert: () => void) {
    this.#onAlert = onAlert;
  }

  /** Listens at the path, or on a named pipe on Windows. Where neither works, it takes a port on the loopback address. */
  async listen(given: string): Promise<SocketAddress> {
    const path = process.platform === "win32" ? `\\\\.\\pipe\\runner-${randomUUID()}` : given;
    if (Buffer.byteLength(path) <= LONGEST_PATH && await this.#listenAt({ path }).catch(() => false)) return { path };
    const host = "127.0.0.1";
    await this.#listenAt({ host, port: 0 });
    return { host, port: (this.#server.address() as AddressInfo).port };
  }

  send(line: string): void {
    if (this.#worker) this.#worker.write(line + "\n");
    else this.#unsent += line + "\n";
  }

  close(): void {
    if (this.#server.listening) this.#server.close();
    this.#worker?.destroy();
  }

  #listenAt(address: SocketAddress): Promise<true> {
    return new Promise((resolve, reject) => this.#server.on("error", reject).listen(address, () => resolve(true)));
  }

  /** Any program of this machine can connect to a port, so the worker is the one that knows the secret. */
  #admit(socket: Socket): void {
    let greeting = "";
    socket.on("error", () => {/* The worker has died, and its exit says how. */});
    socket.on("data", (chunk) => {
      if (socket === this.#worker) return this.#onAlert();
      if ((greeting += chunk).length < this.secret.length) return;
      if (this.#worker || !greeting.startsWith(this.secret)) return void socket.destroy();
      this.#worker = socket;
      this.#server.close();
      socket.write(this.#unsent);
    });
  }
}
