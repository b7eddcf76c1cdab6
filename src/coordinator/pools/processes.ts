/** Workers as child processes, of this program or of an installed runtime. They also contain native crashes. */

import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf } from "../../base/errors.ts";
import { killWithGroup } from "../../base/kill_processes.ts";
import { parseRecord } from "../../base/lines.ts";
import { MessageReader } from "../../base/message_file.ts";
import { clearInterval, setInterval, toJson } from "../../base/originals.ts";
import { Spool, spoolPath } from "../../base/spool.ts";
import { describeExit } from "../../base/text.ts";
import { runtime } from "../../host/runtime.ts";
import { type Channel, CHANNEL_VARIABLE } from "../../model/channel.ts";
import { type FromWorker, PROCESS_FLAG, type WorkerSetup } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";
import { POLL, type Transport } from "./local.ts";
import { WorkerSocket } from "./worker_socket.ts";

/** `entry` is the URL of this program's main module. */
export function processTransport(entry: string, environment = process.env): Transport {
  return (setup, listener, role) => {
    const { scratch, id, settings } = setup;
    const inspect = role === "tests" ? settings.inspect : undefined;
    const sharesTerminal = !settings.capture || settings.pdb || inspect !== undefined;
    const folder = dirname(spoolPath(scratch, id, 1));
    const file = join(folder, `${id}.messages`);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const messages = new MessageReader(file, (line) => {
      const message = parseRecord(line);
      if (message) listener.message(message as FromWorker);
      else listener.lost("a test wrote to the descriptor that carries the worker's results");
    });
    const read = () => messages.read();
    const poll = setInterval(read, sharesTerminal ? 1 : POLL);
    const socket = new WorkerSocket(read);
    const failToStart = (error: unknown) =>
      listener.lost(`the worker process could not be started: ${messageOf(error)}`);
    let child: ChildProcess | undefined;
    let isKilled = false;

    socket.listen(join(folder, `${id}.socket`)).then((address) => {
      if (isKilled) return socket.close();
      const channel = {
        file,
        socket: address,
        secret: socket.secret,
        coordinator: process.pid,
        sharesTerminal,
        inspect,
      };
      child = startProcess(commandFor(settings, entry), setup, channel, environment);
      child.on("error", failToStart).on("exit", (status, signal) => {
        read();
        listener.lost(`the worker process ${describeExit(status, signal)}`);
      });
    }).catch(failToStart);
    return {
      get pid() {
        return child?.pid;
      },
      send: (message) => socket.send(toJson(message)),
      kill() {
        isKilled = true;
        if (child?.pid) killWithGroup(child.pid);
        clearInterval(poll);
        socket.close();
        messages.close();
      },
    };
  };
}

function commandFor(settings: Settings, entry: string): string[] {
  if (settings.runtimes.length === 0) return runtime.selfCommand(entry);
  const { workerCommand }: typeof import("./installed.ts") = require("./installed.ts");
  return workerCommand(settings.runtimes[0], settings);
}

function startProcess(
  [program, ...args]: string[],
  setup: WorkerSetup,
  channel: Channel,
  environment: object,
): ChildProcess {
  const { scratch, id, settings, token } = setup;
  const { sharesTerminal } = channel;
  const spools = (sharesTerminal ? [] : [1, 2] as const).map((n) => new Spool(spoolPath(scratch, id, n)).descriptor);
  try {
    return spawn(program, [...args, PROCESS_FLAG, token], {
      cwd: settings.cwd,
      stdio: [settings.capture && !settings.pdb ? "ignore" : "inherit", ...sharesTerminal ? [1, 2] : spools],
      // In a group of its own it is not hit by Ctrl-C, which the coordinator passes on in good order.
      detached: !sharesTerminal && process.platform !== "win32",
      env: { ...environment, [CHANNEL_VARIABLE]: toJson(channel) },
    });
  } finally {
    spools.forEach((descriptor) => closeSync(descriptor));
  }
}
