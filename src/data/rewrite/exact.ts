/** Rewrites a section of an exact file. Rows whose lines are all still right stay as they were spelt. */

import { align } from "../align.ts";
import { exactRowOf, QUOTE, withProtectedEnd } from "../exact/rows.ts";
import type { Expectation } from "../expectation.ts";
import type { Pattern } from "../wildcards.ts";
import { keepWildcards } from "./wildcards.ts";

/** The rows that take the place of the section's content. */
export function rewriteExactSection(rows: readonly string[], expectation: Expectation, actual: string[]): string[] {
  const { section, patterns, wildcards } = expectation;
  const { lines } = section!;
  const rowFor = (line: string, old?: Pattern) => rowWithWildcards(old, line) ?? exactRowOf(line, wildcards);
  const written: string[] = [];
  /** Lines that are kept and share their rows, as those of `\"a\nb\n"` do. */
  let kept: { expected: number; actual?: number }[] = [];

  const flush = () => {
    if (kept.length === 0) return;
    const [start, end] = [kept[0].expected, kept[kept.length - 1].expected];
    const { first, last } = lines[start];
    const isWhole = lines[start - 1]?.first !== first && lines[end + 1]?.first !== first;
    const spelt = isWhole
      ? rows.slice(first, last + 1)
      : kept.map((k) => rowFor(actual[k.actual!], patterns[k.expected]));
    for (const row of spelt) written.push(row);
    kept = [];
  };

  for (const stretch of align(patterns, actual)) {
    if (stretch.type === "kept") {
      if (kept.length > 0 && lines[kept[0].expected].first !== lines[stretch.expected].first) flush();
      kept.push(stretch);
      continue;
    }
    flush();
    stretch.added.forEach((at, i) => written.push(rowFor(actual[at], patterns[stretch.removed[i]])));
    // A `...` below a line that has no newline would be read as the rest of that line.
    if (stretch.added.some((at) => !actual[at].endsWith("\n"))) break;
  }
  flush();
  return withProtectedEnd(written);
}

/** A quoted row has no wildcards, so they are kept only where the line needs no quotes. */
function rowWithWildcards(old: Pattern | undefined, actual: string): string | undefined {
  const line = actual.endsWith("\n") ? keepWildcards(old, actual) : undefined;
  const row = line && exactRowOf(line);
  return row?.startsWith(QUOTE) ? undefined : row;
}
