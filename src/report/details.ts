/** The failures of a result as text, for every report. Loads the tracebacks, so the terminal loads it late. */

import { printable } from "../base/printable.ts";
import { createStyle } from "../base/style.ts";
import type { Failure, ItemResult, Phase } from "../model/events.ts";
import type { Settings } from "../model/settings.ts";
import { headline } from "./outcomes.ts";
import type { TracebackOptions } from "./traceback/frames.ts";
import { renderFailure } from "./traceback/mod.ts";

interface DetailOptions extends TracebackOptions {
  /** The phase that a heading has named already. */
  phase?: Phase;
  /** Leave a mismatch's `Actual:` block exactly as it is, control characters and all, so that it can be pasted. */
  verbatim?: boolean;
}

function bodyOf(failure: Failure, options: DetailOptions): string {
  const lines = renderFailure(failure, options);
  const actual = options.verbatim && failure.error?.report ? lines.indexOf("Actual:") : -1;
  const exact = actual < 0 ? [] : lines.splice(actual + 1);
  return [printable(lines.join("\n"), options.color), ...exact].join("\n");
}

export function failureText(result: ItemResult, options: DetailOptions): string {
  const { failures } = result;
  if (!failures?.length) return printable(headline(result));
  if (options.traceback === "line") return failures.map((failure) => bodyOf(failure, options)).join("\n");
  return failures.map((failure, at) => {
    const known = failure.phase === "collect" || failure.phase === (failures[at - 1]?.phase ?? options.phase ?? "call");
    return (known ? "" : `${options.style.bold(`During ${failure.phase}:`)}\n`) + bodyOf(failure, options);
  }).join("\n\n");
}

/** A file gets a traceback even if the terminal was asked for less. */
export function detailsForFile(result: ItemResult, settings: Settings, color: boolean): string {
  const traceback = ["no", "line"].includes(settings.traceback) ? "short" : settings.traceback;
  return failureText(result, { ...settings, traceback, color, style: createStyle(color), width: 120 });
}

export function plainDetails(result: ItemResult, settings: Settings): string {
  return detailsForFile(result, settings, false);
}

/** `plainDetails`, and the captured output. */
export function plainReport(result: ItemResult, settings: Settings): string {
  const captured = (["stdout", "stderr"] as const).filter((stream) => result[stream])
    .map((stream) => `Captured ${stream}:\n${printable(result[stream]!).trimEnd()}`);
  return [plainDetails(result, settings), ...captured].filter(Boolean).join("\n");
}
