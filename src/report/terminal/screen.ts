/** Standard output, shared by whole blocks of text, a row of marks that grows, and a status line that is redrawn. */

import type { RunEvent } from "../../model/events.ts";
import { Batch } from "../batch.ts";

export interface Output {
  /** Synchronous. */
  write(text: string): void;
  isTerminal: boolean;
  /** Whether a write has failed, if `write` does not throw then. */
  isBroken?: boolean;
  columns(): number;
  env: Record<string, string | undefined>;
}

/** A CI service that takes commands from the output. */
export interface Service {
  /** Keeps it from obeying anything in these whole lines. */
  quote(lines: string): string;
  /** The commands that tell it of a failure or a warning. */
  annotate(event: RunEvent): string;
}

const ERASE_LINE = "\r\x1b[K";

export class Screen {
  readonly #output: Output;
  readonly #batch = new Batch((text) => this.#draw(text));
  readonly #shared: boolean;
  readonly #service?: Service;
  #status?: () => string;
  #drawn = "";
  #inRow = false;
  #atGap = true;

  /** `shared` says that tests or prompts write to it too, so nothing may be held back. */
  constructor(output: Output, shared: boolean, service?: Service) {
    this.#service = service;
    this.#output = output;
    this.#shared = shared;
  }

  get width(): number {
    return this.#output.columns() || 80;
  }

  /** Keeps a line below everything else, or takes it away with the next write. It must be narrower than the screen. */
  setStatus(status: (() => string) | undefined): void {
    this.#status = status;
    if (status) this.#batch.flushSoon();
  }

  /** Adds to the row of marks. With no text, only lets the status line catch up. */
  mark(text: string): void {
    if (text) [this.#inRow, this.#atGap] = [!text.endsWith("\n"), false];
    this.#batch.add(text);
  }

  /** Whole lines that can wait for a moment. */
  note(text: string): void {
    if (this.#shared) this.print(text);
    else this.#batch.add(this.#lines(text));
  }

  /** Whole lines, at once and in one write. An empty line at their start is dropped if there is one already. */
  print(text: string, about?: RunEvent): void {
    this.#batch.flush(this.#lines(text, about && this.#service?.annotate(about)));
  }

  #lines(text: string, commands = ""): string {
    if (!text && !commands) return "";
    const start = this.#inRow ? "\n" : "";
    const lines = this.#atGap && !this.#shared && text[0] === "\n" ? text.slice(1) : text;
    this.#inRow = false;
    if (lines) this.#atGap = lines.endsWith("\n\n");
    return start + (this.#service?.quote(lines) ?? lines) + commands;
  }

  #draw(text: string): void {
    const status = this.#status?.() ?? "";
    if (text || status !== this.#drawn) {
      // The cursor is left at the margin, so that whatever else may be printed writes over the status.
      this.#output.write((this.#drawn && ERASE_LINE) + text + (status && `${status}\r`));
      this.#drawn = status;
    }
    if (this.#status) this.#batch.flushSoon();
  }
}
