/**
 * Lines of text from one thread to another, through shared memory. Writing wakes nobody, and what has been written can
 * still be read when the writer is stuck or dead.
 */

/** In characters; a power of two. */
const CAPACITY = 1 << 17;
const [WRITTEN, READ] = [0, 1];
const HEADER_BYTES = 8;
const { load, store, wait, notify } = Atomics;

export class RingBuffer {
  readonly memory: SharedArrayBuffer;
  /** Counts of characters. They wrap around, which their difference survives. */
  readonly #counts: Int32Array<SharedArrayBuffer>;
  readonly #bytes: Buffer;
  #partial = "";

  constructor(memory: SharedArrayBuffer = new SharedArrayBuffer(HEADER_BYTES + 2 * CAPACITY)) {
    this.memory = memory;
    this.#counts = new Int32Array(memory, 0, 2);
    this.#bytes = Buffer.from(memory, HEADER_BYTES);
  }

  /** If the ring is full, calls `alert`, which must make the other side read, and blocks until it has. */
  write(line: string, alert: () => void): void {
    const counts = this.#counts;
    for (let text = line + "\n"; text !== "";) {
      const written = load(counts, WRITTEN);
      const read = load(counts, READ);
      const at = written & CAPACITY - 1;
      const length = Math.min(text.length, CAPACITY - (written - read | 0), CAPACITY - at);
      if (length === 0) {
        alert();
        wait(counts, READ, read);
        continue;
      }
      this.#bytes.write(text, 2 * at, 2 * length, "utf16le");
      store(counts, WRITTEN, written + length);
      text = text.slice(length);
    }
  }

  /** The lines that have been completed since the last call. */
  read(): string[] {
    const counts = this.#counts;
    const read = load(counts, READ);
    const length = load(counts, WRITTEN) - read | 0;
    if (length === 0) return [];
    const at = read & CAPACITY - 1;
    const first = Math.min(length, CAPACITY - at);
    const piece = (from: number, count: number) => this.#bytes.toString("utf16le", 2 * from, 2 * (from + count));
    const lines = (piece(at, first) + piece(0, length - first)).split("\n");
    store(counts, READ, read + length);
    notify(counts, READ);
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop()!;
    return lines;
  }
}
