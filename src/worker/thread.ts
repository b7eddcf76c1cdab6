/** The start of a worker thread. */

import { parseJson, toJson } from "../base/originals.ts";
import { RingBuffer } from "../base/ring_buffer.ts";
import type { FromWorker, ThreadStart } from "../model/protocol.ts";
import { startWorker } from "./mod.ts";
import { canWait } from "./urgency.ts";

/** The port is the worker's own, so nothing that a test does with `postMessage` reaches the coordinator. */
export function runThread({ port, ring: memory, gate }: ThreadStart): void {
  const alert = port.postMessage.bind(port, "") as () => void;
  const ring = new RingBuffer(memory);
  const { wait, store } = Atomics;
  const send = (message: FromWorker) => {
    ring.write(toJson(message), alert);
    if (!canWait(message)) alert();
  };
  const receive = startWorker({
    kind: "thread",
    send,
    chdir(path) {
      store(gate, 0, 0);
      send({ type: "chdir", path });
      wait(gate, 0, 0);
    },
  });
  port.onmessage = (event) => receive(parseJson(event.data));
}
