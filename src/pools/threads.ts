/** Workers as threads of this process. */

import { parseJson, toJson } from "../base/originals.ts";
import type { Transport } from "./local.ts";
import type { Thread } from "./thread_start.ts";

export function threadTransport(start: () => Thread): Transport {
  return (_setup, listener) => {
    const { worker, port, gate } = start();
    port.onmessage = (event) => listener.message(parseJson(event.data));
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      listener.lost(`the worker thread crashed: ${event.message}`);
    });
    worker.addEventListener("close", () => listener.lost("the worker thread ended"));
    return {
      send: (message) => port.postMessage(toJson(message)),
      wake() {
        Atomics.store(gate, 0, 1);
        Atomics.notify(gate, 0);
      },
      kill() {
        port.close();
        worker.terminate();
      },
    };
  };
}
