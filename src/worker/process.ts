/** The start of a worker process. */

import { createReadStream } from "node:fs";
import { writeFully } from "../base/files.ts";
import { lineReader } from "../base/lines.ts";
import { parseJson, toJson } from "../base/originals.ts";
import { PROCESS_CHANNEL } from "../model/protocol.ts";
import { startWorker } from "./mod.ts";
import { endWithChildren, type Watch } from "./orphan_check.ts";

export function runProcess(entry: string, token: string): void {
  new Worker(entry, { type: "module" }).postMessage({ parent: process.ppid, token } satisfies Watch);
  const end = () => endWithChildren(token);
  const receive = startWorker({
    kind: "process",
    send(message) {
      try {
        writeFully(PROCESS_CHANNEL.out, toJson(message) + "\n");
      } catch {
        end();
      }
    },
  });
  createReadStream("", { fd: PROCESS_CHANNEL.in })
    .on("data", lineReader((line) => receive(parseJson(line))) as (chunk: unknown) => void)
    .on("end", end)
    .on("error", end);
}
