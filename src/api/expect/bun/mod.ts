/** What `expect` means in `bun:test`. */

import { pathAsArray } from "@jest/expect-utils";
import { type Check, matchersOf, need, needCount } from "../checks.ts";
import { equalityChecks } from "../equality_checks.ts";
import { mockChecks } from "../mock_checks.ts";
import type { Asymmetric, Rules } from "../types.ts";
import {
  inText,
  lengthVerdict,
  propertyVerdict,
  takingNothing,
  VALUE_CHECKS,
  WITHOUT_ARGUMENTS,
} from "../value_checks.ts";
import { BUN_EQUALITY, hasProperties } from "./equality.ts";
import { EXTRA_CHECKS, isText, sizeOf } from "./extra_checks.ts";
import { toThrow } from "./throwing.ts";

const { equal } = BUN_EQUALITY;
const comparisons = equalityChecks(BUN_EQUALITY);
function checkCount(count: unknown, least?: number): void {
  need(!Object.is(count, -0), "a whole number", count);
  needCount(count, least);
}

const calls = mockChecks({ equalArgument: equal, equalResult: equal, checkCount });
const isObject = (value: unknown) => Object(value) === value;

function membersOf(container: unknown): unknown[] {
  if (container instanceof ArrayBuffer) return [];
  need(isObject(container) && Symbol.iterator in Object(container), "an iterable to look in", container);
  return [...container as unknown[]];
}

/** The value at a path, in an array, or an empty array if there is none. */
function valueAt(owner: unknown, keys: PropertyKey[]): unknown[] {
  if (keys.length === 0) return [owner];
  const has = owner !== null && owner !== undefined && keys[0] in Object(owner);
  return has ? valueAt(Reflect.get(Object(owner), keys[0]), keys.slice(1)) : [];
}

const CHECKS: Record<string, Check> = {
  ...comparisons,
  ...VALUE_CHECKS,
  ...WITHOUT_ARGUMENTS,
  ...EXTRA_CHECKS,
  ...calls.inJest,
  ...calls.beyondJest,
  toHaveBeenCalled: takingNothing(calls.inJest.toHaveBeenCalled),
  toHaveReturned: takingNothing(calls.inJest.toHaveReturned),
  toMatchObject(actual, expected) {
    for (const value of [actual, expected]) need(isObject(value), "an object", value);
    return comparisons.toMatchObject.call(this, actual, expected);
  },
  toContain(actual, expected) {
    if (isText(actual) && isText(expected)) return inText(actual.includes(expected), actual);
    return membersOf(actual).indexOf(expected) >= 0;
  },
  toContainEqual(actual, expected) {
    const members = isText(actual) && isText(expected) ? [...actual] : membersOf(actual);
    return members.some((member) => equal(member, expected));
  },
  toBeCloseTo(actual, expected, ...digits) {
    need(digits.length === 0 || typeof digits[0] === "number", "a number of digits", digits[0]);
    return VALUE_CHECKS.toBeCloseTo.call(this, actual, expected, ...digits);
  },
  toMatch(actual, expected) {
    const [text, part] = [actual, expected].map((value) => isText(value) ? String(value) : value);
    return VALUE_CHECKS.toMatch.call(this, text, part);
  },
  toHaveLength(actual, expected) {
    need(sizeOf(actual) !== undefined, "a value that has a length", actual);
    needCount(expected);
    return lengthVerdict(sizeOf(actual)!, expected);
  },
  toHaveProperty(actual, path, ...expected) {
    need(isText(path) || Symbol.iterator in Object(path), "a path", path);
    const keys = isText(path) ? pathAsArray(String(path)) : Array.isArray(path) ? path : [undefined];
    const found = valueAt(actual, keys);
    const pass = found.length > 0 && (expected.length === 0 || equal(found[0], expected[0]));
    return propertyVerdict(pass, path, found, expected);
  },
};

const ASYMMETRIC: Record<string, Asymmetric> = {
  arrayContaining(sample) {
    if (!Array.isArray(sample)) throw new TypeError("expect.arrayContaining needs an array");
    return (other) => Array.isArray(other) && sample.every((item) => other.some((member) => equal(item, member)));
  },
  objectContaining(sample) {
    if (!isObject(sample)) throw new TypeError("expect.objectContaining needs an object");
    return (other) => isObject(other) && hasProperties(other, sample, equal);
  },
  stringContaining: (part) => (other) => typeof other === "string" && other.includes(part),
  stringMatching: (pattern) => (other) =>
    typeof other === "string" && (isText(pattern) ? other.includes(pattern) : other.search(pattern) >= 0),
  closeTo: (expected, digits = 2) => (other) =>
    typeof other === "number" ? other === expected || Math.abs(expected - other) < 10 ** -digits / 2 : undefined,
};

export const BUN_RULES: Rules = {
  equality: BUN_EQUALITY,
  matchers: { ...matchersOf(CHECKS), toThrow },
  asymmetric: ASYMMETRIC,
  lacks: (name) => /^(arrayOf|toReturnTimes|toReturnWith)$/.test(name),
};
