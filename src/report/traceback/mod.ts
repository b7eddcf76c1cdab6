/** Prints the body of one failure, in any of the styles of `--tb` but `no`. */

import { count } from "../../base/text.ts";
import type { DetailLine, Failure, ThrownValue } from "../../model/events.ts";
import { placeOf, renderFrames, showControls, type TracebackOptions } from "./frames.ts";

const MAX_MESSAGE_LINES = 60;

export function renderFailure(failure: Failure, options: TracebackOptions): string[] {
  const { traceback, style } = options;
  const place = failure.file === undefined ? undefined : placeOf({ file: failure.file, line: failure.line }, style);
  if (traceback === "line") {
    return [[place, showControls(failure.label ?? ""), showControls(failure.message)].filter(Boolean).join(": ")];
  }

  const error = failure.error ?? { name: "", message: failure.message };
  const lines = failure.label ? [style.bold(showControls(`[${failure.label}]`))] : [];
  if (error.report) return lines.concat(options.color ? error.report.colored : error.report.plain);
  if (traceback === "native" && error.stack) return lines.concat(renderNative(error), renderLocals(failure, options));

  const fixtures = traceback === "long" ? Object.entries(failure.fixtures ?? {}) : [];
  for (const [name, value] of fixtures) lines.push(`${name} = ${value}`);
  if (fixtures.length > 0) lines.push("");
  if (place && !error.frames?.length) lines.push(`${place}:`);
  return lines.concat(renderError(error, options), renderLocals(failure, options));
}

function renderLocals({ locals = [] }: Failure, { style }: TracebackOptions): string[] {
  return locals.flatMap(({ name, values }) => [
    style.dim(`Variables in ${showControls(name)}:`),
    ...Object.entries(values).map(([variable, value]) => `  ${variable} = ${value}`),
  ]);
}

function renderError(error: ThrownValue, options: TracebackOptions): string[] {
  const { style } = options;
  if (error.report) return error.report.plain;
  const margin = (text: string) => `${style.red("E")}${text && "   "}${text}`;
  const words = [...renderMessage(error, options), ...renderDetails(error.details ?? [], options)];
  const lines = [...renderFrames(error.frames ?? [], options), ...words.map(margin)];
  for (const { relation, error: related } of error.related ?? []) {
    // What the two stacks share has just been printed.
    const frames = options.fullTrace ? related.frames : withoutShared(related, error);
    lines.push(style.bold(`${relation}:`), ...renderError({ ...related, frames }, options).map(indentIf(relation)));
  }
  return lines;
}

/** A chain of causes stays at the margin. The members of a group are set in, so that their own causes can be told apart. */
function indentIf(relation: string): (line: string) => string {
  return (line) => relation === "Caused by" || line === "" ? line : `  ${line}`;
}

function withoutShared(inner: ThrownValue, outer: ThrownValue): ThrownValue["frames"] {
  const shown = new Set(outer.frames?.map(({ file, line }) => `${file}:${line}`));
  const own = inner.frames?.findIndex(({ origin, file, line }) => origin === "user" && !shown.has(`${file}:${line}`));
  return own === undefined || own < 0 ? [] : inner.frames!.slice(own);
}

function renderMessage({ name, message }: ThrownValue, { style, verbosity }: TracebackOptions): string[] {
  const lines = [name, message].filter(Boolean).join(": ").split(/\r?\n/).map((line) => showControls(line));
  const hidden = verbosity < 2 ? lines.length - MAX_MESSAGE_LINES : 0;
  if (hidden > 1) {
    lines.splice(MAX_MESSAGE_LINES - 10, hidden, style.dim(`... ${count(hidden, "more line")}; -vv shows everything`));
  }
  return [style.bold(style.red(lines[0])), ...lines.slice(1)];
}

function renderDetails(details: DetailLine[], { style, color, width }: TracebackOptions): string[] {
  return details.flatMap((line, i) => {
    const { type, text, marks = [] } = line;
    if (type === "text") return showControls(text);
    if (type === "note") return style.dim(/^\s*\.\.\. |^\s/.test(text) ? `  ${text}` : text);
    if (type === "common") return `  ${text}`.trimEnd();
    const [sign, paint] = type === "removed" ? ["-", style.green] : ["+", style.red];
    const marked = marks.reduceRight(
      (rest, [start, end]) => rest.slice(0, start) + style.inverse(rest.slice(start, end)) + rest.slice(end),
      text,
    );
    const row = paint(`${sign} ${marked}`.trimEnd());
    // Without colour, a row of carets points into a long line. One is enough for a pair.
    const points = !color && text.trim().length > 30 && text.length + 6 <= width && /^[ -~·]*$/.test(text) &&
      (type === "added" || (details[i + 1]?.type === "added" && !details[i + 1].marks));
    return points && marks.length > 0 ? [row, `? ${carets(marks)}`] : row;
  });
}

function carets(marks: [number, number][]): string {
  return marks.reduce((row, [start, end]) => row.padEnd(start).padEnd(end, "^"), "");
}

function renderNative(error: ThrownValue): string[] {
  const lines = (error.stack ?? error.message).split("\n").map((line) => showControls(line));
  for (const { relation, error: related } of error.related ?? []) {
    lines.push(`${relation}:`, ...renderNative(related).map(indentIf(relation)));
  }
  return lines;
}
