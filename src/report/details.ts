/** The failures of a result as text, for every report. Loads the tracebacks, so the terminal loads it late. */

import { createStyle, type Style } from "../base/style.ts";
import type { ItemResult } from "../model/events.ts";
import type { Failure } from "../model/failure.ts";
import type { Settings } from "../model/settings.ts";
import { headline } from "./outcomes.ts";
import { oneLine, printable } from "./printable.ts";
import { renderFailure } from "./traceback.ts";

export type Manner = Pick<Settings, "traceback" | "fullTrace" | "verbosity"> & { style: Style; width: number };

/** Says where in the item a failure happened, unless that is simply its call. */
function captionOf({ phase, label }: Failure): string | undefined {
  const stage = phase === "setup" || phase === "teardown" ? phase : undefined;
  if (label === undefined) return stage && `In ${stage}:`;
  return `In ${stage ? `${stage} of ` : ""}${oneLine(label)}:`;
}

/** Not yet safe to print. */
export function failureText(result: ItemResult, manner: Manner): string {
  if (!result.failures?.length) return headline(result);
  const brief = manner.traceback === "line";
  return result.failures.map((failure) => {
    const caption = brief ? undefined : captionOf(failure);
    return [...caption ? [manner.style.bold(caption)] : [], ...renderFailure(failure, manner)].join("\n");
  }).join(brief ? "\n" : "\n\n");
}

/** For files: no colour, and a traceback even if the terminal was asked for less. */
export function plainDetails(result: ItemResult, { traceback, fullTrace, verbosity }: Settings): string {
  return printable(failureText(result, {
    traceback: traceback === "no" || traceback === "line" ? "short" : traceback,
    fullTrace,
    verbosity,
    style: createStyle(false),
    width: 120,
  }));
}

/** `plainDetails`, and the captured output. */
export function plainReport(result: ItemResult, settings: Settings): string {
  const captured = (["stdout", "stderr"] as const).filter((stream) => result[stream])
    .map((stream) => `Captured ${stream}:\n${printable(result[stream]!).trimEnd()}`);
  return [plainDetails(result, settings), ...captured].filter(Boolean).join("\n");
}
