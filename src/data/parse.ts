/** Reads the rows of a case into sections of lines: comments, escapes and continuations are resolved here. */

import { readExactLines } from "./exact/lines.ts";
import { withoutNewline } from "./exact/rows.ts";
import { type CaseSource, type DataFile, faultAt, type Line } from "./source.ts";
import { escapeWidth, type Header, headerOf, isComment, isNearHeader, VERBATIM } from "./syntax.ts";

export interface Section extends Header {
  /** The index of the header's row. */
  row: number;
  /** The header's line number in the file. */
  line: number;
  /** Without trailing blank lines. */
  lines: Line[];
  /** It lies in an exact file. */
  exact?: boolean;
}

/** The first section is the case's input. */
export function parseSections(source: CaseSource): Section[] {
  const { file: { exact }, line, rows } = source;
  const sections: Section[] = [{ id: "case", arg: undefined, row: 0, line, lines: [], exact }];
  for (let row = 1; row < rows.length; row++) {
    if (rows[row][0] !== "[") continue;
    const text = rows[row].trimEnd();
    const header = headerOf(text);
    if (header) sections.push({ id: header.id, arg: header.arg, row, line: line + row, lines: [], exact });
    else if (isNearHeader(text)) {
      const advice = `a header stands alone on its line, and content that looks like one starts with "\\["`;
      throw faultAt(source.file, line + row, `is nearly a section header; ${advice}`);
    }
  }
  for (let i = 0; i < sections.length; i++) {
    const section = sections[i];
    const end = i + 1 < sections.length ? sections[i + 1].row : rows.length;
    section.lines = exact ? readExactLines(source, section.row + 1, end) : readLines(source, section, end);
  }
  return sections;
}

function readLines({ file, rows }: CaseSource, section: Section, end: number): Line[] {
  const lines: Line[] = [];
  /** The line that the next row of content continues. */
  let open: Line | undefined;
  for (let row = section.row + 1; row < end; row++) {
    const text = rows[row].trimEnd();
    if (open === undefined && isPlain(text)) {
      lines.push({ text, first: row, last: row, verbatim: false, open: false });
    } else if (!isComment(text) || (open !== undefined && isScript(file, section))) {
      if (open === undefined) lines.push(open = { text: "", first: row, last: row, verbatim: false, open: false });
      extend(open, rows[row], row);
      if (!open.open) open = undefined;
    }
  }
  close(lines);
  return lines;
}

/** In a script, a row that continues another is never a comment: it is a flag. */
function isScript(file: DataFile, { id }: Section): boolean {
  return file.hasCommands === true && (id === "cmd" || id === "setup");
}

/** The indexes of the rows that were dropped as comments, in a file that is not exact. */
export function commentRowsOf({ file, rows }: CaseSource, sections: Section[]): number[] {
  const scripts = sections.filter((section) => isScript(file, section)).flatMap(({ lines }) => lines);
  const isInScript = (row: number) => scripts.some(({ first, last }) => first < row && row <= last);
  return [...rows.keys()].filter((row) => isComment(rows[row]) && !isInScript(row));
}

/** Nearly every row is: it has no sign at either end that could mean something. */
function isPlain(text: string): boolean {
  if (text === "") return true;
  const first = text[0];
  return first !== "-" && first !== "\\" && text[text.length - 1] !== "\\";
}

function extend(line: Line, written: string, row: number): void {
  line.verbatim = written.startsWith(VERBATIM);
  line.text += line.verbatim
    ? written.slice(VERBATIM.length)
    : written.slice(contentStart(written, line.open), contentEnd(written));
  line.open = !line.verbatim && written.trimEnd().endsWith("\\");
  line.last = row;
  if (!line.verbatim && !line.open) line.text = line.text.trimEnd();
}

function close(lines: Line[]): void {
  for (let last; (last = lines.at(-1)) && !last.verbatim; lines.pop()) {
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

/** The lines of a section, without line ends. */
export function textsOf({ lines, exact }: Section): string[] {
  const texts: string[] = [];
  for (const line of lines) texts.push(exact ? withoutNewline(line.text) : line.text);
  return texts;
}

/** A section as the text of a file. */
export function textOfSection(section: Section): string {
  if (section.exact) return section.lines.map(({ text }) => text).join("");
  const texts = textsOf(section);
  texts.push("");
  return texts.join("\n");
}

/** The lines of a section that holds one setting on each, with their numbers. Blank lines and comments are left out. */
export function settingsOf(section: Section): { text: string; line: number }[] {
  return textsOf(section)
    .map((text, i) => ({ text, line: section.line + section.lines[i].first - section.row }))
    .filter(({ text }) => text.trim() !== "" && !text.startsWith("--"));
}

/** The header as it is written, for messages. */
export function headerText({ id, arg }: Header): string {
  return arg === undefined ? `[${id}]` : `[${id} ${arg}]`;
}
