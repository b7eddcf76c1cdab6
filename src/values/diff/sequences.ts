/** Differences between two texts, by line or by word, in close to linear time. */

import { diff } from "@std/diff";

export interface Edit {
  type: "common" | "removed" | "added";
  value: string;
}

/** The positions of one element in the two sequences. */
type Match = [number, number];

/** `@std/diff` takes time and memory by the product of its inputs' lengths, so it never gets more than this squared. */
const WINDOW = 256;
/** Each split at anchors costs a pass over its input. */
const MAX_SPLITS = 8;

/** The edits that turn `expected` into `actual`. In each changed run, the removed lines come before the added ones. */
export function diffLines(expected: string[], actual: string[]): Edit[] {
  const edits: Edit[] = [];
  let [i, j] = [0, 0];
  for (const [nextI, nextJ] of [...matchLines(expected, actual), [expected.length, actual.length]]) {
    while (i < nextI) edits.push({ type: "removed", value: expected[i++] });
    while (j < nextJ) edits.push({ type: "added", value: actual[j++] });
    if (i < expected.length) edits.push({ type: "common", value: expected[i] });
    [i, j] = [i + 1, j + 1];
  }
  return edits;
}

/** The same for the words, spaces and signs of a text. Neighbouring edits of one type are joined. */
export function diffWords(expected: string, actual: string): Edit[] {
  // A digest or a base64 text is cut up, so that one changed character does not mark all of it.
  const words = (text: string) => text.match(/[\p{L}\p{M}\p{N}_]{1,24}|\\u\{?\w+\}?|\\.|[^]/gu) ?? [];
  const joined: Edit[] = [];
  for (const edit of diffLines(words(expected), words(actual))) {
    const last = joined.at(-1);
    if (last?.type === edit.type) last.value += edit.value;
    else joined.push(edit);
  }
  return joined;
}

/** A long common subsequence; the longest, for inputs that fit in one window. */
export function matchLines(a: string[], b: string[], splits = MAX_SPLITS): Match[] {
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;

  const matches: Match[] = Array.from({ length: head }, (_, i) => [i, i]);
  if (head + tail < shorter) {
    // A line that only one side has can never match. Leaving those out makes "all differ" trivial.
    const inA = sharedPositions(a, b, head, tail);
    const inB = sharedPositions(b, a, head, tail);
    const middle = alignMiddle(inA.map((i) => a[i]), inB.map((j) => b[j]), splits);
    for (const [i, j] of middle) matches.push([inA[i], inB[j]]);
  }
  for (; tail > 0; tail--) matches.push([a.length - tail, b.length - tail]);
  return matches;
}

function sharedPositions(own: string[], other: string[], head: number, tail: number): number[] {
  const known = new Set(other.slice(head, other.length - tail));
  const positions = [];
  for (let i = head; i < own.length - tail; i++) if (known.has(own[i])) positions.push(i);
  return positions;
}

function alignMiddle(a: string[], b: string[], splits: number): Match[] {
  if (a.length * b.length <= WINDOW * WINDOW) return alignExactly(a, b);
  const anchors = splits > 0 ? findAnchors(a, b) : [];
  // A few anchors among many repeated lines are more likely lines that moved than the order of the text.
  if (anchors.length * WINDOW < Math.min(a.length, b.length)) return alignByWindows(a, b);

  const matches: Match[] = [];
  let [i, j] = [0, 0];
  for (const [nextI, nextJ] of [...anchors, [a.length, b.length]]) {
    if (i < nextI && j < nextJ) {
      for (const [x, y] of matchLines(a.slice(i, nextI), b.slice(j, nextJ), splits - 1)) matches.push([i + x, j + y]);
    }
    if (nextI < a.length) matches.push([nextI, nextJ]);
    [i, j] = [nextI + 1, nextJ + 1];
  }
  return matches;
}

function alignExactly(a: string[], b: string[]): Match[] {
  const matches: Match[] = [];
  let [i, j] = [0, 0];
  for (const { type } of diff(a, b) as Edit[]) {
    if (type === "common") matches.push([i, j]);
    if (type !== "added") i++;
    if (type !== "removed") j++;
  }
  return matches;
}

/** The longest chain of lines that occur once on each side and in the same order, as in patience diff. */
function findAnchors(a: string[], b: string[]): Match[] {
  const [inA, inB] = [a, b].map((lines) => {
    const positions = new Map<string, number>();
    lines.forEach((line, i) => positions.set(line, positions.has(line) ? -1 : i));
    return positions;
  });
  type Chain = { match: Match; before?: Chain };
  const piles: Chain[] = [];
  for (const [line, i] of inA) {
    const j = inB.get(line) ?? -1;
    if (i < 0 || j < 0) continue;
    let [low, high] = [0, piles.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (piles[middle].match[1] < j) low = middle + 1;
      else high = middle;
    }
    piles[low] = { match: [i, j], before: piles[low - 1] };
  }
  const anchors = [];
  for (let link = piles.at(-1); link; link = link.before) anchors.push(link.match);
  return anchors.reverse();
}

/** Slides a window over both sides and keeps the first half of each alignment: the rest was made blind to what follows. */
function alignByWindows(a: string[], b: string[]): Match[] {
  const matches: Match[] = [];
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length) {
    if (a[i] === b[j]) {
      matches.push([i++, j++]);
      continue;
    }
    const found = alignExactly(a.slice(i, i + WINDOW), b.slice(j, j + WINDOW));
    const kept = found.filter(([x, y], n) => n === 0 || Math.max(x, y) < WINDOW / 2);
    for (const [x, y] of kept) matches.push([i + x, j + y]);
    const last = kept.at(-1);
    if (last) [i, j] = [i + last[0] + 1, j + last[1] + 1];
    else if (a.length - i > b.length - j) i += WINDOW;
    else j += WINDOW;
  }
  return matches;
}
