/** The matchers that compare two values, for any runner's idea of equality. */

import { getOrAdd } from "../../base/maps.ts";
import { isMatcher, isObject } from "../../values/parts.ts";
import type { Check, Verdict } from "./checks.ts";
import { show } from "./show.ts";
import type { Equality } from "./types.ts";

const comparing = (): typeof import("../../values/diff/align.ts") => require("../../values/diff/align.ts");

function compared(pass: boolean, claim: string, actual: unknown, expected: unknown): Verdict {
  return { pass, word: () => ({ claim: `${claim} ${show(expected)}`, values: { actual, expected } }) };
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === "[object Object]" && !isMatcher(value);

/** The parts of `value` that `subset` speaks of, in objects of the subset's classes, so that a diff shows only those. */
function trimmed(value: unknown, subset: unknown, copies = new Map<object, Map<object, object>>()): unknown {
  const areLists = Array.isArray(value) && Array.isArray(subset);
  if (!isObject(value) || isMatcher(value) || !(areLists || isRecord(subset))) return value;
  const ofValue = getOrAdd(copies, value, () => new Map<object, object>());
  if (ofValue.has(subset)) return ofValue.get(subset);
  const copy = areLists ? value.slice() : Object.create(Object.getPrototypeOf(subset));
  ofValue.set(subset, copy);
  for (const key of Object.keys(subset).filter((key) => key in value)) {
    const part = trimmed(Reflect.get(value, key), Reflect.get(subset, key), copies);
    Object.defineProperty(copy, key, { value: part, enumerable: true });
  }
  return copy;
}

export function equalityChecks({ equal, strictlyEqual, matchesObject }: Equality) {
  return {
    toBe: (actual, expected) => ({
      pass: Object.is(actual, expected),
      word() {
        const isLookalike = actual !== expected && isObject(actual) && comparing().same(actual, expected);
        const hint = isLookalike ? "\nThey are deeply equal, but not the same object; toEqual would pass" : "";
        return { claim: `be ${show(expected)} // Object.is equality`, found: hint, values: { actual, expected } };
      },
    }),
    toEqual: (actual, expected) => compared(equal(actual, expected), "deeply equal", actual, expected),
    toStrictEqual: (actual, expected) => compared(strictlyEqual(actual, expected), "strictly equal", actual, expected),
    toMatchObject: (actual, expected) => ({
      pass: matchesObject(actual, expected),
      word: () => ({
        claim: `match object ${show(expected)}`,
        values: { actual: trimmed(actual, expected), expected },
      }),
    }),
  } satisfies Record<string, Check>;
}
