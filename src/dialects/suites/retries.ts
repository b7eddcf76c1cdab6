/** Vitest's `retry` with a `condition` or a `delay`. */

import { sleep } from "../../base/originals.ts";
import type { Run } from "./run.ts";
import type { RetryRule } from "./tree.ts";

/** Called when an attempt has ended. */
export function applyRetryRule(run: Run, { count = 0, condition, delay }: RetryRule): unknown {
  if (!run.item.failed || run.retryCount >= count) return;
  const fits = (error: unknown) =>
    typeof condition === "function" ? condition(error) : String(Object(error).message).search(condition!) >= 0;
  if (condition && !run.errors.some(fits)) return run.item.addMark({ name: "flaky", args: [0] });
  return delay && sleep(delay);
}
