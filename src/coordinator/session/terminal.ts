/** The runner's own standard output and error. */

import { fstatSync } from "node:fs";
import { unlessThrows } from "../../base/errors.ts";
import { writeFully } from "../../base/files.ts";
import type { Output } from "../../report/mod.ts";

export class Terminal implements Output {
  readonly isTerminal = isTerminal(1);
  readonly env: Output["env"] = process.env;
  /** Called once if standard output cannot be written: its reader has gone, or the disk is full. */
  onBroken: (error: unknown) => void = () => {};
  /** Taken now, since under `-n 0` capture replaces it. It costs milliseconds, so a pipe does without. */
  readonly #stream = this.isTerminal ? process.stdout : undefined;
  isBroken = false;

  columns = (): number => this.#stream?.columns || Number(this.env.COLUMNS) || 80;

  write = (text: string): void => {
    if (this.isBroken) return;
    try {
      writeFully(1, text);
    } catch (error) {
      this.isBroken = true;
      this.onBroken(error);
    }
  };
}

export function complain(text: string): void {
  try {
    writeFully(2, `runner: ${text}\n`);
  } catch { /* The exit status still tells. */ }
}

function isTerminal(descriptor: number): boolean {
  const isDevice = unlessThrows(() => fstatSync(descriptor).isCharacterDevice()) === true;
  return isDevice && process.getBuiltinModule("node:tty").isatty(descriptor);
}
