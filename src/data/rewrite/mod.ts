/** Rewrites the rows of a case to expect what was observed, touching as few as it can. */

import { align } from "../align.ts";
import { exactRowsOf } from "../exact/rows.ts";
import type { Expectation, Observation, Plan } from "../expectation.ts";
import type { Section } from "../parse.ts";
import type { Line } from "../source.ts";
import { escapeLine, isComment, VERBATIM } from "../syntax.ts";
import type { Pattern } from "../wildcards.ts";
import { rewriteExactSection } from "./exact.ts";
import { type Draft, rewriteInline } from "./inline.ts";
import { keepWildcards } from "./wildcards.ts";

export function rewriteCase({ source: { rows } }: Plan, observations: Observation[]): string[] {
  const draft: Draft = rows.map((row) => [row]);
  const additions: { after: Section; rows: string[] }[] = [];
  const done = new Set<string>();
  for (const { expectation, actual, met } of observations.toSorted((a, b) => a.expectation.step - b.expectation.step)) {
    const { step, subject, section, after, exact } = expectation;
    if (met || actual === undefined || done.has(`${step} ${subject}`)) continue;
    done.add(`${step} ${subject}`);
    if (subject === "exit") {
      if (section) draft[section.row] = [rows[section.row].replace(/\[.*\]/, actual[0])];
      else additions.push({ after: after!, rows: actual });
      continue;
    }
    const lines = expectation.inline.length > 0 ? rewriteInline(rows, draft, expectation, actual) : actual;
    if (section && exact) replaceContent(draft, section, rewriteExactSection(rows, expectation, lines));
    else if (section) rewriteSection(rows, draft, expectation, lines);
    else if (lines.length > 0) {
      const content = exact ? exactRowsOf(lines) : lines.map((_, i) => rowFor(lines, i, false));
      additions.push({ after: after!, rows: [`[${subject}]`].concat(content) });
    }
  }
  // Blank lines and comments below a section belong to what follows, so they stay below the new one.
  for (const { after, rows } of additions) append(draft, lastRowOf(after), rows);
  return draft.flat();
}

function lastRowOf(section: Section): number {
  return section.lines.at(-1)?.last ?? section.row;
}

function replaceContent(draft: Draft, section: Section, rows: string[]): void {
  for (let row = section.row + 1; row <= lastRowOf(section); row++) draft[row] = [];
  append(draft, section.row, rows);
}

function append(draft: Draft, row: number, rows: string[]): void {
  for (const added of rows) draft[row].push(added);
}

/** A blank last line would not count, and it must where inline expectations follow it. */
function rowFor(lines: string[], index: number, inPattern: boolean): string {
  return lines[index] === "" && index === lines.length - 1 ? VERBATIM : escapeLine(lines[index], inPattern);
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
      if (previous.text === "" && stretch.actual === actual.length - 1) replace(previous, [VERBATIM]);
      continue;
    }
    const { removed, added } = stretch;
    const written = added.map((a, i) =>
      rowWithWildcards(patterns[removed[i]], actual[a]) ?? rowFor(actual, a, expectation.wildcards)
    );
    removed.forEach((e, i) => replace(previous = lines[e], written.slice(i, i + 1)));
    // A `\` that had nothing to join would now join the new line. A blank row closes it.
    if (removed.length === 0 && previous?.open) append(draft, previous.last, [""]);
    append(draft, previous?.last ?? row, written.slice(removed.length));
  }
}

/** A row that starts with `\|` has no wildcards, so they are kept only where the line does not need it. */
function rowWithWildcards(old: Pattern | undefined, actual: string): string | undefined {
  const line = keepWildcards(old, actual);
  const row = line && escapeLine(line);
  return row?.startsWith(VERBATIM) ? undefined : row;
}
