/**
 * Lines of text from one thread to another, through shared memory. Writing wakes nobody, and what has been written can
 * still be read when the writer is stuck or dead.
 */

/** In bytes of UTF-8; a power of two. */
const CAPACITY = 1 << 18;
const [WRITTEN, READ] = [0, 1];
const HEADER_BYTES = 8;
const NEWLINE = 0x0a;
/** For one code unit of a string. */
const MOST_BYTES = 3;
const { load, store, wait, notify } = Atomics;

export class RingBuffer {
  readonly memory: SharedArrayBuffer;
  /** Counts of bytes. They wrap around, which their difference survives. */
  readonly #counts: Int32Array<SharedArrayBuffer>;
  readonly #bytes: Buffer;
  /** The pieces of a line that has not been completed. */
  #partial: Buffer[] = [];

  constructor(memory: SharedArrayBuffer = new SharedArrayBuffer(HEADER_BYTES + CAPACITY)) {
    this.memory = memory;
    this.#counts = new Int32Array(memory, 0, 2);
    this.#bytes = Buffer.from(memory, HEADER_BYTES);
  }

  /** If the ring is full, calls `alert`, which must make the other side read, and blocks until it has. */
  write(line: string, alert: () => void): void {
    const counts = this.#counts;
    const text = line + "\n";
    const written = load(counts, WRITTEN);
    if (MOST_BYTES * text.length > room(written, load(counts, READ))) {
      return this.#writeInPieces(Buffer.from(text), alert);
    }
    store(counts, WRITTEN, written + this.#bytes.write(text, written & CAPACITY - 1));
  }

  /** The lines that have been completed since the last call. */
  read(): string[] {
    const counts = this.#counts;
    const read = load(counts, READ);
    const length = load(counts, WRITTEN) - read | 0;
    if (length === 0) return [];
    const at = read & CAPACITY - 1;
    const first = Math.min(length, CAPACITY - at);
    const bytes = Buffer.concat([this.#bytes.subarray(at, at + first), this.#bytes.subarray(0, length - first)]);
    store(counts, READ, read + length);
    notify(counts, READ);
    const end = bytes.lastIndexOf(NEWLINE);
    const complete = end < 0 ? undefined : Buffer.concat([...this.#partial.splice(0), bytes.subarray(0, end)]);
    if (end + 1 < length) this.#partial.push(bytes.subarray(end + 1));
    return complete?.toString().split("\n") ?? [];
  }

  #writeInPieces(bytes: Buffer, alert: () => void): void {
    const counts = this.#counts;
    for (let from = 0; from < bytes.length;) {
      const written = load(counts, WRITTEN);
      const read = load(counts, READ);
      const length = Math.min(bytes.length - from, room(written, read));
      if (length === 0) {
        alert();
        wait(counts, READ, read);
        continue;
      }
      bytes.copy(this.#bytes, written & CAPACITY - 1, from, from + length);
      store(counts, WRITTEN, written + length);
      from += length;
    }
  }
}

/** How many bytes can be written in one piece. */
function room(written: number, read: number): number {
  return Math.min(CAPACITY - (written - read | 0), CAPACITY - (written & CAPACITY - 1));
}
