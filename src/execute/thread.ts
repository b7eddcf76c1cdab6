/** The start of a worker thread. */

import { parseJson, toJson } from "../base/originals.ts";
import type { ThreadStart } from "../model/protocol.ts";
import { startWorker } from "./worker.ts";

/** The port is the worker's own, so nothing that a test does with `postMessage` reaches the coordinator. */
export function runThread({ port, gate }: ThreadStart): void {
  const post = port.postMessage.bind(port);
  const { wait, store } = Atomics;
  const receive = startWorker({
    kind: "thread",
    send: (message) => post(toJson(message)),
    chdir(path) {
      store(gate, 0, 0);
      post(toJson({ type: "chdir", path }));
      wait(gate, 0, 0);
    },
  });
  port.onmessage = (event) => receive(parseJson(event.data));
}
