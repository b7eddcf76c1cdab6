/** Collects the lines of one diff, and decides how much of it is shown. */

import { count } from "../base/text.ts";
import type { DetailLine } from "../model/failure.ts";
import { diffWords } from "./diff.ts";
import type { Limits } from "./layout.ts";

export class DiffSheet {
  readonly lines: DetailLine[] = [];
  /** Whether anything was left out that `-vv` would show. */
  folded = false;
  /** For one value that only one side has. */
  readonly limits: Limits;
  #capacity: number;

  /** With `full`, nothing is folded, though the size still has a bound. */
  constructor(readonly full: boolean) {
    this.limits = full ? { lines: 10_000, characters: 100_000 } : { lines: 8, characters: 140 };
    this.#capacity = full ? 20_000 : 30;
  }

  /** Whether there is no room left. Says so on the sheet, once. */
  isFilled(): boolean {
    if (this.lines.length < this.#capacity) return false;
    if (this.lines.at(-1)!.text !== "... the rest is left out") this.fold("", "the rest is left out");
    return true;
  }

  add(type: DetailLine["type"], text: string): void {
    this.lines.push({ type, text });
  }

  fold(indent: string, what: string): void {
    this.add("note", `${indent}... ${what}`);
    this.folded = true;
  }

  /** A run of equal things, of which `keep` are shown at its start and at its end. */
  addEqualRun(size: number, keep: [number, number], noun: string, indent: string, show: (i: number) => void): void {
    const hidden = size - keep[0] - keep[1];
    // Under `-vv` too, a run must leave room for the difference after it.
    const folds = hidden > (this.full ? this.#capacity / 2 : 1);
    for (let i = 0; i < size; i++) {
      if (folds && i === keep[0]) {
        this.fold(indent, count(hidden, `equal ${noun}`).replace(/ys$/, "ies"));
        i += hidden - 1;
      } else show(i);
    }
  }

  /** A run of lines that only one side has. */
  addChangedRun(lines: DetailLine[], indent: string): void {
    const shown = lines.length <= this.limits.lines + 4 ? lines : lines.slice(0, this.limits.lines);
    for (const line of shown) this.lines.push(line);
    if (shown !== lines) this.fold(indent, `${count(lines.length - shown.length, "more line")} of this side`);
  }
}

/** A line and its counterpart, with the words that differ marked if the rest has enough in common. */
export function contrastLines(expected: string, actual: string): [DetailLine, DetailLine] {
  const pair: [DetailLine, DetailLine] = [{ type: "removed", text: expected }, { type: "added", text: actual }];
  const edits = diffWords(expected, actual);
  const shared = edits.reduce((sum, edit) => sum + (edit.type === "common" ? edit.value.trim().length : 0), 0);
  if (shared * 3 < Math.min(expected.trim().length, actual.trim().length)) return pair;
  for (const line of pair) {
    let at = 0;
    for (const { type, value } of edits) {
      if (type === line.type) (line.marks ??= []).push([at, at + value.length]);
      if (type === line.type || type === "common") at += value.length;
    }
  }
  return pair;
}
