/** Reads a data file from the disk, within its limits. */

import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { codeOf, messageOf, PlainError } from "../base/errors.ts";
import { decode, encodingOf, firstInvalidLine } from "./encoding.ts";
import { type DataFile, faultAt, withPlainEnds } from "./source.ts";

const MAX_MEGABYTES = 64;
const SAMPLE_BYTES = 1 << 20;

export interface Contents {
  /** Only the start, if the file is too large. */
  bytes: Buffer;
  tooLarge: boolean;
}

export function readContents(file: DataFile): Contents {
  try {
    const stats = statSync(file.path);
    // Reading a pipe or a device might never end.
    if (!stats.isFile()) throw new Error("it is not a regular file");
    const tooLarge = stats.size > MAX_MEGABYTES << 20;
    return { bytes: tooLarge ? readStart(file.path) : readFileSync(file.path), tooLarge };
  } catch (error) {
    const why = codeOf(error) === "ENOENT" ? "it does not exist" : messageOf(error);
    throw new PlainError(`Cannot read "${file.name}": ${why}`, { file: file.path });
  }
}

function readStart(path: string): Buffer {
  const bytes = Buffer.alloc(SAMPLE_BYTES);
  const descriptor = openSync(path, "r");
  try {
    return bytes.subarray(0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

export function tooLargeError(file: DataFile): PlainError {
  const why = `it is larger than ${MAX_MEGABYTES} MB, the limit for a data file; split it into several`;
  return new PlainError(`Cannot read "${file.name}": ${why}`, { file: file.path });
}

/** The file's text, with `\n` for every line end. */
export function textOf(file: DataFile, { bytes, tooLarge }: Contents): string {
  if (tooLarge) throw tooLargeError(file);
  const encoding = encodingOf(bytes);
  const text = decode(bytes, encoding);
  if (text !== undefined) return withPlainEnds(text);
  const what = encoding.name === "utf-32" ? "is in UTF-32" : `has bytes that are not ${encoding.name.toUpperCase()}`;
  throw faultAt(file, firstInvalidLine(bytes, encoding), `${what}; save the file as UTF-8`);
}
