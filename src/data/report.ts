/** The report of a mismatch, whose `Actual:` block can be pasted into the case. */

import { ReportedError } from "../base/errors.ts";
import type { Style } from "../base/style.ts";
import { count } from "../base/text.ts";
import { diffWords } from "../values/diff/sequences.ts";
import { type Difference, differenceOf, firstChange } from "./difference.ts";
import { exactRowsOf } from "./exact/rows.ts";
import { type Observation, outfileOf, type Plan } from "./expectation.ts";
import { notesOn } from "./notes.ts";
import { headerText, textsOf } from "./parse.ts";
import { escapeLine, VERBATIM } from "./syntax.ts";
import { quoteLine, showExactLine, visible } from "./visible.ts";

/** Equal lines that stay on each side of a fold. */
const CONTEXT = 3;
/** Beyond these, words are not compared: nobody reads that far. */
const MAX_WORD_DIFFS = 200;
const MAX_WORD_DIFF_LENGTH = 2000;

/** Reports the first step that is not as expected. `remark` is one more line to say, such as why no update is made. */
export function mismatchError(plan: Plan, observations: Observation[], remark?: string): ReportedError {
  const { file, line } = plan.source;
  const missed = observations.filter(({ met }) => !met);
  const { step } = missed[0].expectation;
  // A suite may check one step twice, but one block has room for each subject once.
  const differences = missed.filter(({ expectation }) => expectation.step === step)
    .filter(({ expectation }, i, all) => all.findIndex((o) => o.expectation.subject === expectation.subject) === i)
    .map(differenceOf);
  return new ReportedError(differences.map(summaryOf).join("; "), { file: file.path, line }, (style, full) => {
    const painted = differences.map((difference) => paint(difference, style));
    return [
      style.bold(`data: ${file.name}:${line}`),
      ...commandLine(differences[0].observation),
      ...notesOn(plan, differences).concat(remark ?? []).map(style.yellow),
      style.bold("Expected:"),
      ...differences.flatMap((difference, i) => expectedBlock(difference, painted[i].expected, style, full)),
      style.bold("Actual:"),
      ...differences.flatMap((difference, i) =>
        difference.observation.actual ? headed(difference, painted[i].actual) : []
      ),
    ];
  });
}

function summaryOf(difference: Difference): string {
  const { observation, expected, actual } = difference;
  const { subject, section, exact } = observation.expectation;
  if (observation.actual === undefined) return `the command left no file "${outfileOf(section!).path}"`;
  if (subject === "exit") return `expected ${expected[0]}, got ${actual[0]}`;
  const quote = (line: string) => quoteLine(line, exact);
  const [want, got] = firstChange(difference);
  if (want === undefined) {
    return got === undefined ? `[${subject}] differs` : `[${subject}] does not expect ${quote(got)}`;
  }
  return `[${subject}] expects ${quote(want)}, ${got === undefined ? "which is missing" : `got ${quote(got)}`}`;
}

function commandLine({ command, expectation }: Observation): string[] {
  if (command === undefined) return [];
  const [first, ...rest] = textsOf(command);
  const step = expectation.step > 1 ? `step ${expectation.step}, ` : "";
  return [`cmd: ${visible(first ?? "")}${rest.length > 0 ? " ..." : ""} (${step}line ${command.line})`];
}

/** Both sides in colour, the actual one escaped. */
function paint({ observation, expected, actual, stretches, metInline }: Difference, style: Style) {
  const { subject, wildcards, exact } = observation.expectation;
  const escape = (line: string) => subject === "exit" ? line : escapeLine(line, wildcards);
  const escaped = exact ? exactRowsOf(actual, wildcards) : actual.map(escape);
  const shown = exact ? expected.map(showExactLine) : expected;
  if (metInline > 0 && escaped.at(-1) === "") escaped[escaped.length - 1] = VERBATIM;
  if (style.red("x") === "x") return { expected: shown, actual: escaped };

  const sides = { expected: shown.map(visible), actual: escaped.map(visible) };
  let wordDiffs = 0;
  for (const stretch of stretches) {
    if (stretch.type === "kept") continue;
    stretch.removed.forEach((e, i) => {
      const a = stretch.added[i];
      if (a === undefined || sides.expected[e].length + sides.actual[a].length > MAX_WORD_DIFF_LENGTH) return;
      if (wordDiffs++ >= MAX_WORD_DIFFS) return;
      const edits = diffWords(sides.expected[e], sides.actual[a]);
      // Where nothing is shared, marking every word says no more than the colour does.
      if (!edits.some(({ type, value }) => type === "common" && value.trim())) return;
      const side = (other: string) =>
        edits.map(({ type, value }) => type === other ? "" : type === "common" ? value : style.inverse(value)).join("");
      [sides.expected[e], sides.actual[a]] = [side("added"), side("removed")];
    });
    for (const e of stretch.removed) sides.expected[e] = style.red(sides.expected[e]);
    for (const a of stretch.added) sides.actual[a] = style.green(sides.actual[a]);
  }
  return sides;
}

function expectedBlock(difference: Difference, lines: string[], style: Style, full: boolean): string[] {
  const block: string[] = [];
  let equal: string[] = [];
  const flush = (head: number, tail: number) => {
    const folded = equal.length - head - tail;
    if (!full && folded > 1) equal.splice(head, folded, style.dim(`(${folded} equal lines)`));
    for (const line of equal) block.push(line);
    equal = [];
  };
  for (const stretch of difference.stretches) {
    if (stretch.type === "kept") {
      equal.push(lines[stretch.expected]);
      continue;
    }
    flush(block.length > 0 ? CONTEXT : 0, CONTEXT);
    for (const e of stretch.removed) block.push(`${lines[e]} ${style.dim("(diff)")}`);
    if (stretch.removed.length > 0) continue;
    const more = `(${count(stretch.added.length, "more line")} in Actual)`;
    block.push(style.dim(lines.length === 0 ? "(nothing)" : more));
  }
  flush(CONTEXT, 0);
  return headed(difference, block).map((line) => line && `  ${line}`);
}

/** Plain `[out]` goes without its header, so that the block can be pasted under one. */
function headed({ observation: { expectation: { subject, section } } }: Difference, lines: string[]): string[] {
  if (subject === "out" || subject === "exit") return lines;
  return [section ? headerText(section) : `[${subject}]`].concat(lines);
}
