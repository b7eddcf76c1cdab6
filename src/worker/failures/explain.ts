/** Words the message of an error and the lines under it: the values inside an assertion, a diff, hints. */

import { summarizeAssert } from "../../api/assert/recorder.ts";
import type { DetailLine } from "../../model/events.ts";
import { same } from "../../values/diff/align.ts";
import { diffValues } from "../../values/diff/mod.ts";
import { type Comparison, type Evidence, evidenceOf } from "../../values/evidence.ts";
import { formatIfFits, formatValue } from "../../values/format.ts";
import { layOut, WIDTH } from "../../values/layout.ts";
import { isMatcher, isObject, sourceOf } from "../../values/parts.ts";
import { clip } from "../../values/strings.ts";
import { comparisonOf, peek, withoutOwnDiff } from "./foreign.ts";

interface Explanation {
  name: string;
  message: string;
  /** One line, where the first of the message would say less. */
  summary?: string;
  details: DetailLine[];
}

const MORE: DetailLine = { type: "note", text: "-vv shows everything" };

/** With `full`, nothing is folded. */
export function explain(error: object, name: string, message: string, full: boolean): Explanation {
  const evidence = evidenceOf(error);
  if (evidence.expression) return explainAssert(evidence, name, message, full);
  if (evidence.comparison) {
    const { actual, expected } = evidence.comparison;
    // Between two small values, the message has said it all.
    const details = isSmall(actual) && isSmall(expected) ? [] : diff(evidence.comparison, full);
    return { name, message, details: [...details, ...hints(actual, expected)] };
  }
  const comparison = comparisonOf(error);
  const shorter = comparison && withoutOwnDiff(error, message);
  if (comparison && shorter) {
    return { name, message: shorter.message, summary: shorter.summary, details: diff(comparison, full) };
  }
  return { name, message, details: name === "AssertionError" ? [] : properties(error, message) };
}

function isSmall(value: unknown): boolean {
  if (typeof value === "string") return !value.includes("\n") && formatIfFits(value, 30) !== undefined;
  return isMatcher(value) || (Object(value) !== value && typeof value !== "symbol");
}

function explainAssert(evidence: Evidence, name: string, message: string, full: boolean): Explanation {
  const { expression = "", hasMessage, values = [], operands } = evidence;
  const comparison = operands && comparisonWorthShowing(operands);
  const details: DetailLine[] = hasMessage ? [{ type: "text", text: expression }] : [];
  const limits = full ? { lines: 10_000, characters: 100_000 } : { lines: values.length > 2 ? 4 : 7, characters: 200 };
  let folded = false;
  for (const [text, value] of values) {
    const room = Math.max(WIDTH - text.length - 3, 30);
    const diffed = comparison && (value === comparison.actual || value === comparison.expected);
    const lines = diffed ? [`  ${text} = ${formatValue(value, room)}`] : layOut(value, limits, "  ", `${text} = `);
    folded ||= !full && !diffed && lines.some((line) => /\.\.\. \d+ more|[[{"]\.\.\.[\]}"]/.test(line));
    for (const line of lines) details.push({ type: "text", text: line });
  }
  if (operands) details.push(...comparison ? diff(comparison, full) : identityHints(operands));
  if (folded && details.at(-1) !== MORE) details.push(MORE);
  return hasMessage
    ? { name, message, details }
    : { name: "", message: expression, summary: summarizeAssert(evidence), details };
}

/** Two strings that are too long to compare by eye. */
function comparisonWorthShowing(operands: Comparison): Comparison | undefined {
  const texts = [operands.actual, operands.expected];
  if (!texts.every((text) => typeof text === "string")) return undefined;
  return texts.some((text) => text.length > 30 || /\n[^]/.test(text)) ? operands : undefined;
}

function identityHints({ actual, expected }: Comparison): DetailLine[] {
  if (isMatcher(actual) || isMatcher(expected)) return [note("=== cannot use approx(); assert.equal(a, b) can")];
  if (isObject(actual) && isObject(expected) && same(actual, expected)) {
    return [note("they are deeply equal, but not the same object; use assert.equal(a, b)")];
  }
  return hints(actual, expected);
}

function hints(actual: unknown, expected: unknown): DetailLine[] {
  const promises = [actual, expected].filter((value) => typeof peek(sourceOf(value), "then") === "function");
  return promises.length === 1 ? [note('one side is a promise; is an "await" missing?')] : [];
}

function note(text: string): DetailLine {
  return { type: "note", text };
}

function diff({ actual, expected, labels }: Comparison, full: boolean): DetailLine[] {
  const output = diffValues(actual, expected, full);
  const label = (text: string, side: string) => /^["'`]/.test(text) ? side : clip(text, 30);
  const [minus, plus] = labels
    ? [label(labels.expected, "right"), label(labels.actual, "left")]
    : ["expected", "actual"];
  return [note(`- ${minus}  + ${plus}${output.folded && !full ? `  (${MORE.text})` : ""}`), ...output.lines];
}

/** Properties that other parts of the report show, or that the host adds. */
const SHOWN = /^(name|message|stack|cause|errors?|suppressed|errno|syscall|matcherResult|actual|expected|showDiff)$/;

/** What an error carries beside its message, such as a status or a code. */
function properties(error: object, message: string): DetailLine[] {
  return Object.keys(error).filter((key) => !SHOWN.test(key)).flatMap((key): DetailLine[] => {
    const value = peek(error, key);
    if (value === undefined || value === null || (typeof value === "string" && message.includes(value))) return [];
    return [{ type: "text", text: `  ${clip(key, 30)} = ${formatValue(value, 60)}` }];
  }).slice(0, 6);
}
