/** What a single row of a data file means, and how to write a line so that it means only itself. */

export interface Header {
  id: string;
  arg?: string;
}

/** Starts a row whose rest is content, exactly as written. */
export const VERBATIM = "\\|";
/** In a pattern, any text within a line. */
export const ANY_TEXT = "[..]";
/** In a pattern, alone: any lines. */
export const ANY_LINES = "...";

const CASE = /^\[case ([^[\]]+)\]$/;
/** An argument may hold pairs of brackets, as in `[file pages/[id].ts]`. */
const SECTION = /^\[([A-Za-z_][\w-]*)(?:[^\S\n]([^[\]]*(?:\[[^[\]]*\][^[\]]*)*))?\]$/;
const NEAR_CASE = /^\[\s*case(?:[\s:\]]|$)/i;
/** Narrower, because indented code such as `[case for case in cases]` is common. */
const INDENTED_CASE = /^[\s\u200b]+\[\s*case\s(?![^\]]*\bfor\s)\s*[\p{L}\p{N}_][\p{L}\p{N}_. -]*\]/iu;
const NEAR_SECTION = /^\[(?:(?:out\d*|err|cmd|exit|file|outfile)(?: [^\]]*)?\]\s*(?:#|--|\/\/)|(?:out\d*|err|cmd)$)/;

// Rows are given to these without their trailing spaces.

export function caseNameOf(row: string): string | undefined {
  return CASE.exec(row)?.[1].trim() || undefined;
}

/** Whether a row is `[case NAME]`, or was surely meant to be. */
export function looksLikeCase(row: string): boolean {
  return NEAR_CASE.test(row) || INDENTED_CASE.test(row);
}

export function headerOf(row: string): Header | undefined {
  const found = row[0] === "[" ? SECTION.exec(row) : null;
  return found ? { id: found[1], arg: found[2]?.trim() || undefined } : undefined;
}

/** Whether a row is a built-in section's header with a comment after it, or without its closing bracket. */
export function isNearHeader(row: string): boolean {
  return row[0] === "[" && NEAR_SECTION.test(row);
}

/** Whether a row would be taken for a header of any kind. */
export function startsSomething(row: string): boolean {
  return headerOf(row) !== undefined || isNearHeader(row) || looksLikeCase(row);
}

export function isComment(row: string): boolean {
  return row.startsWith("--") && !row.startsWith("----");
}

/** Whether a row is a comment that was likely meant as content: a flag, YAML's `---`, or the head of a diff. */
export function looksLikeContent(row: string): boolean {
  return isComment(row) && /^--(?:\w|-(?:\s|$))/.test(row);
}

/** It carries on from "line 12". */
export function commentAdvice(row: string): string {
  return `is a comment, because it starts with "--". As content it is written "--${row}".`;
}

export function hasWildcards(line: string): boolean {
  return line === ANY_LINES || line.includes(ANY_TEXT);
}

/** How many characters at the start of a content row are an escape. */
export function escapeWidth(row: string): number {
  return row.startsWith("\\[") ? 1 : row.startsWith("----") ? 2 : 0;
}

/** The row that reads as `line`. In a pattern, its wildcards are disarmed too. */
export function escapeLine(line: string, inPattern = false): string {
  const wild = inPattern && hasWildcards(line);
  if (wild || line.endsWith("\\") || line.startsWith("\\[") || line.startsWith(VERBATIM)) return VERBATIM + line;
  if (line.startsWith("--")) return "--" + line;
  if (startsSomething(line)) return (line[0] === "[" ? "\\" : VERBATIM) + line;
  return line;
}
