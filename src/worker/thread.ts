/** The start of a worker thread. */

import { parseJson, toJson } from "../base/originals.ts";
import { RingBuffer } from "../base/ring_buffer.ts";
import { keepAliveWith } from "../host/event_loop.ts";
import { runtime } from "../host/runtime.ts";
import { threadZone } from "../host/thread_zone.ts";
import type { FromWorker, ThreadStart } from "../model/protocol.ts";
import { emptyStandardInput } from "./empty_input.ts";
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
  keepAliveWith(port);
  emptyStandardInput();
  const receive = startWorker({
    kind: "thread",
    send,
    chdir(path) {
      store(gate, 0, 0);
      send({ type: "chdir", path, zone: threadZone.value });
      wait(gate, 0, 0);
      // Each thread remembers the zone by itself.
      runtime.setTimeZone(threadZone.value);
    },
  });
  port.onmessage = (event) => receive(parseJson(event.data));
}
