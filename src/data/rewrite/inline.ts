/** Rewrites inline expectations in place, and leaves to `[out]` the output that they cannot hold. */

import { align } from "../align.ts";
import type { Expectation } from "../expectation.ts";
import { commentOf, findInline, fitsInline, type Inline, type Marker, type Message, parseOutput } from "../inline.ts";
import { contentEnd, contentStart } from "../parse.ts";
import type { Line } from "../source.ts";
import { escapeLine, isComment, startsSomething, VERBATIM } from "../syntax.ts";

/** For each row of a case, the rows that will stand in its place. */
export type Draft = string[][];

/** Gives the lines that `[out]` must hold. */
export function rewriteInline(rows: readonly string[], draft: Draft, expectation: Expectation, actual: string[]) {
  const placed = placeInline(expectation, actual);
  const split = Math.max(actual.length - placed.length, sectionReach(expectation, actual));
  const wanted = Map.groupBy(placed.slice(0, actual.length - split).reverse(), ({ line }) => line);

  const markers = expectation.inputs.map(({ section }) => section.lines.flatMap(inlineOf)[0]?.marker);
  expectation.inputs.forEach(({ section }, input) => {
    const marker = markers[input] ?? markers.find(Boolean)!;
    for (const line of section.lines) {
      const [old, messages] = [inlineOf(line), wanted.get(line)?.map(({ message }) => message) ?? []];
      if (old.length === messages.length && old.every((inline, i) => same(inline, messages[i]))) continue;
      for (let row = line.first; row <= line.last; row++) draft[row] = [];
      draft[line.first] = rewriteLine(rows.slice(line.first, line.last + 1), line, old, messages, marker);
    }
  });
  return actual.slice(0, split);
}

function inlineOf(line: Line): Inline[] {
  return line.verbatim ? [] : findInline(line.text);
}

function same(a: Message, b: Message): boolean {
  return a.letter === b.letter && a.column === b.column && a.text === b.text;
}

/** The longest end of the output that inline expectations can give in that order, last line first. */
function placeInline({ inputs }: Expectation, actual: string[]): { line: Line; message: Message }[] {
  const placed = [];
  let next = Infinity;
  for (let i = actual.length - 1; i >= 0; i--) {
    const output = parseOutput(actual[i]);
    const line = output && inputs.find(({ name }) => name === output.name)?.section.lines[output.line - 1];
    if (!output || !line || line.verbatim || line.first > next || !fitsInline(output.message)) break;
    placed.push({ line, message: output.message });
    next = line.first;
  }
  return placed;
}

/** How many lines of the output answer to what `[out]` holds now, as they are or reworded. Those stay in `[out]`. */
function sectionReach({ lines, patterns, inline }: Expectation, actual: string[]): number {
  const written = lines.length - inline.length;
  const placeOf = (line: string) => /^.+?:\d+:/s.exec(line)?.[0];
  let reach = 0;
  for (const stretch of written > 0 ? align(patterns, actual) : []) {
    if (stretch.type === "kept") {
      if (stretch.expected >= written) break;
      if (stretch.actual !== undefined) reach = stretch.actual + 1;
      continue;
    }
    const places = Map.groupBy(stretch.removed.filter((e) => e < written), (e) => placeOf(lines[e]));
    for (const a of stretch.added) if (places.get(placeOf(actual[a]))?.pop() !== undefined) reach = a + 1;
  }
  return reach;
}

/** The messages go into the places of the old ones, in order. Spare places are cut out, and more get rows of their own. */
function rewriteLine(rows: string[], line: Line, old: Inline[], messages: Message[], marker: Marker): string[] {
  const offset = offsetsIn(rows);
  let written = rows.join("\n");
  const comments: string[] = [];
  /** Must be called from right to left. */
  const splice = (from: number, to: number, text: string) => {
    comments.unshift(...written.slice(from, to).split("\n").slice(1, -1).filter(isComment));
    written = written.slice(0, from) + text + written.slice(to);
  };
  const spell = (message: Message, marker: Marker) => {
    const known = old.find((inline) => inline.marker === marker && same(inline, message));
    return known ? line.text.slice(known.from, known.to) : commentOf(marker, message);
  };

  if (messages.length > old.length) {
    const last = old.at(-1);
    const end = offset.end(last?.to ?? line.text.length);
    const start = last ? offset.start(last.from) : end;
    const indent = written.slice(written.lastIndexOf("\n", start - 1) + 1, start).replace(/[^\t]/gu, " ");
    // A continued row loses only its leading spaces, and a tab that stayed would hide the marker.
    const next = ` \\\n${indent.replaceAll("\t", "        ")}${last ? "" : "  "}`;
    const added = messages.slice(old.length).map((message) => spell(message, last?.marker ?? marker));
    splice(end, end, (last ? next : "  ") + added.join(next));
  }
  for (let i = old.length - 1; i >= 0; i--) {
    const { from, to } = old[i];
    if (i >= messages.length) {
      splice(offset.end(line.text.slice(0, from).trimEnd().length), offset.end(to), "");
    } else if (!same(old[i], messages[i])) {
      // Only the part that differs is replaced, so that a message that is wrapped over rows stays so.
      const comment = spell(messages[i], old[i].marker);
      const [head, tail] = sharedEnds(line.text.slice(from, to), comment);
      splice(offset.end(from + head), offset.end(to - tail), comment.slice(head, comment.length - tail));
    }
  }

  const result = written.split("\n");
  // What a comment hid may now be bare: a `\` at the end of the row, or the shape of a header.
  if (messages.length === 0 && !line.open && written.trimEnd().endsWith("\\")) {
    return [escapeLine(line.text.slice(0, old[0].from).trimEnd()), ...rows.filter(isComment)];
  }
  return result.map((row, i) => {
    if (!startsSomething(row.trimEnd())) return row;
    return row[0] === "[" ? "\\" + row : i === 0 ? VERBATIM + row : "\\" + row.trimStart();
  }).concat(comments);
}

/** How many characters two texts share at their starts and, of the rest, at their ends. The head ends at a word. */
function sharedEnds(a: string, b: string): [number, number] {
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  head = a.lastIndexOf(" ", head - 1) + 1;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [head, tail];
}

/** Turns offsets in a line's text into offsets in its rows, joined by newlines. */
function offsetsIn(rows: string[]): Record<"start" | "end", (offset: number) => number> {
  const pieces: { inText: number; inRows: number; length: number }[] = [];
  let [inText, inRows] = [0, 0];
  rows.forEach((row, i) => {
    if (!isComment(row)) {
      const start = contentStart(row, i > 0);
      const length = Math.max(0, contentEnd(row) - start);
      pieces.push({ inText, inRows: inRows + start, length });
      inText += length;
    }
    inRows += row.length + 1;
  });
  // Where two rows meet, something that starts lies in the second and something that ends lies in the first.
  const find = (offset: number, slack: number) => {
    const piece = pieces.find(({ inText, length }) => offset < inText + length + slack)!;
    return piece.inRows + offset - piece.inText;
  };
  return { start: (offset) => find(offset, 0), end: (offset) => find(offset, 1) };
}
