/** Workers as threads of this process. */

import { clearInterval, parseJson, setInterval, toJson } from "../../base/originals.ts";
import { RingBuffer } from "../../base/ring_buffer.ts";
import { POLL, type Transport } from "./local.ts";
import type { Thread } from "./thread_start.ts";

export function threadTransport(start: () => Thread): Transport {
  return (_setup, listener) => {
    const { worker, port, ring: memory, gate } = start();
    const ring = new RingBuffer(memory);
    const read = () => ring.read().forEach((line) => listener.message(parseJson(line)));
    const lose = (reason: string) => {
      read();
      listener.lost(reason);
    };
    const poll = setInterval(read, POLL);
    port.onmessage = read;
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      lose(`the worker thread crashed: ${event.message}`);
    });
    worker.addEventListener("close", () => lose("the worker thread ended"));
    return {
      send: (message) => port.postMessage(toJson(message)),
      wake() {
        Atomics.store(gate, 0, 1);
        Atomics.notify(gate, 0);
      },
      kill() {
        clearInterval(poll);
        port.close();
        worker.terminate();
      },
    };
  };
}
