/**
 * Lines of text from one process to another, through a file. As with `RingBuffer`, writing wakes nobody, and what has
 * been written can still be read when the writer is stuck or dead.
 */

import { closeSync, fstatSync, ftruncateSync, openSync, readSync } from "node:fs";
import { writeFully } from "./files.ts";
import { lineReader } from "./lines.ts";

/** After so many characters the writer has the file emptied. */
const CAPACITY = 1 << 23;
const { wait } = Atomics;

export class MessageWriter {
  readonly #descriptor: number;
  readonly #alert: () => void;
  readonly #pause = new Int32Array(new SharedArrayBuffer(4));
  #written = 0;

  /** `alert` should make the other side read soon. */
  constructor(path: string, alert: () => void) {
    this.#descriptor = openSync(path, "a");
    this.#alert = alert;
  }

  write(line: string): void {
    writeFully(this.#descriptor, line + "\n");
    if ((this.#written += line.length) > CAPACITY) this.waitForReader();
  }

  /** Blocks until all lines have been handled. An empty line asks the reader to say so by emptying the file. */
  waitForReader(): void {
    writeFully(this.#descriptor, "\n");
    this.#alert();
    while (fstatSync(this.#descriptor).size > 0) wait(this.#pause, 0, 0, 0.2);
    this.#written = 0;
  }
}

export class MessageReader {
  readonly #buffer = Buffer.allocUnsafe(1 << 16);
  readonly #take: (chunk: Uint8Array) => void;
  #descriptor: number | undefined;
  #position = 0;

  /** Makes the file. */
  constructor(path: string, onLine: (line: string) => void) {
    this.#descriptor = openSync(path, "w+", 0o600);
    this.#take = lineReader((line) => line === "" ? this.#empty() : onLine(line));
  }

  /** Handles the lines that have been completed since the last call. */
  read(): void {
    while (this.#descriptor !== undefined) {
      const length = readSync(this.#descriptor, this.#buffer, 0, this.#buffer.length, this.#position);
      this.#position += length;
      if (length > 0) this.#take(this.#buffer.subarray(0, length));
      if (length < this.#buffer.length) return;
    }
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #empty(): void {
    this.#position = 0;
    if (this.#descriptor !== undefined) ftruncateSync(this.#descriptor);
  }
}
