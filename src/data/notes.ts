/** Remarks on what the two blocks of a mismatch do not show: invisible differences, and the usual mistakes. */

import { count } from "../base/text.ts";
import { type Difference, firstChange } from "./difference.ts";
import { withoutNewline } from "./exact/rows.ts";
import { outfileOf, type Plan } from "./expectation.ts";
import { commentRowsOf } from "./parse.ts";
import { ANY_TEXT, commentAdvice, hasWildcards, headerOf, looksLikeContent } from "./syntax.ts";
import { quoteLine, visible } from "./visible.ts";

const MAX_ROW_NOTES = 3;

export function notesOn(plan: Plan, differences: Difference[]): string[] {
  const { source } = plan;
  const dashes = source.file.exact ? notesOnExactDashes(plan, differences) : notesOnComments(plan, differences);
  const onRows = source.rows.flatMap((row, index) => {
    const note = dashes.get(index) ?? noteOnRow(row.trimEnd());
    return note === undefined ? [] : [`Line ${source.line + index} ${note}`];
  });
  return differences.flatMap(notesOnOutput).concat(onRows.slice(0, MAX_ROW_NOTES));
}

function notesOnOutput(difference: Difference): string[] {
  const { observation: { actual, expectation }, metInline } = difference;
  const notes = [];
  if (actual === undefined) notes.push(`The command left no file "${outfileOf(expectation.section!).path}".`);
  if (metInline > 0) {
    notes.push(`Not shown: ${count(metInline, "inline expectation")} that the output meets.`);
  } else if (expectation.inline.length > 0) {
    notes.push("Expected ends with the case's inline expectations; --update-data rewrites them in place.");
  }
  return [...notes, noteOnAppearance(difference), noteOnWildcards(difference)].filter((note) => note !== undefined);
}

function noteOnAppearance(difference: Difference): string | undefined {
  const [want, got] = firstChange(difference);
  const { exact } = difference.observation.expectation;
  if (exact && (want === undefined) !== (got === undefined) && (want ?? got)!.trim() === "") {
    return `The output has a blank line too ${want === undefined ? "many" : "few"}.`;
  }
  if (want === undefined || got === undefined || want === got) return undefined;
  if (exact && want.trimEnd() === got.trimEnd()) {
    return `The lines end differently: expected ${quoteLine(want, true, "end")}, got ${quoteLine(got, true, "end")}.`;
  }
  if (appearanceOf(want) !== appearanceOf(got)) return undefined;
  const [a, b] = [[...withoutNewline(want)], [...withoutNewline(got)]];
  const at = [...a, undefined].findIndex((character, i) => character !== b[i]);
  return `The lines look alike, but column ${at + 1} is ${nameOf(b[at])} and not ${nameOf(a[at])}.`;
}

function noteOnWildcards({ observation: { expectation }, expected, stretches }: Difference): string | undefined {
  const { section, wildcards, subject } = expectation;
  if (wildcards || section === undefined) return undefined;
  const unmet = stretches.flatMap((stretch) => stretch.type === "changed" ? stretch.removed : []);
  const line = unmet.filter((e) => e < section.lines.length).map((e) => withoutNewline(expected[e])).find(hasWildcards);
  if (line === undefined) return undefined;
  const header = section.id === "outfile" || section.arg === undefined
    ? `[${subject} pattern]`
    : `[${section.id} pattern, ${section.arg}]`;
  return `"${line.includes(ANY_TEXT) ? ANY_TEXT : line}" is a wildcard only under ${header}.`;
}

/** By the index of the row: comments that look like content, or that are a line of the output. */
function notesOnComments({ source, sections }: Plan, differences: Difference[]): Map<number, string> {
  const output = new Set(differences.flatMap(({ actual }) => actual));
  const comments = commentRowsOf(source, sections).map((row) => [row, source.rows[row].trimEnd()] as const);
  const suspects = comments.filter(([, text]) => output.has(text) || looksLikeContent(text));
  return new Map(suspects.map(([row, text]) => [row, commentAdvice(visible(text))]));
}

/** By the index of the row: content that looks like a comment, in a script or among the lines that were not met. */
function notesOnExactDashes({ source, sections }: Plan, differences: Difference[]): Map<number, string> {
  const unmet = differences.flatMap(({ observation: { expectation: { section } }, stretches }) =>
    stretches.flatMap((stretch) => stretch.type === "changed" ? stretch.removed.map((e) => section?.lines[e]) : [])
  );
  const scripts = sections.filter(({ id }) => id === "cmd").flatMap(({ lines }) => lines);
  const rows = [...unmet, ...scripts].flatMap((line) =>
    line && source.rows[line.first].startsWith("-- ") ? [line.first] : []
  );
  const note = "is content. In an exact file, a comment stands between a blank line and the next [case].";
  return new Map(rows.map((row) => [row, note]));
}

function noteOnRow(row: string): string | undefined {
  if (row.startsWith("--")) return undefined;
  if (/^\s/.test(row) && /^(?:out\d*|err|cmd|file|exit|env)$/.test(headerOf(row.trim())?.id ?? "")) {
    return "is content, because it is indented. A header starts at column 0.";
  }
  const space = /[\u00a0\u200b\ufeff]/.exec(row)?.[0];
  return space && `holds ${nameOf(space)}, which is not an ordinary space.`;
}

/** The same for two lines that a reader could not tell apart. */
function appearanceOf(line: string): string {
  // deno-lint-ignore no-control-regex
  return line.normalize().replace(/\x1b\[[\d;]*m|[\p{Cf}\0]/gu, "").replace(/\s+/g, " ");
}

function nameOf(character: string | undefined): string {
  return character ? `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}` : "the end";
}
