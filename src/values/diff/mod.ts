/** Shows how two values differ. It walks them side by side, so what is equal but prints differently is no difference. */

import type { DetailLine } from "../../model/events.ts";
import { areAlike } from "../compare.ts";
import { bracketsOf, childOf, formatIfFits, formatValue } from "../format.ts";
import { layOut, WIDTH } from "../layout.ts";
import { isMatcher, isObject, type Parts, partsOf } from "../parts.ts";
import { alignChildren, type Row } from "./align.ts";
import { contrastLines, DiffLines } from "./lines.ts";
import { diffText } from "./text.ts";

/** Where in the two values the walk is. */
interface Position {
  indent: string;
  /** The objects around the two values. */
  around: { actual: unknown[]; expected: unknown[] };
  prefix: string;
  suffix: string;
}

const MAX_DEPTH = 24;

/** The diff of two values that are not equal. With `full`, nothing is folded. */
export function diffValues(actual: unknown, expected: unknown, full: boolean): DiffLines {
  const output = new DiffLines(full);
  if (typeof actual === "string" && typeof expected === "string" && isLongText(actual, expected, WIDTH)) {
    diffText(actual, expected, "", output);
  } else {
    addPair(actual, expected, { indent: "", around: { actual: [], expected: [] }, prefix: "", suffix: "" }, output);
  }
  return output;
}

function isLongText(actual: string, expected: string, room: number): boolean {
  return [actual, expected].some((text) => text.length + 2 > room || /\n[^]/.test(text));
}

function addPair(actual: unknown, expected: unknown, position: Position, output: DiffLines): void {
  const { indent, prefix, suffix, around } = position;
  const room = Math.max(WIDTH - indent.length - prefix.length, 20);
  if (typeof actual === "string" && typeof expected === "string" && isLongText(actual, expected, room)) {
    output.add("common", `${indent}${prefix}"""`);
    diffText(actual, expected, `${indent}  `, output);
    return output.add("common", `${indent}"""${suffix}`);
  }
  if (isObject(actual) && isObject(expected) && !isMatcher(actual) && !isMatcher(expected)) {
    const [a, b] = [partsOf(actual, "explain"), partsOf(expected, "explain")];
    // Small values are easiest to read whole, one above the other, unless they look the same or hold a matcher.
    const [got, wanted] = [formatIfFits(a, 40, around.actual), formatIfFits(b, 40, around.expected)];
    const small = got !== undefined && wanted !== undefined && got !== wanted && !wanted.includes("approx(");
    const cycles = around.actual.includes(a.source) && around.expected.includes(b.source);
    if (cycles) return output.add("common", `${indent}${prefix}[circular]${suffix}`);
    if (areAlike(a, b) && !small) {
      if (around.actual.length < (output.full ? 20 : 1) * MAX_DEPTH) return addChildren(a, b, position, output);
      return output.fold(indent + prefix, "differs deeper down");
    }
  }
  const [removed, added] = [side("removed", expected, position, output), side("added", actual, position, output)];
  const single = removed.length === 1 && added.length === 1;
  output.lines.push(...single ? contrastLines(removed[0].text, added[0].text) : [...removed, ...added]);
  if (single && removed[0].text === added[0].text) output.add("note", `${indent}(${whyNotEqual(actual, expected)})`);
}

function whyNotEqual(actual: unknown, expected: unknown): string {
  if (!isObject(actual) || !isObject(expected)) return `two ${typeof actual}s that only look the same`;
  const [a, b] = [partsOf(actual, "explain"), partsOf(expected, "explain")];
  if (a.traits.type !== b.traits.type) return "instances of two classes with one name";
  return "an object that hides its state is equal only to itself";
}

function side(type: "removed" | "added", value: unknown, position: Position, output: DiffLines): DetailLine[] {
  const around = type === "added" ? position.around.actual : position.around.expected;
  const lines = layOut(value, output.limits, position.indent, position.prefix, around);
  output.folded ||= lines.length >= output.limits.lines ||
    lines.some((line) => line.length > output.limits.characters - 20);
  return lines.map((text, i) => ({ type, text: i === lines.length - 1 ? text + position.suffix : text }));
}

function addChildren(a: Parts, b: Parts, outer: Position, output: DiffLines): void {
  const [open, close] = bracketsOf(a);
  const indent = `${outer.indent}  `;
  const around = { actual: [...outer.around.actual, a.source], expected: [...outer.around.expected, b.source] };
  const noun = { list: "item", set: "member", map: "entry", object: "property", opaque: "" }[a.kind];

  const addEqual = (row: Row) => {
    const [prefix, child] = childOf(a, row.actual, around.actual);
    const position = { indent, around, prefix, suffix: "," };
    if (output.full) return side("added", child, position, output).forEach(({ text }) => output.add("common", text));
    const room = Math.max(WIDTH - indent.length - prefix.length - 16, 20);
    const whole = formatIfFits(child, room + 15, around.actual);
    output.folded ||= whole === undefined;
    output.add("common", `${indent}${prefix}${whole ?? formatValue(child, room)},`);
  };
  const addChanged = (row: Row) => {
    const actual = row.actual < 0 ? undefined : childOf(a, row.actual, around.actual);
    const expected = row.expected < 0 ? undefined : childOf(b, row.expected, around.expected);
    const position = { indent, around, prefix: (actual ?? expected)![0], suffix: "," };
    if (actual && expected) addPair(actual[1], expected[1], position, output);
    else output.lines.push(...side(actual ? "added" : "removed", (actual ?? expected)![1], position, output));
  };

  output.add("common", outer.indent + outer.prefix + open);
  const rows = alignChildren(a, b, output.full);
  // A line of context at every level would push a deep difference off the screen.
  const context = around.actual.length <= 2 ? 1 : 0;
  for (let start = 0, end = 0; start < rows.length; start = end) {
    const type = typeOf(rows[start]);
    if (output.isClosed || (type !== "equal" && output.isFilled())) return;
    do end++; while (type !== "changed" && end < rows.length && typeOf(rows[end]) === type);
    if (type === "changed") addChanged(rows[start]);
    else if (type !== "equal") output.addOneSidedRun(end - start, type, indent, (i) => addChanged(rows[start + i]));
    else {
      const keep: [number, number] = [start > 0 ? context : 0, end < rows.length ? context : 0];
      output.addEqualRun(end - start, keep, noun, indent, (i) => addEqual(rows[start + i]));
    }
  }
  if (!output.isClosed) output.add("common", outer.indent + close + outer.suffix);
}

function typeOf({ actual, expected, equal }: Row) {
  return equal ? "equal" : actual < 0 ? "removed" : expected < 0 ? "added" : "changed";
}
