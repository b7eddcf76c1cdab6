/** The start of a worker process. */

import { connect } from "node:net";
import { lineReader } from "../base/lines.ts";
import { MessageWriter } from "../base/message_file.ts";
import { parseJson, toJson } from "../base/originals.ts";
import { keepAliveWith } from "../host/event_loop.ts";
import { openInspector } from "../host/inspector.ts";
import { startOwnThread } from "../host/thread.ts";
import { type Channel, CHANNEL_VARIABLE } from "../model/channel.ts";
import type { ToWorker } from "../model/protocol.ts";
import { startWorker } from "./mod.ts";
import { endWithChildren, type Watch } from "./orphan_check.ts";
import { canWait } from "./urgency.ts";

export function runProcess(token: string): void {
  const channel: Channel = parseJson(process.env[CHANNEL_VARIABLE]!);
  delete process.env[CHANNEL_VARIABLE];
  startOwnThread({ parent: process.ppid, coordinator: channel.coordinator, token } satisfies Watch).unref();
  if (channel.inspect) openInspector(channel.inspect);
  // The terminal sends Ctrl-C here too, and the coordinator passes it on in good order.
  if (channel.sharesTerminal) process.on("SIGINT", () => {});

  const socket = connect({ ...channel.socket, noDelay: true });
  keepAliveWith(socket);
  const write = socket.write.bind(socket);
  const alert = () => void write("\n");
  const messages = new MessageWriter(channel.file, alert);
  const end = () => endWithChildren(token);
  const receive: (message: ToWorker) => void = startWorker({
    kind: "process",
    send(message) {
      try {
        messages.write(toJson(message));
        if (channel.sharesTerminal && message.type !== "step") messages.waitForReader();
        else if (!canWait(message)) alert();
      } catch {
        end();
      }
      // The coordinator's answer would come only after the next item has started.
      if (message.type === "quit") void Promise.resolve().then(() => receive({ type: "interrupt" }));
    },
  });
  socket.on("data", lineReader((line) => receive(parseJson(line)))).on("end", end).on("error", end);
  write(`${channel.secret}\n`);
}
