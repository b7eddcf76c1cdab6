/** Shows how two strings differ: by line, and by word within a line. */

import type { DetailLine } from "../../model/events.ts";
import { WIDTH } from "../layout.ts";
import { clip, cut, showInvisible } from "../strings.ts";
import { contrastLines, type DiffLines } from "./lines.ts";
import { diffLines, diffWords } from "./sequences.ts";

const CONTEXT = 2;

export function diffText(actual: string, expected: string, indent: string, output: DiffLines): void {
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
    if (!equal && output.isFilled()) return;
    while (end < edits.length && (edits[end].type === "common") === equal) end++;
    const run = edits.slice(start, end);
    if (equal) {
      const keep: [number, number] = [start > 0 ? CONTEXT : 0, end < edits.length ? CONTEXT : 0];
      output.addEqualRun(run.length, keep, "line", indent, (i) => {
        output.add("common", indent + shorten(run[i].value, WIDTH - indent.length, output));
      });
    } else {
      const side = (type: string) => run.filter((edit) => edit.type === type).map((edit) => edit.value);
      addChange(side("removed"), side("added"), indent, output);
    }
  }
}

function addChange(removed: string[], added: string[], indent: string, output: DiffLines): void {
  const whole = (type: DetailLine["type"]) => (line: string): DetailLine => ({
    type,
    text: indent + shorten(line, output.limits.characters, output),
  });
  const [before, after] = [removed.map(whole("removed")), added.map(whole("added"))];
  for (let i = 0; i < Math.min(removed.length, added.length, output.limits.lines + 4); i++) {
    const [expected, actual] = focus(removed[i], added[i], WIDTH - indent.length, output);
    [before[i], after[i]] = contrastLines(indent + expected, indent + actual);
  }
  output.addChangedRun(before, indent);
  output.addChangedRun(after, indent);
}

function shorten(line: string, room: number, output: DiffLines): string {
  const limit = output.full ? output.limits.characters : Math.max(room, 20);
  output.folded ||= line.length > limit;
  return visible(clip(line, limit));
}

/** Two versions of a line. If they are too long, the stretches that they share are cut down to their ends. */
function focus(expected: string, actual: string, room: number, output: DiffLines): [string, string] {
  let sides = [expected, actual];
  if (Math.max(expected.length, actual.length) > (output.full ? output.limits.characters : room)) {
    output.folded = true;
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
  const shown = sides.map((side) => shorten(side, output.limits.characters, output));
  // A tab on one side and a backslash with a `t` on the other would look the same.
  if (shown[0] === shown[1]) return sides.map((side) => visible(side.replaceAll("\\", "\\\\"))) as [string, string];
  return shown as [string, string];
}

function visible(line: string): string {
  let end = line.length;
  while (line[end - 1] === " ") end--;
  return showInvisible(line.slice(0, end)) + "·".repeat(line.length - end);
}
