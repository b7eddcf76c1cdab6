/** Shows how two values differ. It walks them side by side, so what is equal but prints differently is no difference. */

import type { DetailLine } from "../../model/failure.ts";
import { areAlike } from "../compare.ts";
import { alignChildren, type Row } from "./align.ts";
import { contrastLines, DiffSheet } from "./lines.ts";
import { diffText } from "./text.ts";
import { bracketsOf, childOf, formatIfFits, formatValue } from "../format.ts";
import { layOut, WIDTH } from "../layout.ts";
import { isMatcher } from "../matcher.ts";
import { isObject, type Parts, partsOf } from "../parts.ts";

/** Where in the two values the walk is. */
interface Spot {
  indent: string;
  /** The objects around the two values. */
  around: { actual: unknown[]; expected: unknown[] };
  prefix: string;
  suffix: string;
}

const MAX_DEPTH = 24;

/** The diff of two values that are not equal. With `full`, nothing is folded. */
export function diffValues(actual: unknown, expected: unknown, full: boolean): DiffSheet {
  const sheet = new DiffSheet(full);
  if (typeof actual === "string" && typeof expected === "string" && isLongText(actual, expected, WIDTH)) {
    diffText(actual, expected, "", sheet);
  } else addPair(actual, expected, { indent: "", around: { actual: [], expected: [] }, prefix: "", suffix: "" }, sheet);
  return sheet;
}

function isLongText(actual: string, expected: string, room: number): boolean {
  return [actual, expected].some((text) => text.length + 2 > room || /\n[^]/.test(text));
}

function addPair(actual: unknown, expected: unknown, spot: Spot, sheet: DiffSheet): void {
  const { indent, prefix, suffix, around } = spot;
  const room = WIDTH - indent.length - prefix.length;
  if (typeof actual === "string" && typeof expected === "string" && isLongText(actual, expected, room)) {
    sheet.add("common", `${indent}${prefix}"""`);
    diffText(actual, expected, `${indent}  `, sheet);
    return sheet.add("common", `${indent}"""${suffix}`);
  }
  if (isObject(actual) && isObject(expected) && !isMatcher(actual) && !isMatcher(expected)) {
    const [a, b] = [partsOf(actual, "explain"), partsOf(expected, "explain")];
    // Small values are easiest to read whole, one above the other, unless they look the same or hold a matcher.
    const [got, wanted] = [formatIfFits(a, 40, around.actual), formatIfFits(b, 40, around.expected)];
    const small = got !== undefined && wanted !== undefined && got !== wanted && !wanted.includes("approx(");
    const cycles = around.actual.includes(a.source) && around.expected.includes(b.source);
    if (cycles) return sheet.add("common", `${indent}${prefix}[circular]${suffix}`);
    if (areAlike(a, b) && !small) {
      if (around.actual.length < (sheet.full ? 20 : 1) * MAX_DEPTH) return addChildren(a, b, spot, sheet);
      return sheet.fold(indent + prefix, "differs deeper down");
    }
  }
  const [removed, added] = [side("removed", expected, spot, sheet), side("added", actual, spot, sheet)];
  const single = removed.length === 1 && added.length === 1;
  sheet.lines.push(...single ? contrastLines(removed[0].text, added[0].text) : [...removed, ...added]);
  if (single && removed[0].text === added[0].text) sheet.add("note", `${indent}(${whyNotEqual(actual, expected)})`);
}

function whyNotEqual(actual: unknown, expected: unknown): string {
  if (!isObject(actual) || !isObject(expected)) return `two ${typeof actual}s that only look the same`;
  const [a, b] = [partsOf(actual, "explain"), partsOf(expected, "explain")];
  if (a.traits.type !== b.traits.type) return "instances of two classes with one name";
  return "an object that hides its state is equal only to itself";
}

function side(type: "removed" | "added", value: unknown, spot: Spot, sheet: DiffSheet): DetailLine[] {
  const around = type === "added" ? spot.around.actual : spot.around.expected;
  const lines = layOut(value, sheet.limits, spot.indent, spot.prefix, around);
  sheet.folded ||= lines.length >= sheet.limits.lines ||
    lines.some((line) => line.length > sheet.limits.characters - 20);
  return lines.map((text, i) => ({ type, text: i === lines.length - 1 ? text + spot.suffix : text }));
}

function addChildren(a: Parts, b: Parts, outer: Spot, sheet: DiffSheet): void {
  const [open, close] = bracketsOf(a);
  const indent = `${outer.indent}  `;
  const around = { actual: [...outer.around.actual, a.source], expected: [...outer.around.expected, b.source] };
  const noun = { list: "item", set: "member", map: "entry", object: "property", opaque: "" }[a.kind];

  const addEqual = (row: Row) => {
    const [prefix, child] = childOf(a, row.actual, around.actual);
    const spot = { indent, around, prefix, suffix: "," };
    if (sheet.full) return side("added", child, spot, sheet).forEach(({ text }) => sheet.add("common", text));
    const room = Math.max(WIDTH - indent.length - prefix.length - 16, 20);
    const whole = formatIfFits(child, room + 15, around.actual);
    sheet.folded ||= whole === undefined;
    sheet.add("common", `${indent}${prefix}${whole ?? formatValue(child, room)},`);
  };
  const addChanged = (row: Row) => {
    const actual = row.actual < 0 ? undefined : childOf(a, row.actual, around.actual);
    const expected = row.expected < 0 ? undefined : childOf(b, row.expected, around.expected);
    const spot = { indent, around, prefix: (actual ?? expected)![0], suffix: "," };
    if (actual && expected) addPair(actual[1], expected[1], spot, sheet);
    else sheet.lines.push(...side(actual ? "added" : "removed", (actual ?? expected)![1], spot, sheet));
  };

  sheet.add("common", outer.indent + outer.prefix + open);
  const rows = alignChildren(a, b);
  // A line of context at every level would push a deep difference off the screen.
  const context = around.actual.length <= 2 ? 1 : 0;
  for (let start = 0, end = 0; start < rows.length; start = end) {
    const type = typeOf(rows[start]);
    if (sheet.isClosed || (type !== "equal" && sheet.isFilled())) return;
    do end++; while (type !== "changed" && end < rows.length && typeOf(rows[end]) === type);
    if (type === "changed") addChanged(rows[start]);
    else if (type !== "equal") sheet.addOneSidedRun(end - start, type, indent, (i) => addChanged(rows[start + i]));
    else {
      const keep: [number, number] = [start > 0 ? context : 0, end < rows.length ? context : 0];
      sheet.addEqualRun(end - start, keep, noun, indent, (i) => addEqual(rows[start + i]));
    }
  }
  if (!sheet.isClosed) sheet.add("common", outer.indent + close + outer.suffix);
}

function typeOf({ actual, expected, equal }: Row) {
  return equal ? "equal" : actual < 0 ? "removed" : expected < 0 ? "added" : "changed";
}
