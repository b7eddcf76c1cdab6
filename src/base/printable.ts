/** Makes users' text safe to print: what would move the cursor, end a line or break a format is spelt out instead. */

// deno-lint-ignore-file no-control-regex

const COLOR = /\x1b\[[\d;:]*m/g;
/** Controls, line separators, changes of writing direction, halves of surrogate pairs, and what XML forbids. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;
const COLOR_OR_UNSAFE = new RegExp(`${COLOR.source}|${UNSAFE.source}`, "gu");
const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function spell(character: string): string {
  const code = character.charCodeAt(0);
  return NAMED[character] ?? (code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`);
}

/** For ids and names, in which every character counts. */
export function oneLine(text: string): string {
  return /[^ -~]/.test(text) ? text.replace(UNSAFE, spell) : text;
}

/** For messages, which libraries like to colour. */
export function plainLine(text: string): string {
  return oneLine(text.replace(COLOR, ""));
}

/** Keeps line breaks and tabs. Colours are dropped, or else kept from running on past the text. */
export function printable(text: string, color = false): string {
  const safe = text.replaceAll("\r\n", "\n").replace(COLOR_OR_UNSAFE, (found) => {
    if (found.length > 1) return color ? found : "";
    return found === "\n" || found === "\t" ? found : spell(found);
  });
  return safe.includes("\x1b") ? safe.replace(/\n?$/, "\x1b[0m$&") : safe;
}

/** The columns that plain text takes: two for East Asian letters and emoji, none for combining marks. */
export function widthOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  const wide = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\p{Emoji_Presentation}]/gu;
  return [...text.replace(/\p{Mn}/gu, "").replace(wide, "..")].length;
}

/** Plain text in at most so many columns, the last of them dots if any was left out. */
export function fit(text: string, columns: number): string {
  if (text.length <= columns * 2 && widthOf(text) <= columns) return text;
  let kept = "";
  let used = 3;
  for (const character of text) {
    if ((used += widthOf(character)) > columns) break;
    kept += character;
  }
  return `${kept}...`.slice(0, columns < 3 ? Math.max(columns, 0) : undefined);
}
