/** Messages over a stream of bytes that may also carry a login banner, and that may drop or go silent. */

import type { Readable, Writable } from "node:stream";
import { lineReader, parseRecord } from "../../base/lines.ts";
import { clearInterval, setInterval, type Timer, toJson } from "../../base/originals.ts";

/** A socket, or the standard streams of a command. */
export interface Streams {
  input: Readable;
  output: Writable;
  /** Resolves with the reason, once no more input will come. */
  ended: Promise<string>;
  destroy(): void;
}

/** What the other side may take before it has shown who it is. */
export interface ReadLimits {
  bytes: number;
  seconds: number;
}

/** For an agent to start and say hello, after any login banner and any question that `ssh` asks. */
export const GREETING: ReadLimits = { bytes: 1 << 20, seconds: 30 };

/** For the other side to hang up after the last message. */
const HANG_UP_SECONDS = 5;
/** Starts each message, which is JSON up to the end of the line. With nothing after it, it is a keep-alive. */
const MARK = "@runner@";
/** How much is kept of text that is no message, to explain a failure. */
const KEPT_OTHER_TEXT = 1000;

export class Wire<In extends { type: string }, Out> {
  readonly #end = Promise.withResolvers<string>();
  /** Resolves with the reason. Messages that came before are still given by `next`. */
  readonly ended = this.#end.promise;
  readonly #streams: Streams;
  readonly #clock: Timer;
  readonly #unread: In[] = [];
  #wake: (() => void) | undefined;
  #isEnded = false;
  #isTrusted = false;
  #bytesLeft: number;
  #timeout: number;
  /** Counted in ticks and not by the clock, so that time in which this side could not listen is left out. */
  #waited = 0;
  #otherText = "";

  constructor(streams: Streams, limits: ReadLimits) {
    this.#streams = streams;
    this.#bytesLeft = limits.bytes;
    this.#timeout = limits.seconds;
    this.#clock = setInterval(() => this.#tick(), 1000);
    const read = lineReader((line) => this.#read(line));
    streams.output.on("error", () => {/* The end of the input says why. */});
    streams.input.on("data", (chunk: Uint8Array) => {
      if (this.#isTrusted) this.#waited = 0;
      else if ((this.#bytesLeft -= chunk.length) < 0) this.close("it sent much that is not the runner's protocol");
      if (!this.#isEnded) read(chunk);
    });
    void streams.ended.then((reason) => this.close(reason));
  }

  /** Lifts the read limits. From now on this side sends keep-alives, and allows `seconds` of silence. */
  trust(seconds: number): void {
    this.#isTrusted = true;
    this.#timeout = seconds;
    this.#waited = 0;
  }

  send(message: Out): void {
    this.#write(toJson(message));
  }

  /** Resolves when the stream can take more. */
  drained(): Promise<void> {
    const { output } = this.#streams;
    if (this.#isEnded || !output.writableNeedDrain) return Promise.resolve();
    return Promise.race([new Promise<void>((resolve) => output.once("drain", resolve)), this.ended.then(() => {})]);
  }

  /** Gives nothing once the stream has ended. One call at a time. */
  async next(): Promise<In | undefined> {
    while (this.#unread.length === 0 && !this.#isEnded) await new Promise<void>((resolve) => this.#wake = resolve);
    return this.#unread.shift();
  }

  /** Sends no more. The other side gets a while to read what was sent and to hang up. */
  async finish(): Promise<void> {
    this.#isTrusted = false;
    this.#timeout = HANG_UP_SECONDS;
    this.#waited = 0;
    if (!this.#isEnded) this.#streams.output.end();
    await this.ended;
  }

  close(reason: string): void {
    if (this.#isEnded) return;
    this.#isEnded = true;
    clearInterval(this.#clock);
    this.#streams.destroy();
    this.#end.resolve(reason + this.#otherText);
    this.#wake?.();
  }

  #write(text: string): void {
    if (!this.#isEnded) this.#streams.output.write(`${MARK}${text}\n`);
  }

  #tick(): void {
    if (this.#isTrusted) this.#write("");
    if (++this.#waited >= this.#timeout) this.close(`it did not answer for ${this.#timeout}s`);
  }

  #read(line: string): void {
    // A banner need not end its last line.
    const start = line.indexOf(MARK);
    if (start < 0) {
      if (line.trim()) this.#otherText = `${this.#otherText}\n  ${line.trimEnd()}`.slice(-KEPT_OTHER_TEXT);
      return;
    }
    this.#otherText = "";
    const text = line.slice(start + MARK.length);
    if (this.#isEnded || !text.trim()) return;
    const message = parseRecord(text);
    if (!message) return this.close("something else wrote into the middle of a message");
    this.#unread.push(message as In);
    this.#wake?.();
  }
}
