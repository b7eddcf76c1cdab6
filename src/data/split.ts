/** Cuts a data file into cases in one quick pass, without looking inside them. */

import { caseNameOf, looksLikeCase } from "./syntax.ts";

export interface Cut {
  /** Unique in the file. */
  name: string;
  line: number;
  /** Offsets into the text; the header is included. */
  from: number;
  to: number;
  /** Why the case cannot run. It carries on from "line 12". */
  fault?: string;
}

const BRACKET = 0x5b;
const NEWLINE = 0x0a;
const EXACT_HEADER = /(?:^|\n)\[exact[^\S\n]*\][^\S\n]*\n/;

/**
 * `preamble` is the text above the first case. A header that is nearly right still starts a case, so that it is
 * reported whatever happens to its neighbour.
 */
export function splitCases(text: string): { preamble: string; cuts: Cut[]; exact: boolean } {
  const cuts: Cut[] = [];
  const lines = new Map<string, number>();
  let exact = false;
  for (let from = 0, line = 1; from < text.length; line++) {
    let end = text.indexOf("\n", from);
    if (end < 0) end = text.length;
    const row = mayStartCase(text, from) ? text.slice(from, end).trimEnd() : undefined;
    if (row !== undefined && looksLikeCase(row)) {
      if (cuts.length > 0) cuts[cuts.length - 1].to = from;
      else exact = EXACT_HEADER.test(text.slice(0, from));
      const name = caseNameOf(row);
      const fault = faultOf(row, name, lines, exact);
      if (fault === undefined) lines.set(name!, line);
      const uniqueName = fault === undefined ? name! : `${guessName(row)}@${line}`;
      cuts.push({ name: uniqueName, line, from, to: text.length, fault });
    }
    from = end + 1;
  }
  return { preamble: text.slice(0, cuts[0]?.from), cuts, exact };
}

/** A test on character codes that spares nearly every row a slice and a regular expression. */
function mayStartCase(text: string, at: number): boolean {
  let code = text.charCodeAt(at);
  while (code !== NEWLINE && (code <= 0x20 || code > 0x7e)) code = text.charCodeAt(++at);
  if (code !== BRACKET) return false;
  const next = text.charCodeAt(at + 1);
  return (next | 0x20) === 0x63 || next <= 0x20 || next > 0x7e;
}

function faultOf(
  row: string,
  name: string | undefined,
  lines: Map<string, number>,
  exact: boolean,
): string | undefined {
  if (name === undefined) {
    const escape = exact ? `write the line as \\"...\\n"` : `start the line with "\\|"`;
    return `is nearly a case header: write "[case ${guessName(row)}]" alone at column 0, or ${escape} if it is content`;
  }
  if (name.includes("::")) return `names a case "${name}", but "::" separates the parts of an id; rename it`;
  const first = lines.get(name);
  return first === undefined ? undefined : `names a second case "${name}" (the first is at line ${first}); rename one`;
}

function guessName(row: string): string {
  return /case[\s:]+([^\s[\]:]+)/i.exec(row)?.[1] ?? "NAME";
}
