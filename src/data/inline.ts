/** Inline expectations: the ` # E: text` comments of a line, and the lines of output that they stand for. */

export type Marker = "#" | "//";

export interface Message {
  letter: string;
  column?: string;
  text: string;
}

export interface Inline extends Message {
  marker: Marker;
  /** Offsets into the line, from the marker to the end of the text. */
  from: number;
  to: number;
}

const SEVERITIES: Record<string, string> = { E: "error", W: "warning", N: "note" };
/** ` // ` alone separates nothing, because messages about division and addresses hold it. */
const SEPARATOR = / # | \/\/ (?=\s*[EWN]:(?:\d+:)? )/g;
const COMMENT = /^([EWN]):(?:(\d+):)? (.*)$/s;
const OUTPUT = /^(.+?):([1-9]\d*):(?:(\d+):)? (error|warning|note): (.+)$/s;

/** After `#` the text runs to the next ` # `, as in mypy; after `//`, to the next expectation. */
export function findInline(line: string): Inline[] {
  if (!/[EWN]:/.test(line)) return [];
  const separators = [...line.matchAll(SEPARATOR)];
  const found: Inline[] = [];
  let nextExpectation = line.length;
  for (let i = separators.length - 1; i >= 0; i--) {
    const { index, 0: separator } = separators[i];
    const marker = separator.trim() as Marker;
    const start = index + separator.length;
    const piece = line.slice(start, marker === "#" ? separators[i + 1]?.index : nextExpectation).trimEnd();
    const [, letter, column, text] = COMMENT.exec(piece.trimStart()) ?? [];
    if (letter === undefined) continue;
    found.push({
      letter,
      column,
      text: text.replaceAll("\\#", "#"),
      marker,
      from: index + 1,
      to: start + piece.length,
    });
    nextExpectation = index;
  }
  return found.reverse();
}

/** The line of output that a message expects. */
export function outputOf(name: string, line: number, { letter, column, text }: Message): string {
  return `${name}:${line}:${column === undefined ? "" : column + ":"} ${SEVERITIES[letter]}: ${text}`;
}

/** The inverse of `outputOf`. */
export function parseOutput(output: string): { name: string; line: number; message: Message } | undefined {
  const [, name, line, column, severity, text] = OUTPUT.exec(output) ?? [];
  if (name === undefined) return undefined;
  return { name, line: Number(line), message: { letter: severity[0].toUpperCase(), column, text } };
}

export function commentOf(marker: Marker, { letter, column, text }: Message): string {
  const escaped = text.replace(/(?<=^| )#(?= |$)|(?<=\\)#/g, "\\#");
  return `${marker} ${letter}:${column === undefined ? "" : column + ":"} ${escaped}`;
}

/** Whether the message reads back the same from a comment, even with another after it. */
export function fitsInline(message: Message): boolean {
  return !message.text.endsWith("\\") && findInline(` ${commentOf("#", message)} # E: x`)[0]?.text === message.text;
}
