/** Turns what was thrown into failures, loading the code for tracebacks only when there is a first one. */

import { messageOf } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import type { Failure } from "../../model/events.ts";
import { HookError } from "../../plugins/hooks.ts";
import { FailedElsewhere, TimedOut } from "../execute/faults.ts";
import type { FailureContext } from "./mod.ts";

export async function describe(thrown: unknown, failureContext: FailureContext): Promise<Failure[]> {
  const { settings, phase, label, fallback } = failureContext;
  if (thrown instanceof FailedElsewhere) return thrown.failures;
  if (thrown instanceof HookError) return describe(thrown.cause, { ...failureContext, label: thrown.label });
  if (thrown instanceof TimedOut) {
    const file = fallback && relativeId(settings.root, fallback.file);
    return [{ phase, label, message: `Timeout: ${messageOf(thrown)}`, file, line: fallback?.line }];
  }
  const { describeFailure } = await import("./mod.ts");
  return [await describeFailure(thrown, failureContext)];
}
