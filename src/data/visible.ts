/** Shows the characters of a line that a terminal would hide or obey. */

// deno-lint-ignore-file no-control-regex

import { spellStrayBytes } from "./encoding.ts";
import { withoutNewline } from "./exact/rows.ts";

const NO_NEWLINE = " (no newline at the end)";
const MAX_QUOTED = 100;

function pictureOf(character: string): string {
  const code = character.charCodeAt(0);
  return code < 0x7f ? String.fromCharCode(0x2400 + code) : code === 0x7f ? "␡" : `\\u00${code.toString(16)}`;
}

/** Control characters as their pictures, other than tabs and newlines. */
export function visible(text: string): string {
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, pictureOf);
}

/** The same, and tabs, spaces at the end and bytes that are not text. The newline is left out. */
function withAllVisible(line: string): string {
  const text = withoutNewline(line);
  const end = text.trimEnd().length;
  const spaced = text.slice(0, end) + text.slice(end).replaceAll(" ", pictureOf);
  return visible(spellStrayBytes(spaced)).replaceAll("\t", pictureOf);
}

/** A line of an exact file. */
export function showExactLine(line: string): string {
  return withAllVisible(line) + (line.endsWith("\n") ? "" : NO_NEWLINE);
}

/** A line in quotes, for a sentence. A long one is cut, and keeps its start unless its `"end"` is asked for. */
export function quoteLine(line: string, exact: boolean, keep: "start" | "end" = "start"): string {
  let text = exact ? withAllVisible(line) : visible(line);
  if (text.length > MAX_QUOTED) {
    text = keep === "start" ? `${text.slice(0, MAX_QUOTED)}…` : `…${text.slice(-MAX_QUOTED)}`;
  }
  return `"${text.toWellFormed()}"${exact && !line.endsWith("\n") ? NO_NEWLINE : ""}`;
}
