/** The one deep comparison. It says where two values first differ. */

import { pairMembers, pairNames } from "./pairing.ts";
import { isMatcher, isObject, type Parts, partsOf, sourceOf } from "./parts.ts";

/** A way down from an object: an index or a property, or the key of a map. */
export type Step = number | string | symbol | { key: unknown };

export interface Difference {
  path: Step[];
  actual: unknown;
  expected: unknown;
}

interface Pair {
  actual: unknown;
  expected: unknown;
  step?: Step;
  parent?: Pair;
  depth: number;
}

/** Pairs of objects that are taken to be equal, which is what ends a cycle. */
interface Assumed {
  pairs: Map<object, Set<object>>;
  outer?: Assumed;
  notePrivate?(instance: Parts): void;
}

/** Only getters that make new objects for ever get this deep. */
const MAX_DEPTH = 500_000;

export function equals(actual: unknown, expected: unknown): boolean {
  return findDifference(actual, expected) === undefined;
}

/** `notePrivate` is told of each instance with private fields that is compared with another of its class. */
export function findDifference(
  actual: unknown,
  expected: unknown,
  notePrivate?: Assumed["notePrivate"],
): Difference | undefined {
  const found = search(actual, expected, undefined, notePrivate);
  if (!found) return undefined;
  const path = [];
  for (let pair = found; pair.parent; pair = pair.parent) path.push(pair.step!);
  return { path: path.reverse(), actual: found.actual, expected: found.expected };
}

/** `NaN` equals itself, and `-0` equals `0`. */
function identical(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

/** Keeps its own stack, since a linked list can be deeper than the host's. */
function search(
  actual: unknown,
  expected: unknown,
  outer?: Assumed,
  notePrivate = outer?.notePrivate,
): Pair | undefined {
  if (identical(actual, expected)) return undefined;
  const assumed: Assumed = { pairs: new Map(), outer, notePrivate };
  const pending: Pair[] = [{ actual, expected, depth: 0 }];
  for (let pair; (pair = pending.pop());) {
    const { actual, expected } = pair;
    if (isMatcher(expected)) {
      if (!expected.asymmetricMatch(sourceOf(actual))) return pair;
    } else if (isMatcher(actual)) {
      if (!actual.asymmetricMatch(sourceOf(expected))) return pair;
    } else if (!isObject(actual) || !isObject(expected)) return pair;
    else if (assume(actual, expected, assumed) && !expand(pair, pending, assumed)) return pair;
  }
}

/** Notes a pair, and gives whether it is new. */
function assume(actual: object, expected: object, assumed: Assumed): boolean {
  for (let level: Assumed | undefined = assumed; level; level = level.outer) {
    if (level.pairs.get(actual)?.has(expected)) return false;
  }
  assumed.pairs.set(actual, (assumed.pairs.get(actual) ?? new Set<object>()).add(expected));
  return true;
}

/** Whether two objects are of one type, so that only their children can tell them apart. */
export function areAlike(a: Parts, b: Parts): boolean {
  return a.kind === b.kind && a.kind !== "opaque" && a.traits.type === b.traits.type && a.text === b.text;
}

/** Queues the children of two objects, the first on top. Gives false if the objects themselves differ. */
function expand(parent: Pair, pending: Pair[], assumed: Assumed): boolean {
  const [a, b] = [partsOf(parent.actual as object, "compare"), partsOf(parent.expected as object, "compare")];
  if (a.kind === "opaque" && a.source === b.source) return true;
  if (!areAlike(a, b) || a.items.length !== b.items.length || a.names.length !== b.names.length) return false;
  if (a.traits.privateFields.length > 0) assumed.notePrivate?.(a);
  if (parent.depth > MAX_DEPTH) throw new RangeError("Cannot compare the values: they are nested without end");
  const queue = (actual: unknown, expected: unknown, step: Step) => {
    if (!identical(actual, expected)) pending.push({ actual, expected, step, parent, depth: parent.depth + 1 });
  };

  const properties = pairNames(a, b);
  if (properties.includes(-1)) return false;
  for (let i = a.names.length - 1; i >= 0; i--) queue(a.values[i], b.values[properties[i]], a.names[i]);

  if (a.kind === "list") {
    for (let i = a.items.length - 1; i >= 0; i--) if (a.items[i] !== b.items[i]) queue(a.items[i], b.items[i], i);
  } else if (a.items.length > 0) {
    const partners = pairMembers(a, b, (x, y) => !search(x, y, assumed), "stop");
    if (partners.includes(-1)) return false;
    if (a.kind === "set") return true;
    for (let i = a.keys.length - 1; i >= 0; i--) queue(a.items[i], b.items[partners[i]], { key: a.keys[i] });
  }
  return true;
}
