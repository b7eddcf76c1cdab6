/** Collects the lines of one diff, and decides how much of it is shown. */

import { count } from "../../base/text.ts";
import type { DetailLine } from "../../model/events.ts";
import type { Limits } from "../layout.ts";
import { diffWords } from "./sequences.ts";

/** With more, the start of a report would leave a terminal of 24 rows. */
const MAX_CHANGED = 14;

const SIDES = { removed: "missing", added: "unexpected" };

export class DiffLines {
  readonly lines: DetailLine[] = [];
  /** Whether anything was left out that `-vv` would show. */
  folded = false;
  /** Whether a difference has been turned away for want of room. */
  isClosed = false;
  /** For one value that only one side has. */
  readonly limits: Limits;
  #capacity: number;

  /** With `full`, nothing is folded, though the size still has a bound. */
  constructor(readonly full: boolean) {
    this.limits = full ? { lines: 10_000, characters: 100_000 } : { lines: 8, characters: 140 };
    this.#capacity = full ? 20_000 : 40;
  }

  /** Whether there is no room for another difference. If so, the diff says so and closes. */
  isFilled(): boolean {
    const changed = this.full ? [] : this.lines.filter(({ type }) => type === "removed" || type === "added");
    if (this.lines.length < this.#capacity && changed.length < MAX_CHANGED) return false;
    if (!this.isClosed) this.fold("", "more differences are left out");
    return this.isClosed = true;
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

  /** A run of children that only one side has. It is cut short so that the other side's get their turn. */
  addOneSidedRun(size: number, type: "removed" | "added", indent: string, show: (i: number) => void): void {
    const shown = this.full || size <= 7 ? size : 5;
    for (let i = 0; i < shown && !this.isFilled(); i++) show(i);
    if (shown < size && !this.isFilled()) this.fold(indent, `${size - shown} more ${SIDES[type]}`);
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
