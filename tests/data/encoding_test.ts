/** Files as people save them, and output that is not text. */

import { assert, raises } from "runner";
import { PlainError } from "../../src/base/errors.ts";
import { decodeOutput, encode } from "../../src/data/encoding.ts";
import { linesOfOutput } from "../../src/data/expectation.ts";
import { textOf } from "../../src/data/read.ts";
import { ENCODINGS } from "./arbitraries.ts";
import { FILE } from "./helpers.ts";

const read = (...parts: (Uint8Array | number[])[]) =>
  textOf(FILE, { bytes: Buffer.concat(parts.map((part) => Buffer.from(part))), tooLarge: false });

export function test_every_form_reads_the_same() {
  for (const encoding of ENCODINGS) {
    assert.equal(read(encode("[case é]\r\n😀\r\ufffd\n", encoding)), "[case é]\n😀\n\ufffd\n");
  }
}

export function test_invalid_bytes_name_their_line() {
  const utf16 = { name: "utf-16le", marked: true } as const;
  const files = [
    [Buffer.from("a\r\n\ufffd\ncaf"), [0xe9, 0x0a, 0xff]],
    [Buffer.from("\ufeffa\rb\r"), [0xef, 0xbf]],
    [encode("a\nb\n", utf16), [0x00, 0xd8, 0x41, 0x00]],
    [encode("a\nb\n", utf16), [0x41]],
  ];
  for (const parts of files) {
    assert(raises(PlainError, () => read(...parts)).message.includes("line 3 has bytes that are not UTF-"));
  }
  assert(raises(PlainError, () => read([0xff, 0xfe, 0, 0, 0x5b, 0, 0, 0])).message.includes("UTF-32"));
}

export function test_stray_bytes_of_output_are_spelt_out() {
  const bytes = Buffer.concat([Buffer.from("é😀\ufffd"), Buffer.from([0xff, 0xe2, 0x82, 0x41, 0xed, 0xa0, 0x80])]);
  assert.equal(decodeOutput(bytes), "é😀\ufffd\\xff\\xe2\\x82A\\xed\\xa0\\x80");
}

export function test_output_is_compared_as_a_file_could_hold_it() {
  assert.equal(linesOfOutput("\na \r\nb\rc\ud800\n \n"), ["", "a", "b", "c\ufffd"]);
  assert.equal(linesOfOutput(["a\n", "b\nc\r", "", "d", ""]), ["a", "b", "c", "", "d"]);
}
