/** Lines up expected lines with actual ones, for the report and for the update. */

import { matchLines } from "../values/diff/sequences.ts";
import { GAP, type LinePattern, matchesLine, type Pattern } from "./wildcards.ts";

/** Indexes into the two sides. Lines of output that a `...` stands for appear in no stretch. */
export type Stretch =
  /** `actual` is absent for a `...`. */
  | { type: "kept"; expected: number; actual?: number }
  | { type: "changed"; removed: number[]; added: number[] };

/** An expected line and the line of output that it matches, or that takes its place. */
type Pair = [expected: number, actual: number];

export function align(patterns: readonly Pattern[], actual: readonly string[]): Stretch[] {
  const plain = patterns.every((pattern) => typeof pattern === "string");
  const pairs = plain ? matchLines(patterns as string[], actual as string[]) : pairWild(patterns, actual);
  const stretches: Stretch[] = [];
  const changed = () => {
    const last = stretches.at(-1);
    if (last?.type === "changed") return last;
    const fresh = { type: "changed" as const, removed: [] as number[], added: [] as number[] };
    stretches.push(fresh);
    return fresh;
  };
  let [e, a] = [0, 0];
  pairs.push([patterns.length, actual.length]);
  for (const [nextE, nextA] of pairs) {
    for (; e < nextE; e++) {
      if (patterns[e] === GAP) {
        stretches.push({ type: "kept", expected: e });
        a = nextA;
      } else {
        changed().removed.push(e);
      }
    }
    for (; a < nextA; a++) changed().added.push(a);
    if (e === patterns.length) break;
    if (matchesLine(patterns[e]!, actual[a])) {
      stretches.push({ type: "kept", expected: e++, actual: a++ });
    } else {
      changed().removed.push(e++);
      changed().added.push(a++);
    }
  }
  return stretches;
}

/** An expected line that is not a `...`. */
interface ExpectedLine {
  index: number;
  pattern: LinePattern;
  afterGap: boolean;
}

/** The table of `pairExactly` has a cell for each two lines, so larger inputs are halved first. */
const MAX_CELLS = 10_000;
/** So few lines are always worth a table: it is no more than a few passes over the output. */
const FEW_LINES = 8;

function pairWild(patterns: readonly Pattern[], actual: readonly string[]): Pair[] {
  const expected: ExpectedLine[] = [];
  // One more, past the end, records whether the last line is a `...`.
  [...patterns, ""].forEach((pattern, index) => {
    if (pattern !== GAP) expected.push({ index, pattern, afterGap: patterns[index - 1] === GAP });
  });
  const pairs: Pair[] = [];
  const fits = (e: number, a: number) => matchesLine(expected[e].pattern, actual[a]);

  const pairRange = (e: number, eEnd: number, a: number, aEnd: number): void => {
    while (e < eEnd && a < aEnd && !expected[e].afterGap && fits(e, a)) pairs.push([expected[e++].index, a++]);
    let tail = 0;
    while (e < eEnd && a < aEnd && !expected[eEnd].afterGap && fits(eEnd - 1, aEnd - 1)) eEnd--, aEnd--, tail++;
    if (Math.min(eEnd - e, aEnd - a) <= FEW_LINES || (eEnd - e) * (aEnd - a) <= MAX_CELLS) {
      for (const [i, j] of pairExactly(expected.slice(e, eEnd + 1), actual.slice(a, aEnd))) pairs.push([i, a + j]);
    } else {
      const [eMiddle, aMiddle] = findMiddle(e, eEnd, a, aEnd, fits);
      pairRange(e, eMiddle, a, aMiddle);
      pairRange(eMiddle, eEnd, aMiddle, aEnd);
    }
    for (let i = 0; i < tail; i++) pairs.push([expected[eEnd + i].index, aEnd + i]);
  };
  pairRange(0, expected.length - 1, 0, actual.length);
  return pairs;
}

/** A place to halve both sides: of a few expected lines in the middle, the one that matches the fewest, and where. */
function findMiddle(e: number, eEnd: number, a: number, aEnd: number, fits: (e: number, a: number) => boolean): Pair {
  const [eMiddle, aMiddle] = [(e + eEnd) >> 1, (a + aEnd) >> 1];
  let [best, fewest]: [Pair, number] = [[eMiddle, aMiddle], Infinity];
  for (let candidate = eMiddle; candidate < eMiddle + FEW_LINES / 2 && fewest > 1; candidate++) {
    let [nearest, found] = [Infinity, 0];
    for (let at = a; at < aEnd; at++) {
      if (!fits(candidate, at)) continue;
      found++;
      if (Math.abs(at - aMiddle) < Math.abs(nearest - aMiddle)) nearest = at;
    }
    if (found > 0 && found < fewest) [best, fewest] = [[candidate, nearest], found];
  }
  return best;
}

const [PAIR, REMOVE, ADD] = [0, 1, 2];

/**
 * Keeps as many lines as it can. Failing that, it pairs a line with the most similar one, even beside a `...` that
 * could take it: an update must not wear a pattern down to wildcards that check nothing. The last line is not paired.
 */
function pairExactly(expected: ExpectedLine[], actual: readonly string[]): Pair[] {
  const [m, n] = [expected.length - 1, actual.length];
  const small = 1 / (m + 1);
  const moves = new Uint8Array((m + 1) * (n + 1));
  let [below, scores] = [new Float64Array(n + 1), new Float64Array(n + 1)];
  for (let i = m; i >= 0; i--) {
    const { pattern, afterGap } = expected[i];
    for (let j = n; j >= 0; j--) {
      let [move, score] = [REMOVE, i < m ? below[j] : j < n ? -Infinity : 0];
      if (j < n) {
        const added = scores[j + 1] - (afterGap ? 0 : small / 4);
        if (added > score) move = ADD, score = added;
      }
      if (i < m && j < n) {
        const gain = matchesLine(pattern, actual[j]) ? 1 : small * (0.1 + 0.8 * likeness(pattern, actual[j]));
        if (below[j + 1] + gain >= score) move = PAIR, score = below[j + 1] + gain;
      }
      moves[i * (n + 1) + j] = move;
      scores[j] = score;
    }
    [below, scores] = [scores, below];
  }
  const pairs: Pair[] = [];
  for (let [i, j] = [0, 0]; i < m && j < n;) {
    const move = moves[i * (n + 1) + j];
    if (move === PAIR) pairs.push([expected[i].index, j]);
    if (move !== ADD) i++;
    if (move !== REMOVE) j++;
  }
  return pairs;
}

const LIKENESS_SPAN = 40;

/** From 0 to 1, by how alike the two begin and end. */
function likeness(pattern: LinePattern, line: string): number {
  const first = typeof pattern === "string" ? pattern : pattern[0];
  const last = typeof pattern === "string" ? pattern : pattern[pattern.length - 1];
  const span = Math.min(line.length, LIKENESS_SPAN);
  let [head, tail] = [0, 0];
  while (head < span && first[head] === line[head]) head++;
  while (tail < span && last[last.length - 1 - tail] === line[line.length - 1 - tail]) tail++;
  return (head + tail) / (2 * LIKENESS_SPAN);
}
