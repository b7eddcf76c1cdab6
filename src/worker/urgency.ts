/** Which of a worker's messages the coordinator is woken for. */

import { isFailing } from "../model/events.ts";
import type { FromWorker } from "../model/protocol.ts";

/** Waking the coordinator costs more than a small test, so these wait until it looks by itself. */
export function canWait(message: FromWorker): boolean {
  const { type } = message;
  if (type === "result" || type === "settled") return !message.verdict || !isFailing(message.verdict.outcome);
  return type === "step" || type === "started" || type === "collected" || type === "spawn";
}
