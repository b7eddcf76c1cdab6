/** The end of the terminal report: what was kept for it during the run, and last the totals. */

import { fit, plainLine, printable, widthOf } from "../../base/printable.ts";
import {
  ExitCode,
  isFailing,
  type ItemResult,
  type Outcome,
  type Summary,
  titleOf,
  type Warning,
} from "../../model/events.ts";
import { type ExtraCounts, headline, OUTCOMES, RUN_ID, totals, verdict } from "../outcomes.ts";
import type { View } from "./view.ts";

/** What each letter of `-r` lists. `F` and `S` are old spellings that pytest still takes. */
const LISTED: Record<string, Outcome[] | undefined> = {
  f: ["flaky", "failed"],
  F: ["flaky", "failed"],
  E: ["error"],
  s: ["skipped"],
  S: ["skipped"],
  x: ["xfailed"],
  X: ["xpassed"],
  p: ["passed"],
  a: ["updated", "skipped", "xfailed", "xpassed", "flaky", "error", "failed"],
  A: ["passed", "updated", "skipped", "xfailed", "xpassed", "flaky", "error", "failed"],
};

/** A message keeps this many columns, even where the id has filled the line. */
const LEAST_MESSAGE = 50;

export class Closing {
  readonly extraCounts: ExtraCounts = { focused: 0, runErrors: 0 };
  readonly #view: View;
  readonly #listed: Map<Outcome, string[]>;
  readonly #showsPasses: boolean;
  readonly #warnings = new Set<string>();
  readonly #timed: { id: string; duration: number }[] = [];
  #selected?: number;
  #passes = "";
  #texts = "";
  #explained = false;
  #ran = false;

  constructor(view: View) {
    const letters = view.settings.summaryLetters.split("N").at(-1)!;
    this.#view = view;
    this.#listed = new Map([...letters].flatMap((letter) => LISTED[letter] ?? []).map((outcome) => [outcome, []]));
    this.#showsPasses = /[PA]/.test(letters);
  }

  collected({ selected, focused }: { selected: number; focused: number }): void {
    this.#selected = selected;
    this.extraCounts.focused = focused;
  }

  item(result: ItemResult, isStreamed = false): void {
    const view = this.#view;
    const { id, outcome, duration } = result;
    this.#ran ||= (isStreamed || this.#selected !== undefined) && id !== RUN_ID;
    this.#explained ||= isFailing(outcome);
    this.#listed.get(outcome)?.push(this.#line(result));
    if (id === RUN_ID) this.extraCounts.runErrors++;
    else if (view.settings.durations !== undefined) this.#timed.push({ id: titleOf(result), duration });
    if (this.#showsPasses && outcome === "passed" && (result.stdout || result.stderr)) {
      this.#passes += `\n${view.style.green(view.heading("_", view.id(titleOf(result))))}\n${view.captured(result)}`;
    }
  }

  warning({ message, file, line }: Warning): void {
    const { style } = this.#view;
    const place = file ? `${this.#view.id(file)}${line ? `:${line}` : ""}: ` : "";
    const text = printable(message).trimEnd().replaceAll("\n", "\n  ");
    this.#warnings.add(`${style.yellow("warning:")} ${place}${text}\n`);
  }

  text(text: string): void {
    this.#texts += text.endsWith("\n") ? text : `${text}\n`;
  }

  /** Each part follows an empty line. */
  render(summary: Summary): string {
    const { style, settings, shared } = this.#view;
    // The mistake has been named on standard error, and should stay the last word.
    if (summary.exitCode === ExitCode.usage && this.#selected === undefined && !this.#explained) return "";
    const reason = summary.stopped ?? verdict(summary, this.#explained);
    // A list of ids is for other programs to read.
    const onlyIds = this.extraCounts.listed && settings.verbosity < 0 && summary.exitCode === ExitCode.ok;
    const parts = [this.#passes.slice(1), this.#durations(), [...this.#warnings].join(""), this.#texts];
    const short = [...this.#listed.values()].flat().join("") + (reason ? `${style.red(plainLine(reason))}\n` : "");
    const before = [...parts, short].filter(Boolean).map((part) => `\n${part}`).join("");
    if (onlyIds) return before;
    // Items that neither ran nor were kept from running, as with `--fixtures`, were only looked at.
    if (this.#selected && summary.notRun === 0 && !this.#ran) this.extraCounts.listed = this.#selected;
    const apart = !short && (before || shared || settings.verbosity > 0 || this.extraCounts.listed);
    return `${before}${apart ? "\n" : ""}${totals(summary, this.extraCounts, style)}\n`;
  }

  #line(result: ItemResult): string {
    const { style, settings, screen, isTerminal } = this.#view;
    const { word, color } = OUTCOMES[result.outcome];
    const id = this.#view.id(titleOf(result));
    let message = plainLine(headline(result));
    if (isTerminal && settings.verbosity < 2) {
      const room = screen.width - widthOf(`${word} ${id} - `);
      const shownAbove = isFailing(result.outcome) && settings.traceback !== "no";
      if (shownAbove) message = fit(message, room < LEAST_MESSAGE / 2 ? LEAST_MESSAGE : room);
    }
    return `${style[color](word)} ${id}${message && ` - ${message}`}\n`;
  }

  #durations(): string {
    const { settings: { durations }, style } = this.#view;
    const slowest = this.#timed.sort((a, b) => b.duration - a.duration).slice(0, durations || undefined);
    if (slowest.length === 0) return "";
    const digits = slowest[0].duration.toFixed(3).length;
    const lines = slowest.map(({ id, duration }) => `${duration.toFixed(3).padStart(digits)}s ${this.#view.id(id)}\n`);
    const what = slowest.length === 1 ? "duration" : `${slowest.length} durations`;
    return `${style.bold(`slowest ${what}:`)}\n${lines.join("")}`;
  }
}
