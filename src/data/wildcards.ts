/** Matches lines of output against expected lines, which may hold wildcards. */

import { ANY_LINES, ANY_TEXT } from "./syntax.ts";

/** Stands for any lines. */
export const GAP = null;

/** A plain line, or the plain pieces around its wildcards. */
export type LinePattern = string | string[];
export type Pattern = LinePattern | typeof GAP;

export function patternOf(line: string): Pattern {
  return line === ANY_LINES ? GAP : line.includes(ANY_TEXT) ? line.split(ANY_TEXT) : line;
}

/** The same for a line of an exact file, whose first `literal` characters mean only themselves. */
export function exactPatternOf(line: string, literal: number): Pattern {
  if (literal === 0 && line === `${ANY_LINES}\n`) return GAP;
  const [first, ...rest] = line.slice(literal).split(ANY_TEXT);
  return rest.length === 0 ? line : [line.slice(0, literal) + first, ...rest];
}

/** Tells whether a line is one that some pattern, other than a `...`, asks for. */
export function matcherOf(patterns: readonly Pattern[]): (line: string) => boolean {
  const plain = new Set(patterns);
  const wild = patterns.filter((pattern) => Array.isArray(pattern));
  return (line) => plain.has(line) || wild.some((pattern) => matchesLine(pattern, line));
}

/** Taking each piece as early as it fits is never wrong, so nothing is tried twice. */
export function matchesLine(pattern: LinePattern, line: string): boolean {
  if (typeof pattern === "string") return pattern === line;
  // The line has lost its trailing spaces, which "name: [..]" asks for when the wildcard is empty.
  return matchesPieces(pattern, line) ||
    (pattern[pattern.length - 1] === "" && matchesPieces(pattern, line + spacesBeforeLast(pattern)));
}

function spacesBeforeLast(pieces: string[]): string {
  const piece = pieces[pieces.length - 2];
  return piece.slice(piece.trimEnd().length);
}

function matchesPieces(pieces: string[], line: string): boolean {
  const last = pieces[pieces.length - 1];
  if (!line.startsWith(pieces[0]) || !line.endsWith(last)) return false;
  let at = pieces[0].length;
  for (let i = 1; i < pieces.length - 1; i++) {
    at = line.indexOf(pieces[i], at);
    if (at < 0) return false;
    at += pieces[i].length;
  }
  return at <= line.length - last.length;
}

export function matchesAll(patterns: readonly Pattern[], lines: readonly string[]): boolean {
  const runs: LinePattern[][] = [[]];
  for (const pattern of patterns) {
    if (pattern === GAP) runs.push([]);
    else runs[runs.length - 1].push(pattern);
  }
  const [first, last] = [runs[0], runs[runs.length - 1]];
  const end = lines.length - last.length;
  if (runs.length === 1) return end === 0 && firstMiss(first, lines, 0) < 0;
  if (end < first.length || firstMiss(first, lines, 0) >= 0 || firstMiss(last, lines, end) >= 0) return false;
  let at = first.length;
  for (const run of runs.slice(1, -1)) {
    at = findRun(run, lines, at, end);
    if (at < 0) return false;
    at += run.length;
  }
  return true;
}

function firstMiss(run: LinePattern[], lines: readonly string[], at: number): number {
  return run.findIndex((pattern, i) => !matchesLine(pattern, lines[at + i]));
}

/**
 * Where `run` first lies within `lines[from..to]`. Among many like lines it is the same pattern, or the same line of
 * output, that spoils one position after another; trying those two first keeps the search near linear.
 */
function findRun(run: LinePattern[], lines: readonly string[], from: number, to: number): number {
  if (run.length === 0) return from;
  let [oddPattern, oddLine] = [0, -1];
  for (let at = from; at + run.length <= to; at++) {
    if (!matchesLine(run[oddPattern], lines[at + oddPattern])) continue;
    if (oddLine >= at && !matchesLine(run[oddLine - at], lines[oddLine])) continue;
    oddPattern = firstMiss(run, lines, at);
    if (oddPattern < 0) return at;
    oddLine = at + oddPattern;
  }
  return -1;
}
