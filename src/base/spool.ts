/** The file that takes one stream of a worker's output. It outlives the worker, so the final output of one that dies is kept. */

import { closeSync, existsSync, fstatSync, ftruncateSync, mkdirSync, openSync, readSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeFully } from "./files.ts";

/** How much of the start, and how much of the end, of an item's output is kept. */
const KEPT_BYTES = 512 * 1024;
const EMPTY = Buffer.alloc(0);

export function spoolPath(scratch: string, worker: string, stream: 1 | 2): string {
  return join(scratch, "output", `${worker}.${stream === 1 ? "out" : "err"}`);
}

export class Spool {
  readonly #path: string;
  #descriptor: number | undefined;
  /** What has been moved out of the file: the start, the end, and the number of bytes between them. */
  #head: Buffer = EMPTY;
  #tail: Buffer = EMPTY;
  #cut = 0;
  #unread = 0;

  constructor(path: string) {
    this.#path = path;
  }

  /** Opened for appending, so that the worker and its children can all write to it. */
  get descriptor(): number {
    if (this.#descriptor === undefined) mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
    return this.#descriptor ??= openSync(this.#path, "a+");
  }

  write(data: string | Uint8Array): void {
    writeFully(this.descriptor, data);
    if ((this.#unread += data.length) > 16 * KEPT_BYTES) this.#drain();
  }

  /** All that was written since the last call. */
  take(): string {
    if (this.#descriptor === undefined) return "";
    this.#drain();
    const [head, tail, cut] = [this.#head, this.#tail, this.#cut];
    [this.#head, this.#tail, this.#cut] = [EMPTY, EMPTY, 0];
    if (head.length === 0) return "";
    return cut > 0 ? `${head}\n[... ${cut} bytes of output cut ...]\n${tail}` : Buffer.concat([head, tail]).toString();
  }

  /** What another thread or process has left in a spool. */
  static read(path: string): string {
    if (!existsSync(path)) return "";
    const spool = new Spool(path);
    const { descriptor } = spool;
    try {
      return spool.take();
    } finally {
      closeSync(descriptor);
    }
  }

  #drain(): void {
    const { size } = fstatSync(this.descriptor);
    this.#unread = 0;
    if (size === 0) return;
    const forHead = Math.min(size, KEPT_BYTES - this.#head.length);
    const forTail = Math.min(size - forHead, KEPT_BYTES);
    this.#head = Buffer.concat([this.#head, this.#read(0, forHead)]);
    const tail = Buffer.concat([this.#tail, this.#read(size - forTail, forTail)]);
    this.#tail = tail.subarray(-KEPT_BYTES);
    this.#cut += size - forHead - forTail + tail.length - this.#tail.length;
    this.#empty();
  }

  /** Windows does not let a file be cut through a descriptor that appends. */
  #empty(): void {
    if (process.platform !== "win32") return ftruncateSync(this.descriptor);
    closeSync(openSync(this.#path, "w"));
  }

  #read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return length === 0 ? bytes : bytes.subarray(0, readSync(this.descriptor, bytes, 0, length, position));
  }
}
