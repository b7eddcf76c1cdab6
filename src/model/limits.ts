/** The words for a time limit that has run out, the same whether the worker or the coordinator noticed. */

import type { StepInfo } from "./protocol.ts";

const DOING = { collect: "loading", setup: "setup", call: "the test", teardown: "teardown" };

export function timeoutMessage({ phase, limit }: StepInfo): string {
  const way = phase === "collect" ? "--timeout" : "--timeout or mark.timeout";
  return `${DOING[phase]} did not end within ${limit}s; if it needs longer, raise ${way}`;
}
