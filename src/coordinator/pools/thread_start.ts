/** Starts a worker thread. It is apart from the pool so that the first one can start before anything else is loaded. */

import { RingBuffer } from "../../base/ring_buffer.ts";
import type { ThreadStart } from "../../model/protocol.ts";

export interface Thread extends ThreadStart {
  worker: Worker;
}

/** `entry` is the URL of the main module. */
export function startThread(entry: string): Thread {
  const worker = new Worker(entry, { type: "module" });
  const { port1, port2 } = new MessageChannel();
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const ring = new RingBuffer().memory;
  worker.postMessage({ port: port2, ring, gate } satisfies ThreadStart, [port2]);
  return { worker, port: port1, ring, gate };
}
