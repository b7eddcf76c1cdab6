/** `-n 0`: the one worker shares the coordinator's thread. */

import { origin } from "../../model/running.ts";
import { startWorker } from "../../worker/mod.ts";
import type { Transport } from "./local.ts";

export const inlineTransport: Transport = (_setup, listener) => {
  const receive = startWorker({ kind: "inline", send: (message) => origin.exit(listener.message, message) });
  // Delivered later, so that a batch does not start inside the call that reported the end of the last one.
  return { send: (message) => void Promise.resolve(message).then(receive), kill() {} };
};
