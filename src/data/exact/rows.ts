/** How an exact file spells a line. Here a line keeps its `\n`, and only the last of a text may lack one. */

import { unlessThrows } from "../../base/errors.ts";
import { parseJson } from "../../base/originals.ts";
import { decodeByteString, STRAY_BYTE_BASE } from "../encoding.ts";
import { hasWildcards, startsSomething } from "../syntax.ts";

/** Starts a row that is a JSON string. */
export const QUOTE = '\\"';

/** What cannot be seen, or told from a plain space. */
const INVISIBLE = /(?! )[\p{C}\p{Z}]/u;
const ESCAPED = new RegExp(`([\\udc80-\\udcff]+)|["\\\\]|${INVISIBLE.source}`, "gu");
const SHORT_ESCAPES: Record<string, string> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

export function exactLinesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function withoutNewline(line: string): string {
  return line.endsWith("\n") ? line.slice(0, -1) : line;
}

/** What stands between the quotes of a row, or nothing if it has no closing quote. */
export function quotedPartOf(row: string): string | undefined {
  const trimmed = row.trimEnd();
  return trimmed.length > QUOTE.length && trimmed.endsWith('"') ? trimmed.slice(QUOTE.length, -1) : undefined;
}

/** Reads the inside of a JSON string, in which `\xNN` is a byte. Gives nothing if it is not well-formed. */
export function unquote(part: string): string | undefined {
  const json = part.replace(/((?:\\x[\da-fA-F]{2})+)|\\./g, (escape, run?: string) => {
    if (run === undefined) return escape;
    let bytes = "";
    for (let at = 2; at < run.length; at += 4) bytes += String.fromCharCode(parseInt(run.slice(at, at + 2), 16));
    return unicodeEscapes(decodeByteString(bytes));
  });
  return unlessThrows(() => parseJson(`"${json}"`));
}

function hex(code: number, digits: number): string {
  return code.toString(16).padStart(digits, "0");
}

function unicodeEscapes(text: string): string {
  let escapes = "";
  for (let i = 0; i < text.length; i++) escapes += `\\u${hex(text.charCodeAt(i), 4)}`;
  return escapes;
}

function escapeStrayBytes(strays: string): string {
  let [bytes, escapes] = ["", ""];
  for (let i = 0; i < strays.length; i++) {
    const byte = strays.charCodeAt(i) - STRAY_BYTE_BASE;
    bytes += String.fromCharCode(byte);
    escapes += `\\x${hex(byte, 2)}`;
  }
  // A suite's string may hold these code units in an order that, as bytes, would be a character.
  return decodeByteString(bytes) === strays ? escapes : unicodeEscapes(strays);
}

function quote(text: string): string {
  const part = text.replace(ESCAPED, (found, strays?: string) => {
    if (strays !== undefined) return escapeStrayBytes(strays);
    return SHORT_ESCAPES[found] ?? (found < "\x80" ? `\\x${hex(found.charCodeAt(0), 2)}` : unicodeEscapes(found));
  });
  return `${QUOTE}${part}"`;
}

/** The row that reads as `line`. In a pattern, its wildcards are disarmed too. */
export function exactRowOf(line: string, inPattern = false): string {
  const text = withoutNewline(line);
  const isFragile = text === line || text.endsWith(" ") || INVISIBLE.test(text);
  const isSyntax = text.startsWith(QUOTE) || text.startsWith("\\[") || (inPattern && hasWildcards(text));
  if (isFragile || isSyntax) return quote(line);
  if (!startsSomething(text)) return text;
  return text[0] === "[" ? "\\" + text : quote(line);
}

/** Makes the last of a section's rows count: a blank row there would end the content, and `--` below it be a comment. */
export function withProtectedEnd(rows: string[]): string[] {
  const last = rows.findLastIndex((row) => !row.startsWith("--"));
  return rows[last] === "" ? rows.with(last, quote("\n")) : rows;
}

/** The rows of a whole section. */
export function exactRowsOf(lines: string[], inPattern = false): string[] {
  return withProtectedEnd(lines.map((line) => exactRowOf(line, inPattern)));
}
