/** What a case expects of one output, put together from its sections and its inline expectations. */

import type { MaybePromise } from "../base/maybe_async.ts";
import { didYouMean } from "../base/text.ts";
import { exactLinesOf } from "./exact/rows.ts";
import { findInline, outputOf } from "./inline.ts";
import { headerText, type Section } from "./parse.ts";
import { type CaseSource, type DataFile, faultAt, withPlainEnds } from "./source.ts";
import { exactPatternOf, matchesAll, type Pattern, patternOf } from "./wildcards.ts";

/** A section that may hold inline expectations, and what output calls it. */
export interface Input {
  name: string;
  section: Section;
}

export interface Expectation {
  step: number;
  /** What stands in the brackets of a plain section for it: `out2`, `err`, `outfile a.txt`; for a status, `exit`. */
  subject: string;
  /** The section in force. */
  section?: Section;
  /** The section after which a missing one belongs. */
  after?: Section;
  inputs: readonly Input[];
  /** What the inputs expect. These lines follow those of the section. */
  inline: string[];
  /** All the expected lines. */
  lines: string[];
  /** The same, for matching. */
  patterns: readonly Pattern[];
  wildcards: boolean;
  /** Every byte counts, and the lines of both sides keep their `\n`. */
  exact: boolean;
}

/** A case that has been read and found sound. */
export interface Plan {
  source: CaseSource;
  sections: Section[];
  /** Sections that say nothing in this run: their condition is false, or a later one wins. */
  overruled: Section[];
  expectations(step: number): Expectation[];
}

/** One output, and whether it was as expected. */
export interface Observation {
  expectation: Expectation;
  /** Absent for an output file that does not exist. */
  actual?: string[];
  met: boolean;
  /** The section of the command that made it. */
  command?: Section;
}

export type When = (condition: string) => boolean | undefined;

const PATTERN_WORD = /^pattern(?:[\s,]+|$)|[\s,]pattern$/;

/** Whether the conditions of a section hold. `when` gives nothing for one that it does not know. */
function holds(file: DataFile, section: Section, when?: When): boolean {
  if (section.arg === undefined) return true;
  const conditions = section.arg.replace(PATTERN_WORD, "").split(",").map((text) => text.trim()).filter(Boolean);
  return conditions.map((condition) => {
    if (condition === "posix") return process.platform !== "win32";
    if (condition === "windows") return process.platform === "win32";
    const verdict = when?.(condition);
    if (verdict !== undefined) return verdict;
    const advice = didYouMean(condition, ["pattern", "posix", "windows"]) ||
      `; "posix" and "windows" are built in, and a suite's when() may decide others`;
    throw faultAt(file, section.line, `has the unknown condition "${condition}" in ${headerText(section)}${advice}`);
  }).every(Boolean);
}

/** The last of some rival sections whose conditions hold. The others are added to `overruled`. */
export function inForce(
  file: DataFile,
  candidates: Section[],
  overruled: Section[],
  when?: When,
): Section | undefined {
  let winner: Section | undefined;
  for (const section of candidates) if (holds(file, section, when)) winner = section;
  for (const section of candidates) if (section !== winner) overruled.push(section);
  return winner;
}

export function inlineLinesOf(inputs: readonly Input[]): string[] {
  const lines: string[] = [];
  for (const { name, section } of inputs) {
    if (section.exact) continue;
    for (let index = 0; index < section.lines.length; index++) {
      const { text, verbatim } = section.lines[index];
      if (verbatim || !text.includes(":")) continue;
      for (const message of findInline(text)) lines.push(outputOf(name, index + 1, message));
    }
  }
  return lines;
}

/** What the argument of `[outfile PATH]` or `[outfile PATH pattern]` says. */
export function outfileOf({ arg }: Section): { path: string | undefined; wildcards: boolean } {
  const path = arg?.replace(/^pattern\s+|,?\s+pattern$/, "");
  return { path, wildcards: path !== arg };
}

function takesWildcards(section: Section | undefined): boolean {
  if (section?.arg === undefined) return false;
  return section.id === "outfile" ? outfileOf(section).wildcards : PATTERN_WORD.test(section.arg);
}

export function expectationOf(
  { step, subject, section, after, inputs = [], exact = false }:
    & Pick<Expectation, "step" | "subject" | "section" | "after">
    & { inputs?: readonly Input[]; exact?: boolean },
): Expectation {
  const written = section?.lines ?? [];
  const inline = inlineLinesOf(inputs);
  const lines: string[] = [];
  for (const { text, verbatim } of written) lines.push(verbatim ? text.trimEnd() : text);
  for (const line of inline) lines.push(line);
  withoutBlankEnd(lines);
  const wildcards = takesWildcards(section);
  const patterns = !wildcards ? lines : lines.map((text, i) => {
    if (exact) return exactPatternOf(text, written[i].literal!);
    return written[i]?.verbatim === false ? patternOf(text) : text;
  });
  return { step, subject, section, after, inputs, inline, lines, patterns, wildcards, exact };
}

export function observe(expectation: Expectation, actual: string[] | undefined, command?: Section): Observation {
  const { wildcards, patterns, lines } = expectation;
  const met = actual !== undefined && (wildcards ? matchesAll(patterns, actual) : areEqual(lines, actual));
  return { expectation, actual, met, command };
}

function areEqual(expected: string[], actual: string[]): boolean {
  if (expected.length !== actual.length) return false;
  for (let i = 0; i < actual.length; i++) if (expected[i] !== actual[i]) return false;
  return true;
}

export function allMet(observations: Observation[]): boolean {
  return observations.every(({ met }) => met);
}

/** Output as it is compared: in lines, which lose trailing spaces and trailing blank lines unless the file is `exact`. */
export function linesOfOutput(output: string | readonly string[], exact = false): string[] {
  if (exact) return exactLinesOf(typeof output === "string" ? output : output.map((line) => `${line}\n`).join(""));
  const text = typeof output === "string" ? output : output.map((line) => line.replace(/\r?\n$|\r$/, "")).join("\n");
  const lines = withPlainEnds(text.toWellFormed()).split("\n");
  for (let i = 0; i < lines.length; i++) lines[i] = lines[i].trimEnd();
  return withoutBlankEnd(lines);
}

function withoutBlankEnd(lines: string[]): string[] {
  while (lines.length > 0 && lines[lines.length - 1] === "") lines.pop();
  return lines;
}

export function unknownSection(file: DataFile, section: Section, known: readonly string[], more = ""): Error {
  const [, word, step] = /^(.*?)(\d*)$/.exec(section.id)!;
  const escape = `it is content, write "\\${headerText(section)}"${more}`;
  if (section.id === "exact" || (file.hasCommands && (section.id === "setup" || section.id === "redact"))) {
    return faultAt(file, section.line, `has [${section.id}] inside a case; move it above the first case. If ${escape}`);
  }
  const guess = didYouMean(section.id, known.map((name) => name === word ? name : name + step));
  return faultAt(file, section.line, `starts the unknown section "${section.id}"${guess || "."} If ${escape}`);
}

/** The step whose output a section holds: 1 for `out` and `out1`. */
export function stepOf({ id }: Section): number | undefined {
  return id === "out" ? 1 : id[0] === "o" && /^out[1-9]\d*$/.test(id) ? Number(id.slice(3)) : undefined;
}

/** What differs between a suite's cases and command cases. */
export interface Driver<P extends Plan> {
  plan(source: CaseSource): P;
  /** Runs the case. It stops at the first step that is not as expected, unless it is to be `thorough`. */
  run(plan: P, thorough: boolean): MaybePromise<Observation[]>;
  /** Why what was observed must not be written into the case, if it must not. */
  refusal?(observations: Observation[]): string | undefined;
}
