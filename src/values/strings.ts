/** Shows text so that two strings that differ never look the same. */

const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\x1b": "\\x1b" };

/** Escapes control characters, unusual spaces, marks that take no room and halves of surrogate pairs. */
export function showInvisible(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text.replace(/(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}\u0300-\u036f]/gu, (character) => {
    const code = character.codePointAt(0)!.toString(16);
    return NAMED[character] ?? (code.length > 4 ? `\\u{${code}}` : `\\u${code.padStart(4, "0")}`);
  });
}

/** A string as a literal, less its quotes. */
function escapeText(text: string): string {
  return showInvisible(text.replace(/["\\]/g, "\\$&"));
}

/** A string as a literal of about `room` characters at most. A longer one keeps its start and its end. */
export function quote(text: string, room = Infinity): string {
  if (text.length <= Math.max(room, 24)) return `"${escapeText(text)}"`;
  const kept = Math.max(room - 20, 16);
  const [start, end] = [cut(text, 0, Math.ceil(kept * 0.7)), cut(text, text.length - Math.floor(kept * 0.3))];
  return `"${escapeText(start)}"..."${escapeText(end)}" (length ${text.length})`;
}

/** The part of a string around a position, as a literal. */
export function quoteAround(text: string, position: number): string {
  const [from, to] = [position > 15 ? position - 12 : 0, position + 18];
  return `${from > 0 ? "..." : ""}"${escapeText(cut(text, from, to))}"${to < text.length ? "..." : ""}`;
}

/** A slice that splits no surrogate pair. */
export function cut(text: string, from: number, to = text.length): string {
  const whole = (at: number) => at > 0 && text.codePointAt(at - 1)! > 0xffff ? at - 1 : at;
  return text.slice(whole(from), whole(to));
}

/** At most `room` characters, the last of them dots if any were left out. */
export function clip(text: string, room: number): string {
  return text.length <= room ? text : `${cut(text, 0, room - 3)}...`;
}
