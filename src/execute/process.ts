/** The start of a worker process. */

import { createReadStream } from "node:fs";
import { writeFully } from "../base/descriptors.ts";
import { lineReader } from "../base/lines.ts";
import { parseJson, toJson } from "../base/originals.ts";
import { runtime } from "../host/runtime.ts";
import { PROCESS_CHANNEL } from "../model/protocol.ts";
import { startWorker } from "./worker.ts";

export function runProcess(entry: string): void {
  new Worker(entry, { type: "module" }).postMessage({ parent: process.ppid });
  const receive = startWorker({
    kind: "process",
    send(message) {
      try {
        writeFully(PROCESS_CHANNEL.out, toJson(message) + "\n");
      } catch {
        endWithChildren();
      }
    },
  });
  createReadStream("", { fd: PROCESS_CHANNEL.in })
    .on("data", lineReader((line) => receive(parseJson(line))) as (chunk: unknown) => void)
    .on("end", endWithChildren)
    .on("error", endWithChildren);
}

/** Runs on a thread of its own, so that the process ends with its coordinator even if a test is stuck in a loop. */
export function watchParent(parent: number): void {
  setInterval(() => {
    try {
      process.kill(parent, 0);
      if (process.ppid === parent) return;
    } catch { /* It is gone. */ }
    endWithChildren();
  }, 200);
}

const { kill, pid } = process;

function endWithChildren(): never {
  // The worker leads a process group of its own, except on Windows, which has none.
  kill.call(process, process.platform === "win32" ? pid : -pid, "SIGKILL");
  return runtime.exit(1);
}
