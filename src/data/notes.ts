/** Remarks for a mismatch's report, on what its two blocks do not show. */

import { count } from "../base/text.ts";
import { type Difference, firstChange, visible } from "./difference.ts";
import type { Plan } from "./expectation.ts";
import { headerOf, isComment } from "./syntax.ts";

const MAX_ROW_NOTES = 3;

export function notesOn({ source }: Plan, differences: Difference[]): string[] {
  const output = new Set(differences.flatMap(({ actual }) => actual.filter(isComment)));
  const onRows = source.rows.flatMap((row, index) => {
    const note = noteOnRow(row.trimEnd(), output);
    return note === undefined ? [] : [`Line ${source.line + index} ${note}`];
  });
  return differences.flatMap(notesOnOutput).concat(onRows.slice(0, MAX_ROW_NOTES));
}

function notesOnOutput(difference: Difference): string[] {
  const { observation: { actual, expectation }, metInline } = difference;
  const notes = [];
  if (actual === undefined) notes.push(`The command left no file "${expectation.section?.arg}".`);
  if (metInline > 0) {
    notes.push(`Not shown: ${count(metInline, "inline expectation")} that the output meets.`);
  } else if (expectation.inline.length > 0) {
    notes.push("Expected ends with the case's inline expectations; --update-data rewrites them in place.");
  }
  const [want, got] = firstChange(difference);
  if (want !== undefined && got !== undefined && want !== got && looks(want) === looks(got)) {
    const [a, b] = [[...want], [...got]];
    const at = [...a, undefined].findIndex((character, i) => character !== b[i]);
    notes.push(`The lines look alike, but column ${at + 1} is ${nameOf(b[at])} and not ${nameOf(a[at])}.`);
  }
  return notes;
}

/** `output` has the lines of output that look like comments. */
function noteOnRow(row: string, output: Set<string>): string | undefined {
  if (isComment(row)) {
    if (!output.has(row) && !/^--(?:\w|- \S)/.test(row)) return undefined;
    return `is a comment, because it starts with "--". As content it is written "--${visible(row)}".`;
  }
  if (/^\s/.test(row) && /^(?:out\d*|err|cmd|file|exit)$/.test(headerOf(row.trim())?.id ?? "")) {
    return "is content, because it is indented. A header starts at column 0.";
  }
  const space = /[\u00a0\u200b\ufeff]/.exec(row)?.[0];
  return space && `holds ${nameOf(space)}, which is not an ordinary space.`;
}

/** The same for two lines that a reader could not tell apart. */
function looks(line: string): string {
  // deno-lint-ignore no-control-regex
  return line.normalize().replace(/\x1b\[[\d;]*m|[\p{Cf}\0]/gu, "").replace(/\s+/g, " ");
}

function nameOf(character: string | undefined): string {
  return character ? `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}` : "the end";
}
