/** The ways to show that items end: a live line, rows of marks, or a line for each. */

import { now } from "../../base/originals.ts";
import { fit, oneLine, plainLine, widthOf } from "../../base/printable.ts";
import { isFailing, type ItemResult, type Summary, titleOf } from "../../model/events.ts";
import { countParts, headline, OUTCOMES } from "../outcomes.ts";
import type { View } from "./view.ts";

const MARKS_IN_ROW = 72;

/** Puts an item's line where it ran: after its last setup, and as deep as a fixture of function scope. */
function withTrace(own: string, trace: string[]): string {
  const at = trace.findLastIndex((line) => line.trimStart().startsWith("SETUP")) + 1;
  return trace.map(plainLine).toSpliced(at, 0, `        ${own}`).join("\n");
}

export class Progress {
  readonly #view: View;
  readonly #form: "lines" | "marks" | "none";
  readonly #isLive: boolean;
  readonly #started = now();
  readonly #counts: Summary["counts"] = {};
  #selected?: number;
  /** While files are streamed, the number of items is not known, and the share of the files stands for it. */
  #share?: number;
  #running: string[] = [];
  #done = 0;
  #inRow = 0;

  constructor(view: View, canRedraw: boolean) {
    const { verbosity, setupShow } = view.settings;
    const wanted = !view.shared && verbosity > -2;
    this.#view = view;
    this.#isLive = wanted && canRedraw;
    this.#form = verbosity > 0 || setupShow ? "lines" : wanted && !canRedraw ? "marks" : "none";
  }

  start(): void {
    if (this.#isLive) this.#view.screen.setStatus(() => this.#status());
  }

  collected(selected: number): void {
    this.#selected = selected;
    this.#share = undefined;
  }

  item(result: ItemResult, share?: number): void {
    const { screen, style } = this.#view;
    const { outcome } = result;
    this.#counts[outcome] = (this.#counts[outcome] ?? 0) + 1;
    // A file that could not be collected is not one of the selected items.
    if (this.#selected === undefined && share === undefined) return;
    this.#share = share;
    this.#done++;
    if (this.#form === "lines") screen.note(this.#lines(result));
    else if (this.#form === "marks") {
      screen.mark(style[OUTCOMES[outcome].color](OUTCOMES[outcome].letter));
      if (++this.#inRow === MARKS_IN_ROW) this.endRow();
    } else if (this.#isLive) screen.mark("");
  }

  running(ids: string[]): void {
    this.#running = ids;
  }

  /** Call before printing anything else. */
  endRow(): void {
    if (this.#inRow) this.#view.screen.mark(`${" ".repeat(MARKS_IN_ROW - this.#inRow)} ${this.#percent()}\n`);
    this.#inRow = 0;
  }

  finish(): void {
    this.#view.screen.setStatus(undefined);
    this.endRow();
  }

  #percent(): string {
    const share = this.#share === undefined ? 100 * this.#done / (this.#selected || 1) : 100 * this.#share;
    const percent = Math.min(Math.floor(share), 100);
    return `[${String(percent).padStart(3)}%]`;
  }

  #status(): string {
    const { screen, style } = this.#view;
    const total = this.#selected === undefined ? "" : `/${this.#selected}`;
    const position = total || this.#done > 0 ? `${this.#percent()} ${this.#done}${total}` : "collecting";
    const counts = countParts(this.#counts).map(([text]) => text).join(", ");
    const start = [position, counts, `${Math.floor((now() - this.#started) / 1000)}s`].filter(Boolean).join("  ");
    const line = [start, this.#namesWithin(screen.width - start.length - 3)].filter(Boolean).join("  ");
    // A line that wraps could not be erased.
    return style[this.#counts.failed || this.#counts.error ? "red" : "green"](fit(line, screen.width - 1));
  }

  /** The running items: by their ids if those fit, and else without their files. */
  #namesWithin(width: number): string {
    const ids = this.#running.map((id) => this.#view.id(id));
    const whole = ids.join(", ");
    return widthOf(whole) <= width ? whole : ids.map((id) => id.split("::").at(-1)).join(", ");
  }

  #lines(result: ItemResult): string {
    const { style, settings } = this.#view;
    const { word, color } = OUTCOMES[result.outcome];
    const reason = isFailing(result.outcome) ? "" : headline(result);
    const own = `${this.#view.id(titleOf(result))} ${style[color](word)}${reason && ` (${plainLine(reason)})`}`;
    let text = `${settings.setupShow ? withTrace(own, result.trace ?? []) : own}\n`;
    for (const { label, outcome } of settings.verbosity > 0 && result.steps || []) {
      text += `  ${oneLine(label)} ${style[OUTCOMES[outcome].color](OUTCOMES[outcome].word)}\n`;
    }
    return text;
  }
}
