/** Bytes to text and back, in the ways that editors save files. */

import { unlessThrows } from "../base/errors.ts";

export interface Encoding {
  name: "utf-8" | "utf-16le" | "utf-16be" | "utf-32";
  /** Whether the file starts with a byte-order mark. */
  marked: boolean;
}

/** Without a mark, UTF-16 shows by the zero beside its first character: data files start with ASCII. */
export function encodingOf([a, b, c, d]: Uint8Array): Encoding {
  if (a === 0xef && b === 0xbb && c === 0xbf) return { name: "utf-8", marked: true };
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return { name: "utf-32", marked: true };
  if (a === 0xff && b === 0xfe) return { name: c === 0 && d === 0 ? "utf-32" : "utf-16le", marked: true };
  if (a === 0xfe && b === 0xff) return { name: "utf-16be", marked: true };
  if (a > 0 && b === 0) return { name: c === 0 && d === 0 ? "utf-32" : "utf-16le", marked: false };
  if (a === 0 && b > 0) return { name: "utf-16be", marked: false };
  return { name: "utf-8", marked: false };
}

/** The text without its mark, or nothing if the bytes are not valid. */
export function decode(bytes: Uint8Array, encoding: Encoding): string | undefined {
  if (encoding.name === "utf-32") return undefined;
  if (encoding.name === "utf-8") {
    // Several times quicker than a strict decoder, which is needed only to tell a real U+FFFD from a bad byte.
    const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("utf8", encoding.marked ? 3 : 0);
    if (!text.includes("\ufffd")) return text;
  }
  return unlessThrows(() => new TextDecoder(encoding.name, { fatal: true }).decode(bytes));
}

/** The text with U+FFFD in place of whatever is not valid. */
export function decodeLoosely(bytes: Uint8Array, encoding: Encoding): string {
  if (encoding.name !== "utf-32") return new TextDecoder(encoding.name).decode(bytes);
  return new TextDecoder().decode(bytes.filter((byte) => byte !== 0 && byte < 0xfe));
}

export function encode(text: string, encoding: Encoding): Uint8Array {
  const bytes = Buffer.from((encoding.marked ? "\ufeff" : "") + text, encoding.name === "utf-8" ? "utf8" : "utf16le");
  return encoding.name === "utf-16be" ? bytes.swap16() : bytes;
}

/** The number of the first line that `decode` refuses. */
export function firstInvalidLine(bytes: Uint8Array, encoding: Encoding): number {
  if (encoding.name === "utf-32") return 1;
  const rewritten = encode(decodeLoosely(bytes, encoding), encoding);
  let valid = 0;
  while (valid < bytes.length && bytes[valid] === rewritten[valid]) valid++;
  return decodeLoosely(bytes.subarray(0, valid), encoding).split(/\r\n?|\n/).length;
}

const CHARACTER_OR_STRAY = new RegExp(
  "((?:[\\xc2-\\xdf]|\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|[\\xe1-\\xec\\xee\\xef][\\x80-\\xbf]|" +
    "(?:\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3][\\x80-\\xbf]|\\xf4[\\x80-\\x8f])[\\x80-\\xbf])[\\x80-\\xbf])|[\\x80-\\xff]",
  "g",
);

/** A byte that is not UTF-8 is held as this code unit plus its value: half of a pair, which valid text never has alone. */
export const STRAY_BYTE_BASE = 0xdc00;
const STRAY_BYTES = /[\udc80-\udcff]/gu;

/** Any bytes as text, from which `encodeExactly` gives them back. */
export function decodeExactly(bytes: Buffer): string {
  const text = bytes.toString("utf8");
  if (!text.includes("\ufffd")) return text;
  return decodeByteString(bytes.toString("latin1"));
}

/** The same for bytes that are held one in each character of a string. */
export function decodeByteString(bytes: string): string {
  return bytes.replace(CHARACTER_OR_STRAY, (byte, character?: string) => {
    if (character === undefined) return String.fromCharCode(STRAY_BYTE_BASE + byte.charCodeAt(0));
    let code = character.charCodeAt(0) & (0x7f >> character.length);
    for (let i = 1; i < character.length; i++) code = code << 6 | character.charCodeAt(i) & 0x3f;
    return String.fromCodePoint(code);
  });
}

export function encodeExactly(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const pieces = text.split(/([\udc80-\udcff])/u);
  return Buffer.concat(
    pieces.map((piece, i) => i % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0) - STRAY_BYTE_BASE)),
  );
}

/** Writes each byte that is not UTF-8 as `\xff`. */
export function spellStrayBytes(text: string): string {
  if (text.isWellFormed()) return text;
  return text.replace(STRAY_BYTES, (unit) => `\\x${(unit.charCodeAt(0) - STRAY_BYTE_BASE).toString(16)}`);
}

/** A program's output as text. A byte that is not UTF-8 reads `\xff`, so that different bytes never compare equal. */
export function decodeOutput(bytes: Buffer): string {
  return spellStrayBytes(decodeExactly(bytes));
}
