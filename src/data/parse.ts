/** Reads the rows of a case into sections of lines: comments, escapes and continuations are resolved here. */

import { type CaseSource, faultAt } from "./source.ts";
import { escapeWidth, EXACT, type Header, headerOf, isComment, isNearHeader } from "./syntax.ts";

export interface Line {
  text: string;
  /** The indexes of its first and last rows. Comments may lie between them. */
  first: number;
  last: number;
  /** Written with `\|`, so it holds neither wildcards nor inline expectations. */
  exact: boolean;
  /** It ends in a `\` that found nothing to join. */
  open: boolean;
}

export interface Section extends Header {
  /** The index of the header's row. */
  row: number;
  /** The header's line number in the file. */
  line: number;
  /** Without trailing blank lines. */
  lines: Line[];
}

/** The first section is the case's input. */
export function parseSections({ file, line, rows }: CaseSource): Section[] {
  const sections: Section[] = [{ id: "case", arg: undefined, row: 0, line, lines: [] }];
  let lines = sections[0].lines;
  /** The line that the next row of content continues. */
  let open: Line | undefined;
  for (let row = 1; row < rows.length; row++) {
    const text = rows[row].trimEnd();
    if (open === undefined && isPlain(text)) {
      lines.push({ text, first: row, last: row, exact: false, open: false });
      continue;
    }
    const header = headerOf(text);
    if (header) {
      close(lines);
      [lines, open] = [[], undefined];
      sections.push({ id: header.id, arg: header.arg, row, line: line + row, lines });
    } else if (isNearHeader(text)) {
      const advice = `a header stands alone on its line, and content that looks like one starts with "\\["`;
      throw faultAt(file, line + row, `is nearly a section header; ${advice}`);
    } else if (!isComment(text)) {
      if (open === undefined) lines.push(open = { text: "", first: row, last: row, exact: false, open: false });
      extend(open, rows[row], row);
      if (!open.open) open = undefined;
    }
  }
  close(lines);
  return sections;
}

/** Nearly every row is: it has no sign at either end that could mean something. */
function isPlain(text: string): boolean {
  if (text === "") return true;
  const first = text[0];
  return first !== "[" && first !== "-" && first !== "\\" && text[text.length - 1] !== "\\";
}

function extend(line: Line, written: string, row: number): void {
  line.exact = written.startsWith(EXACT);
  line.text += line.exact
    ? written.slice(EXACT.length)
    : written.slice(contentStart(written, line.open), contentEnd(written));
  line.open = !line.exact && written.trimEnd().endsWith("\\");
  line.last = row;
  if (!line.exact && !line.open) line.text = line.text.trimEnd();
}

function close(lines: Line[]): void {
  for (let last; (last = lines.at(-1)) && !last.exact; lines.pop()) {
    last.text = last.text.trimEnd();
    if (last.text !== "") return;
  }
}

/** The column at which the content of a row begins. `joins` says that the row continues a line. */
export function contentStart(row: string, joins: boolean): number {
  let column = escapeWidth(row);
  if (joins) { while (row[column] === " ") column++; }
  return column;
}

/** The column at which it ends. */
export function contentEnd(row: string): number {
  const text = row.trimEnd();
  return text.endsWith("\\") ? text.length - 1 : text.length;
}

export function textsOf({ lines }: Section): string[] {
  const texts: string[] = [];
  for (const line of lines) texts.push(line.text);
  return texts;
}

/** A section as the text of a file: each line ends in a newline. */
export function textOfSection(section: Section): string {
  const texts = textsOf(section);
  texts.push("");
  return texts.join("\n");
}

/** The header as it is written, for messages. */
export function headerText({ id, arg }: Header): string {
  return arg === undefined ? `[${id}]` : `[${id} ${arg}]`;
}
