/** Applies the updates of cases to a data file's bytes, keeping its encoding and each row's line end. */

import { getOrAdd } from "../../../base/maps.ts";
import { decode, encode, encodingOf } from "../../../data/encoding.ts";
import type { Block, CaseChange } from "../../../data/update.ts";
import { diffLines } from "../../../values/diff/sequences.ts";
import type { Decision } from "./types.ts";

interface Row {
  text: string;
  /** Empty for a new row, and for a last row that has none. */
  end: string;
}

/** A case runs more than once under `--repeat`, with parameters, or in two suites. Its runs must agree. */
export function decide(changes: CaseChange[]): Decision[] {
  const versionsByLine = new Map<number, Set<string | undefined>>();
  for (const { line, rows } of changes.flat()) {
    getOrAdd(versionsByLine, line, () => new Set()).add(rows?.join("\n"));
  }
  return changes.map((blocks) => {
    const written = blocks.filter(({ rows }) => rows);
    if (written.length === 0) return "hold";
    return blocks.some(({ line }) => versionsByLine.get(line)!.size > 1) ? "disputed" : "write";
  });
}

export function revise(bytes: Uint8Array | undefined, changes: CaseChange[]): Uint8Array {
  const encoding = encodingOf(bytes!);
  const pieces = decode(bytes!, encoding)!.split(/(\r\n?|\n)/);
  const old: Row[] = [];
  for (let i = 0; i < pieces.length; i += 2) old.push({ text: pieces[i], end: pieces[i + 1] ?? "" });
  const endsInNewline = old[old.length - 1].text === "";
  if (endsInNewline) old.pop();

  const blocks = new Map<number, Block>(changes.flat().filter(({ rows }) => rows).map((block) => [block.line, block]));
  const rows: Row[] = [];
  for (let at = 0; at < old.length;) {
    const block = blocks.get(at + 1);
    if (block) replaceRows(old.slice(at, at += block.count), block.rows!, rows);
    else rows.push(old[at++]);
  }
  return encode(joinRows(rows, endsInNewline), encoding);
}

/** A row that stays keeps its line end, and one that replaces another takes that one's. */
function replaceRows(old: Row[], texts: string[], into: Row[]): void {
  let [next, replaced] = [0, 0];
  for (const { type, value } of diffLines(old.map(({ text }) => text), texts)) {
    if (type === "added") into.push({ text: value, end: replaced < next ? old[replaced++].end : "" });
    else if (type === "removed") next++;
    else {
      into.push(old[next++]);
      replaced = next;
    }
  }
}

function joinRows(rows: Row[], endsInNewline: boolean): string {
  let previous = rows.find(({ end }) => end)?.end ?? "\n";
  return rows.map(({ text, end }, i) => {
    // A lone CR and the LF of a blank row would read as one line end.
    const fused = previous === "\r" && text === "" && end === "\n";
    previous = fused ? previous : end || previous;
    return i === rows.length - 1 && !endsInNewline ? text : text + previous;
  }).join("");
}
