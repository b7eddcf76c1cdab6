/** Rewrites the rows of a case to expect what was observed, touching as few as it can. */

import { align } from "../align.ts";
import type { Expectation, Observation, Plan } from "../expectation.ts";
import type { Line, Section } from "../parse.ts";
import { ANY_TEXT, escapeLine, EXACT, isComment } from "../syntax.ts";
import { matchesLine, type Pattern, patternOf } from "../wildcards.ts";
import { type Draft, rewriteInline } from "./inline.ts";

export function rewriteCase({ source: { rows } }: Plan, observations: Observation[]): string[] {
  const draft: Draft = rows.map((row) => [row]);
  const additions: { after: Section; rows: string[] }[] = [];
  const done = new Set<string>();
  for (const { expectation, actual, met } of observations.toSorted((a, b) => a.expectation.step - b.expectation.step)) {
    const { step, subject, section, after } = expectation;
    if (met || actual === undefined || done.has(`${step} ${subject}`)) continue;
    done.add(`${step} ${subject}`);
    if (subject === "exit") {
      if (section) draft[section.row] = [rows[section.row].replace(/\[.*\]/, actual[0])];
      else additions.push({ after: after!, rows: actual });
      continue;
    }
    const lines = expectation.inline.length > 0 ? rewriteInline(rows, draft, expectation, actual) : actual;
    if (section) rewriteSection(rows, draft, expectation, lines);
    else if (lines.length > 0) {
      additions.push({ after: after!, rows: [`[${subject}]`].concat(lines.map((_, i) => rowFor(lines, i, false))) });
    }
  }
  // Blank lines and comments below a section belong to what follows, so they stay below the new one.
  for (const { after, rows } of additions) append(draft, after.lines.at(-1)?.last ?? after.row, rows);
  return draft.flat();
}

function append(draft: Draft, row: number, rows: string[]): void {
  for (const added of rows) draft[row].push(added);
}

/** A blank last line would not count, and it must where inline expectations follow it. */
function rowFor(lines: string[], index: number, inPattern: boolean): string {
  return lines[index] === "" && index === lines.length - 1 ? EXACT : escapeLine(lines[index], inPattern);
}

function rewriteSection(rows: readonly string[], draft: Draft, expectation: Expectation, actual: string[]): void {
  const { lines, row } = expectation.section!;
  // Blank lines at the very end have no pattern.
  const patterns = lines.map((_, i) => i < expectation.patterns.length ? expectation.patterns[i] : "");
  const replace = (line: Line, by: string[]) => {
    for (let at = line.first; at <= line.last; at++) if (!isComment(rows[at])) draft[at] = [];
    draft[line.first] = by;
  };
  let previous: Line | undefined;
  for (const stretch of align(patterns, actual)) {
    if (stretch.type === "kept") {
      previous = lines[stretch.expected];
      if (previous.text === "" && stretch.actual === actual.length - 1) replace(previous, [EXACT]);
      continue;
    }
    const { removed, added } = stretch;
    const written = added.map((a, i) =>
      keepWildcards(patterns[removed[i]], actual[a]) ?? rowFor(actual, a, expectation.wildcards)
    );
    removed.forEach((e, i) => replace(previous = lines[e], written.slice(i, i + 1)));
    // A `\` that had nothing to join would now join the new line. A blank row closes it.
    if (removed.length === 0 && previous?.open) append(draft, previous.last, [""]);
    append(draft, previous?.last ?? row, written.slice(removed.length));
  }
}

/**
 * The row for `actual` with those wildcards of the old line that still have the same words on both sides, so that a
 * time or an address stays a wildcard when something else in its line changes.
 */
function keepWildcards(old: Pattern | undefined, actual: string): string | undefined {
  if (!Array.isArray(old) || actual.includes(ANY_TEXT)) return undefined;
  let [text, at] = ["", 0];
  for (let i = 1; i < old.length; i++) {
    const left = old[i - 1].slice(old[i - 1].trimEnd().lastIndexOf(" ") + 1);
    const right = /^\s*\S*/.exec(old[i])![0];
    const start = left === "" ? (i === 1 ? 0 : -1) : actual.indexOf(left, at);
    const from = start + left.length;
    const to = right === "" ? (i === old.length - 1 ? actual.length : -1) : actual.indexOf(right, from);
    if (start < 0 || to < 0) continue;
    text += actual.slice(at, from) + ANY_TEXT;
    at = to;
  }
  const line = text + actual.slice(at);
  const [pattern, row] = [patternOf(line), escapeLine(line)];
  return Array.isArray(pattern) && matchesLine(pattern, actual) && !row.startsWith(EXACT) ? row : undefined;
}
