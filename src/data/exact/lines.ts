/** Reads the rows of one section of an exact file. */

import { type CaseSource, faultAt, type Line } from "../source.ts";
import { exactLinesOf, QUOTE, quotedPartOf, unquote } from "./rows.ts";

/** The content of the rows from `from` up to `to`, where the next header or the next case stands. */
export function readExactLines(source: CaseSource, from: number, to: number): Line[] {
  const { rows } = source;
  const end = endOfContent(source, from, to);
  const lines: Line[] = [];
  for (let row = from; row < end; row++) {
    const first = row;
    let quoted = "";
    while (row < end && rows[row].startsWith(QUOTE)) {
      quoted = readQuotedRow(source, row++);
      if (quoted.endsWith("\n")) break;
    }
    // Several rows are read again as one, since the bytes of a character may lie in two of them.
    if (row - first > 1) quoted = unquote(rows.slice(first, row).map(quotedPartOf).join(""))!;
    const endsPlainly = row < end && !quoted.endsWith("\n");
    if (!endsPlainly) row--;
    const plain = endsPlainly ? `${rows[row].startsWith("\\[") ? rows[row].slice(1) : rows[row]}\n` : "";

    const texts = exactLinesOf(quoted + plain);
    if (texts.length === 0 && lines.length > 0) extendLastLines(lines, row);
    texts.forEach((text, index) => {
      const literal = text.length - (index === texts.length - 1 ? plain.length : 0);
      lines.push({ text, first, last: row, verbatim: false, open: false, literal });
    });
  }
  return lines;
}

/** An empty string adds nothing, but it keeps the blank rows above it from ending the section. */
function extendLastLines(lines: Line[], row: number): void {
  const { first } = lines[lines.length - 1];
  for (let i = lines.length - 1; lines[i]?.first === first; i--) lines[i].last = row;
}

function endOfContent({ rows, endsFile }: CaseSource, from: number, to: number): number {
  const precedesCase = to === rows.length && !endsFile;
  let end = to;
  for (let row = to - 1; row >= from; row--) {
    if (rows[row] === "") end = row;
    else if (!precedesCase || !rows[row].startsWith("--")) break;
  }
  return end;
}

function readQuotedRow({ file, line, rows }: CaseSource, row: number): string {
  const part = quotedPartOf(rows[row]);
  const text = part && unquote(part);
  if (text !== undefined) return text;
  const advice = String.raw`end it with a quote, and inside it write \", \\, \n, \r, \t, \xNN or \uNNNN`;
  throw faultAt(file, line + row, `starts with ${QUOTE} but is not a JSON string; ${advice}`);
}
