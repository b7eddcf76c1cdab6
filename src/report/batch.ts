/** Gathers small writes into few, so that a pass costs no system call and still shows within a moment. */

import { unlessThrows } from "../base/errors.ts";
import { clearTimeout, now, setTimeout, type Timer } from "../base/originals.ts";

const DELAY = 80;
const MOST_PENDING = 1 << 16;

export class Batch {
  readonly #write: (text: string) => void;
  #pending = "";
  #flushed = now();
  #timer?: Timer;
  #fault?: { error: unknown };

  constructor(write: (text: string) => void) {
    this.#write = write;
  }

  /** Looks at the clock too, because under `-n 0` the tests may never let a timer fire. */
  add(text: string): void {
    this.#pending += text;
    if (this.#fault || this.#pending.length > MOST_PENDING || now() - this.#flushed >= DELAY) this.flush();
    else this.flushSoon();
  }

  /** Writes what is pending, and `text`, in one piece. Once a write has failed, it throws and writes nothing more. */
  flush(text = ""): void {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    const whole = this.#pending + text;
    [this.#timer, this.#pending, this.#flushed] = [undefined, "", now()];
    if (this.#fault) throw this.#fault.error;
    try {
      this.#write(whole);
    } catch (error) {
      this.#fault = { error };
      throw error;
    }
  }

  flushSoon(): void {
    if (this.#timer !== undefined) return;
    // Nobody could catch an error here. The next call throws it.
    this.#timer = setTimeout(() => unlessThrows(() => this.flush()), DELAY);
    this.#timer.unref();
  }
}
