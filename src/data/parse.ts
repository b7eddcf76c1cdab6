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
  for (let row = 1; row < rows.length; row++) {
    const text = rows[row].trimEnd();
    const header = headerOf(text);
    if (header) {
      lines = [];
      sections.push({ id: header.id, arg: header.arg, row, line: line + row, lines });
    } else if (isNearHeader(text)) {
      const advice = `a header stands alone on its line, and content that looks like one starts with "\\["`;
      throw faultAt(file, line + row, `is nearly a section header; ${advice}`);
    } else if (!isComment(text)) {
      addRow(lines, rows[row], row);
    }
  }
  for (const section of sections) trim(section.lines);
  return sections;
}

function addRow(lines: Line[], written: string, row: number): void {
  const previous = lines[lines.length - 1];
  const joins = previous !== undefined && previous.open;
  const exact = written.startsWith(EXACT);
  const open = !exact && written.trimEnd().endsWith("\\");
  const text = exact ? written.slice(EXACT.length) : written.slice(contentStart(written, joins), contentEnd(written));
  if (joins) Object.assign(previous, { text: previous.text + text, last: row, exact, open });
  else lines.push({ text, first: row, last: row, exact, open });
}

function trim(lines: Line[]): void {
  for (const line of lines) if (!line.exact) line.text = line.text.trimEnd();
  while (lines.length > 0 && lines[lines.length - 1].text === "" && !lines[lines.length - 1].exact) lines.pop();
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

/** A section as the text of a file: each line ends in a newline. */
export function textOfSection(section: Section): string {
  let text = "";
  for (const line of section.lines) text += line.text + "\n";
  return text;
}

/** The header as it is written, for messages. */
export function headerText({ id, arg }: Header): string {
  return arg === undefined ? `[${id}]` : `[${id} ${arg}]`;
}
