/** Text from bytes, as editors and shells save it. */

/** Reads UTF-8 or UTF-16 and drops a byte-order mark. Without a mark, UTF-16 is known by an ASCII first character. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe || first > 0 && second === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (first === 0xfe && second === 0xff || first === 0 && second > 0) return new TextDecoder("utf-16be").decode(bytes);
  return new TextDecoder().decode(bytes);
}
