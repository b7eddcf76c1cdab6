/** Carries the wildcards of an expected line over to the line that replaces it. */

import { ANY_TEXT } from "../syntax.ts";
import { matchesLine, type Pattern, patternOf } from "../wildcards.ts";

/**
 * `actual` with those wildcards of the old line that still have the same words on both sides, so that a time or an
 * address stays a wildcard when something else in its line changes.
 */
export function keepWildcards(old: Pattern | undefined, actual: string): string | undefined {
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
  const pattern = patternOf(line);
  return Array.isArray(pattern) && matchesLine(pattern, actual) ? line : undefined;
}
