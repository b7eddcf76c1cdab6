/** Describes a failure as plain data, with every source line that a report may need. Loaded at the first failure. */

import { type Place, PlainError, ReportedError } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import type { Failure, Frame, Phase, ThrownValue } from "../../model/events.ts";
import type { Values } from "../../model/nodes.ts";
import type { Settings } from "../../model/settings.ts";
import { formatValue } from "../../values/format.ts";
import { clip } from "../../values/strings.ts";
import { isErrorLike, peek } from "./foreign.ts";
import { FrameReader } from "./frames.ts";
import { Describer } from "./thrown.ts";

export interface FailureContext {
  settings: Settings;
  phase: Phase;
  label?: string;
  fixtures?: Values;
  /** The item's own place, for when the stack has no frame of the user's. */
  fallback?: Place;
  /** Set under `-l`. */
  variablesAt?(frames: readonly Frame[]): { name: string; values: Values }[];
}

/** Never throws. Call it before teardown, while the values are as the failure left them. */
export function describeFailure(thrown: unknown, context: FailureContext): Failure {
  const { settings, phase, label, fallback } = context;
  try {
    return describe(thrown, context);
  } catch {
    // Only a value that throws when it is touched gets here. It is a failure all the same.
    const text = peek(thrown, "message");
    const message = typeof text === "string" ? text : `threw ${formatValue(thrown)}`;
    const place = fallback && { file: relativeId(settings.root, fallback.file), line: fallback.line };
    return { phase, label, message: clip(message.split("\n")[0], 500), ...place };
  }
}

function describe(thrown: unknown, context: FailureContext): Failure {
  const { settings, phase, label, fixtures, fallback, variablesAt } = context;
  const full = settings.verbosity >= 2;
  const frames = new FrameReader(settings.root);
  let { error, summary } = new Describer(frames, full).describe(thrown);
  if (!isErrorLike(thrown)) {
    summary = `threw ${summary}`;
    error.message = `threw ${error.message}`;
    error.details = [{ type: "note", text: "that is not an Error, so the line that threw it is unknown" }];
  }

  const own = thrown instanceof PlainError || thrown instanceof ReportedError ? thrown.place : undefined;
  if (error.frames && !innermostOfUser(error) && fallback) {
    error.frames.unshift({ ...frames.at(fallback.file, fallback.line), origin: "user" });
  }
  const known = own ?? fallback;
  const place = innermostOfUser(error) ?? (known && { file: relativeId(settings.root, known.file), line: known.line });
  const length = full ? 5000 : 200;
  const printed = Object.keys(fixtures ?? {}).map((name) => [name, formatValue(peek(fixtures, name), length)]);
  return {
    phase,
    label,
    message: clip(summary, 500),
    file: place?.file,
    line: place?.line,
    error,
    fixtures: printed.length > 0 ? Object.fromEntries(printed) : undefined,
    locals: variablesAt && printLocals(variablesAt(error.frames ?? []), length),
  };
}

/** A variable that an inner function shares with an outer one is printed once. */
function printLocals(functions: { name: string; values: Values }[], length: number): Failure["locals"] {
  const seen = new Map<string, unknown>();
  return functions.flatMap(({ name, values }) => {
    const own = Object.entries(values).filter(([key, value]) => !seen.has(key) || !Object.is(seen.get(key), value));
    for (const [key, value] of own) seen.set(key, value);
    const printed = own.map(([key, value]) => [key, formatValue(value, length)]);
    return own.length > 0 ? { name, values: Object.fromEntries(printed) } : [];
  });
}

function innermostOfUser(error: ThrownValue) {
  return error.frames?.findLast((frame) => frame.origin === "user");
}
