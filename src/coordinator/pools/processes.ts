/** Workers as child processes, which also contain native crashes. */

import { spawn } from "node:child_process";
import { closeSync } from "node:fs";
import type { Readable, Writable } from "node:stream";
import { killIfAlive } from "../../base/kill_processes.ts";
import { lineReader, parseRecord } from "../../base/lines.ts";
import { setTimeout, toJson } from "../../base/originals.ts";
import { Spool, spoolPath } from "../../base/spool.ts";
import { describeExit } from "../../base/text.ts";
import { runtime } from "../../host/runtime.ts";
import { type FromWorker, PROCESS_CHANNEL, PROCESS_FLAG } from "../../model/protocol.ts";
import type { Transport } from "./local.ts";

/** How long to wait for a dead worker's last messages. A child of its own may keep the channel open for ever. */
const LAST_MESSAGES = 200;

export function processTransport(entry: string): Transport {
  return ({ scratch, id, settings, token }, listener) => {
    const [program, ...args] = runtime.selfCommand(entry);
    const spools = ([1, 2] as const).map((stream) => new Spool(spoolPath(scratch, id, stream)).descriptor);
    // In a group of its own it is not hit by Ctrl-C, which the coordinator passes on in good order.
    const child = spawn(program, [...args, PROCESS_FLAG, token], {
      cwd: settings.cwd,
      stdio: ["ignore", ...spools, "pipe", "pipe"],
      detached: process.platform !== "win32",
      env: process.env,
    });
    spools.forEach((descriptor) => closeSync(descriptor));
    const input = child.stdio[PROCESS_CHANNEL.in] as Writable | undefined;
    const output = child.stdio[PROCESS_CHANNEL.out] as Readable | undefined;
    const drained = new Promise((resolve) => output?.on("close", resolve).on("error", resolve));

    input?.on("error", () => {/* The worker has died, and its exit says how. */});
    const onLine = (line: string) => {
      const message = parseRecord(line);
      if (message) listener.message(message as FromWorker);
      else listener.lost(`a test wrote to descriptor ${PROCESS_CHANNEL.out}, which carries the worker's results`);
    };
    output?.on("data", lineReader(onLine));
    child.on("error", (error) => listener.lost(`the worker process could not be started: ${error.message}`));
    child.on("exit", async (status, signal) => {
      await Promise.race([drained, new Promise((resolve) => setTimeout(resolve, LAST_MESSAGES))]);
      listener.lost(`the worker process ${describeExit(status, signal)}`);
    });
    return {
      pid: child.pid,
      send: (message) => void input?.write(toJson(message) + "\n"),
      kill() {
        if (child.pid) killIfAlive(process.platform === "win32" ? child.pid : -child.pid);
        input?.destroy();
        output?.destroy();
      },
    };
  };
}
