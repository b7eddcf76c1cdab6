/** The report of a mismatch, whose `Actual:` block can be pasted into the case. */

import { ReportedError } from "../base/errors.ts";
import type { Style } from "../base/style.ts";
import { count } from "../base/text.ts";
import { diffWords } from "../values/diff/sequences.ts";
import { align, type Stretch } from "./align.ts";
import type { Observation, Plan } from "./expectation.ts";
import { headerText } from "./parse.ts";
import { escapeLine, EXACT, headerOf, isComment } from "./syntax.ts";

/** Equal lines that stay on each side of a fold. */
const CONTEXT = 3;
/** Beyond these, words are not compared: nobody reads that far. */
const MAX_WORD_DIFFS = 200;
const MAX_WORD_DIFF_LENGTH = 2000;
const MAX_ROW_NOTES = 3;

/** An output that is not as expected, lined up with what was. */
interface Difference {
  observation: Observation;
  expected: string[];
  actual: string[];
  stretches: Stretch[];
  /** Inline expectations that were met. They are left out of both sides, so that the rest can be pasted. */
  metInline: number;
}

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

function differenceOf(observation: Observation): Difference {
  const { lines, patterns, inline } = observation.expectation;
  const all = observation.actual ?? [];
  const met = inline.every((line, i) => line === all[all.length - inline.length + i]) ? inline.length : 0;
  const actual = all.slice(0, all.length - met);
  const stretches = align(patterns.slice(0, lines.length - met), actual);
  return { observation, expected: lines.slice(0, lines.length - met), actual, stretches, metInline: met };
}

/** The first expected line that is not met, and the line of output in its place. */
function firstChange({ expected, actual, stretches }: Difference): [string | undefined, string | undefined] {
  const first = stretches.find((stretch) => stretch.type === "changed");
  return [first && expected[first.removed[0]], first && actual[first.added[0]]];
}

/** Control characters as their pictures, so that they cannot act on the terminal. */
function visible(line: string): string {
  // deno-lint-ignore no-control-regex
  return line.replace(/[\x00-\x08\x0b-\x1f]/g, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0)));
}

function summaryOf(difference: Difference): string {
  const { observation, expected, actual } = difference;
  const { subject, section } = observation.expectation;
  if (observation.actual === undefined) return `the command left no file "${section?.arg}"`;
  if (subject === "exit") return `expected ${expected[0]}, got ${actual[0]}`;
  const quote = (line: string) => `"${visible(line.length > 100 ? line.slice(0, 100).toWellFormed() + "…" : line)}"`;
  const [want, got] = firstChange(difference);
  if (want === undefined) {
    return got === undefined ? `[${subject}] differs` : `[${subject}] does not expect ${quote(got)}`;
  }
  return `[${subject}] expects ${quote(want)}, ${got === undefined ? "which is missing" : `got ${quote(got)}`}`;
}

function commandLine({ command, expectation }: Observation): string[] {
  if (command === undefined) return [];
  const [first, ...rest] = command.lines;
  const step = expectation.step > 1 ? `step ${expectation.step}, ` : "";
  return [`cmd: ${visible(first?.text ?? "")}${rest.length > 0 ? " ..." : ""} (${step}line ${command.line})`];
}

/** Both sides in colour, the actual one escaped. */
function paint({ observation, expected, actual, stretches, metInline }: Difference, style: Style) {
  const { subject, wildcards } = observation.expectation;
  const escaped = subject === "exit" ? actual : actual.map((line) => escapeLine(line, wildcards));
  if (metInline > 0 && escaped.at(-1) === "") escaped[escaped.length - 1] = EXACT;
  if (style.red("x") === "x") return { expected, actual: escaped };

  const sides = { expected: expected.map(visible), actual: escaped.map(visible) };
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

/** Remarks on what the two blocks do not show. */
function notesOn({ source }: Plan, differences: Difference[]): string[] {
  const output = new Set(differences.flatMap(({ actual }) => actual.filter(isComment)));
  const onRows = source.rows.flatMap((row, index) => {
    const note = noteOnRow(row.trimEnd(), output);
    return note === undefined ? [] : [`Line ${source.line + index} ${note}`];
  });
  return differences.flatMap(notesOnOutput).concat(onRows.slice(0, MAX_ROW_NOTES));
}

function notesOnOutput(difference: Difference): string[] {
  const { observation: { actual, expectation }, metInline } = difference;
  const notes = [];
  if (actual === undefined) notes.push(`The command left no file "${expectation.section?.arg}".`);
  if (metInline > 0) {
    notes.push(`Not shown: ${count(metInline, "inline expectation")} that the output meets.`);
  } else if (expectation.inline.length > 0) {
    notes.push("Expected ends with the case's inline expectations; --update-data rewrites them in place.");
  }
  const [want, got] = firstChange(difference);
  if (want !== undefined && got !== undefined && want !== got && appearanceOf(want) === appearanceOf(got)) {
    const [a, b] = [[...want], [...got]];
    const at = [...a, undefined].findIndex((character, i) => character !== b[i]);
    notes.push(`The lines look alike, but column ${at + 1} is ${nameOf(b[at])} and not ${nameOf(a[at])}.`);
  }
  return notes;
}

/** `output` has the lines of output that look like comments. */
function noteOnRow(row: string, output: Set<string>): string | undefined {
  if (isComment(row)) {
    if (!output.has(row) && !/^--(?:\w|- \S)/.test(row)) return undefined;
    return `is a comment, because it starts with "--". As content it is written "--${visible(row)}".`;
  }
  if (/^\s/.test(row) && /^(?:out\d*|err|cmd|file|exit)$/.test(headerOf(row.trim())?.id ?? "")) {
    return "is content, because it is indented. A header starts at column 0.";
  }
  const space = /[\u00a0\u200b\ufeff]/.exec(row)?.[0];
  return space && `holds ${nameOf(space)}, which is not an ordinary space.`;
}

/** The same for two lines that a reader could not tell apart. */
function appearanceOf(line: string): string {
  // deno-lint-ignore no-control-regex
  return line.normalize().replace(/\x1b\[[\d;]*m|[\p{Cf}\0]/gu, "").replace(/\s+/g, " ");
}

function nameOf(character: string | undefined): string {
  return character ? `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}` : "the end";
}
