/** Shows how two strings differ: by line, and by word within a line. */

import type { DetailLine } from "../../model/failure.ts";
import { diffLines, diffWords } from "./sequences.ts";
import { contrastLines, type DiffSheet } from "./lines.ts";
import { WIDTH } from "../layout.ts";
import { clip, cut, showInvisible } from "../strings.ts";

const CONTEXT = 2;

export function diffText(actual: string, expected: string, indent: string, sheet: DiffSheet): void {
  // Where only one text ends in a newline, that newline is spelt out. Else the end of a line goes without saying.
  const endsDiffer = actual.endsWith("\n") !== expected.endsWith("\n");
  const [actualLines, expectedLines] = [actual, expected].map((text) => {
    const lines = text.replace(/\n$/, "").split("\n");
    if (endsDiffer && text.endsWith("\n")) lines.push(`${lines.pop()}\n`);
    return lines;
  });
  const edits = diffLines(expectedLines, actualLines);
  for (let start = 0, end = 0; start < edits.length; start = end) {
    const equal = edits[start].type === "common";
    if (!equal && sheet.isFilled()) return;
    while (end < edits.length && (edits[end].type === "common") === equal) end++;
    const run = edits.slice(start, end);
    if (equal) {
      const keep: [number, number] = [start > 0 ? CONTEXT : 0, end < edits.length ? CONTEXT : 0];
      sheet.addEqualRun(run.length, keep, "line", indent, (i) => {
        sheet.add("common", indent + shorten(run[i].value, WIDTH - indent.length, sheet));
      });
    } else {
      const side = (type: string) => run.filter((edit) => edit.type === type).map((edit) => edit.value);
      addChange(side("removed"), side("added"), indent, sheet);
    }
  }
}

function addChange(removed: string[], added: string[], indent: string, sheet: DiffSheet): void {
  const whole = (type: DetailLine["type"]) => (line: string): DetailLine => ({
    type,
    text: indent + shorten(line, sheet.limits.characters, sheet),
  });
  const [before, after] = [removed.map(whole("removed")), added.map(whole("added"))];
  for (let i = 0; i < Math.min(removed.length, added.length, sheet.limits.lines + 4); i++) {
    const [expected, actual] = focus(removed[i], added[i], WIDTH - indent.length, sheet);
    [before[i], after[i]] = contrastLines(indent + expected, indent + actual);
  }
  sheet.addChangedRun(before, indent);
  sheet.addChangedRun(after, indent);
}

function shorten(line: string, room: number, sheet: DiffSheet): string {
  const limit = sheet.full ? sheet.limits.characters : Math.max(room, 20);
  sheet.folded ||= line.length > limit;
  return visible(clip(line, limit));
}

/** Two versions of a line. If they are too long, the stretches that they share are cut down to their ends. */
function focus(expected: string, actual: string, room: number, sheet: DiffSheet): [string, string] {
  let sides = [expected, actual];
  if (Math.max(expected.length, actual.length) > (sheet.full ? sheet.limits.characters : room)) {
    sheet.folded = true;
    sides = ["", ""];
    const edits = diffWords(expected, actual);
    edits.forEach(({ type, value }, i) => {
      const [head, tail] = [i > 0 ? 18 : 0, i < edits.length - 1 ? 24 : 0];
      const folds = type === "common" && value.length > head + tail + 6;
      const text = folds ? `${cut(value, 0, head)}...${cut(value, value.length - tail)}` : value;
      if (type !== "added") sides[0] += text;
      if (type !== "removed") sides[1] += text;
    });
  }
  const shown = sides.map((side) => shorten(side, sheet.limits.characters, sheet));
  // A tab on one side and a backslash with a `t` on the other would look the same.
  if (shown[0] === shown[1]) return sides.map((side) => visible(side.replaceAll("\\", "\\\\"))) as [string, string];
  return shown as [string, string];
}

function visible(line: string): string {
  let end = line.length;
  while (line[end - 1] === " ") end--;
  return showInvisible(line.slice(0, end)) + "·".repeat(line.length - end);
}
