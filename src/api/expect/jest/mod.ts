/** What `expect` means in Jest 27 to 30. */

import { getObjectKeys, getPath } from "@jest/expect-utils";
import { type Check, matchersOf, need, needCount } from "../checks.ts";
import { equalityChecks } from "../equality_checks.ts";
import { ALIASES, mockChecks } from "../mock_checks.ts";
import type { Asymmetric, Rules } from "../types.ts";
import {
  inText,
  lengthVerdict,
  propertyVerdict,
  takingNothing,
  VALUE_CHECKS,
  WITHOUT_ARGUMENTS,
} from "../value_checks.ts";
import { majorOf } from "../versions.ts";
import { compareWebObjects } from "../web_equality.ts";
import { JEST_EQUALITY } from "./equality.ts";
import { toThrow } from "./throwing.ts";

const { equal, equalByProperties } = JEST_EQUALITY;
const comparisons = equalityChecks(JEST_EQUALITY);
const isObject = (value: unknown) => typeof value === "object" && value !== null;

const calls = mockChecks({
  equalArgument: (actual, expected) => equal(expected, actual),
  equalResult: (actual, expected) => equal(expected, actual),
  checkCount: needCount,
}).inJest;

function membersOf(container: unknown): unknown[] {
  need(container !== null && container !== undefined, "a value to look in", container);
  if (majorOf("jest") < 30) return Array.from(container as unknown[]);
  need(Symbol.iterator in Object(container), "an iterable to look in", container);
  return [...container as unknown[]];
}

const CHECKS: Record<string, Check> = {
  ...comparisons,
  ...VALUE_CHECKS,
  ...Object.fromEntries(Object.entries(WITHOUT_ARGUMENTS).map(([name, check]) => [name, takingNothing(check)])),
  ...calls,
  toHaveBeenCalled: takingNothing(calls.toHaveBeenCalled),
  toHaveReturned: takingNothing(calls.toHaveReturned),
  toThrow,
  toMatchObject(actual, expected) {
    for (const value of [actual, expected]) need(isObject(value), "an object", value);
    return comparisons.toMatchObject.call(this, actual, expected);
  },
  toContain(actual, expected) {
    if (typeof actual !== "string") return membersOf(actual).indexOf(expected) >= 0;
    need(typeof expected === "string", "a string to look for in a string", expected);
    return inText(actual.includes(expected), actual);
  },
  toContainEqual: (actual, expected) => membersOf(actual).some((member) => equal(member, expected)),
  toHaveLength(actual, expected) {
    need(typeof actual?.length === "number", "a value that has a length", actual);
    needCount(expected);
    return lengthVerdict(actual.length, expected);
  },
  toHaveProperty(actual, path, ...expected) {
    need(actual !== null && actual !== undefined, "an object", actual);
    need(typeof path === "string" || (Array.isArray(path) && path.length > 0), "a path", path);
    const { hasEndProp, endPropIsDefined, value } = getPath(actual, path);
    const comparesValue = expected.length === 1 && (endPropIsDefined || majorOf("jest") < 28);
    const pass = comparesValue ? equal(value, expected[0]) : Boolean(hasEndProp);
    return propertyVerdict(pass, path, hasEndProp ? [value] : [], expected);
  },
};

function hasProperty(value: unknown, key: PropertyKey): boolean {
  return Boolean(value) && key in Object(value);
}

function keysOfSample(sample: object): PropertyKey[] {
  if (!(majorOf("jest") < 29)) return getObjectKeys(sample);
  const keys = [];
  for (const key in sample) keys.push(key);
  return keys;
}

function hasProperties(value: unknown, sample: unknown): boolean {
  const isMet = (key: PropertyKey) => equalByProperties(Object(sample)[key], Object(value)[key]);
  return keysOfSample(sample as object).every((key) => hasProperty(value, key) && isMet(key));
}

const ASYMMETRIC: Record<string, Asymmetric> = {
  arrayContaining: (sample) => (other) => {
    if (!Array.isArray(sample)) throw new TypeError("expect.arrayContaining needs an array");
    return sample.every((item) => Array.isArray(other) && other.some((member) => equalByProperties(item, member)));
  },
  objectContaining: (sample) => (other) => {
    if (typeof sample !== "object") throw new TypeError("expect.objectContaining needs an object");
    if (!(majorOf("jest") < 30) && (typeof other !== "object" || Array.isArray(other))) return undefined;
    if (sample instanceof Promise && !(majorOf("jest") < 30)) return other === sample;
    return compareWebObjects("jest", other, sample, equal, hasProperties) ?? hasProperties(other, sample);
  },
  arrayOf: (sample) => (other) => Array.isArray(other) && other.every((member) => equalByProperties(sample, member)),
};

export const JEST_RULES: Rules = {
  equality: JEST_EQUALITY,
  matchers: matchersOf(CHECKS),
  asymmetric: ASYMMETRIC,
  lacks(name) {
    const major = majorOf("jest");
    if (Object.hasOwn(ALIASES, name)) return major >= 30;
    return name === "arrayOf" && major < 30;
  },
};
