/** `-n 0`: the one worker shares the coordinator's thread. */

import { setInterval } from "../../base/originals.ts";
import { keepAliveWith } from "../../host/event_loop.ts";
import { origin } from "../../model/running.ts";
import { emptyStandardInput } from "../../worker/empty_input.ts";
import { startWorker } from "../../worker/mod.ts";
import type { Transport } from "./local.ts";

export const inlineTransport: Transport = ({ settings }, listener) => {
  if (settings.capture && !settings.pdb && settings.update !== "ask") emptyStandardInput();
  keepAliveWith(setInterval(() => {}, 2 ** 30));
  const receive = startWorker({ kind: "inline", send: (message) => origin.exit(listener.message, message) });
  // Delivered later, so that a batch does not start inside the call that reported the end of the last one.
  return { send: (message) => void Promise.resolve(message).then(receive), kill() {} };
};
