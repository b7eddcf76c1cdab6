/** The keys of watch mode, read from the terminal as they are pressed. */

import { isatty } from "node:tty";

export const CTRL_C = "\x03";
export const CTRL_D = "\x04";
const ESCAPE = "\x1b";
/** One key: an escape sequence, such as that of an arrow, or a character. */
// deno-lint-ignore no-control-regex
const KEY = /\x1b(?:\[[\d;]*[A-Za-z~]|O[A-Z])|[^]/gu;

export class Keyboard {
  readonly #pressed: string[] = [];
  #wake = (): void => {};
  readonly #onData = (text: string) => this.#press(text.match(KEY) ?? []);
  readonly #onEnd = () => this.#press([CTRL_D]);

  /** Nothing unless both input and output are a terminal. */
  static open(): Keyboard | undefined {
    return isatty(0) && isatty(1) ? new Keyboard() : undefined;
  }

  listen(): void {
    this.release();
    process.stdin.setRawMode(true).setEncoding("utf8").on("data", this.#onData).on("end", this.#onEnd).resume();
  }

  /** Leaves the terminal as it was, for the shell or for a round that reads from it. */
  release(): void {
    process.stdin.off("data", this.#onData).off("end", this.#onEnd).pause().setRawMode(false);
  }

  /** Resolves when there is a key to take. */
  pressed(): Promise<void> {
    return this.#pressed.length > 0 ? Promise.resolve() : new Promise((resolve) => this.#wake = resolve);
  }

  take(): string | undefined {
    return this.#pressed.shift();
  }

  /** Reads a line after a prompt. Nothing if Escape or Ctrl-C cancels it. */
  async readLine(prompt: string, write: (text: string) => void): Promise<string | undefined> {
    let typed: string[] = [];
    for (;;) {
      write(`\r\x1b[K${prompt}${typed.join("")}`);
      await this.pressed();
      const key = this.take()!;
      if (["\r", "\n", ESCAPE, CTRL_C, CTRL_D].includes(key)) {
        write("\r\x1b[K");
        return key === "\r" || key === "\n" ? typed.join("").trim() : undefined;
      }
      if (key === "\x7f" || key === "\b") typed.pop();
      else if (key === "\x15") typed = [];
      else if (!/\p{Cc}/u.test(key)) typed.push(key);
    }
  }

  #press(keys: string[]): void {
    this.#pressed.push(...keys);
    if (keys.length > 0) this.#wake();
  }
}
