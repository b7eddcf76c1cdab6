/** The matchers that `bun:test` has beyond those of Jest. */

import { type Check, need } from "../checks.ts";
import { tagOf } from "../web_equality.ts";
import { BUN_EQUALITY } from "./equality.ts";

const { equal } = BUN_EQUALITY;
const isNumber = (value: unknown): value is number => typeof value === "number";
const isObject = (value: unknown): value is object => Object(value) === value;
const isWhole = (value: unknown) => typeof value === "bigint" || Number.isInteger(value);
const isOdd = (value: number) => BigInt(value) % 2n !== 0n;
export const isText = (value: unknown): value is string => typeof value === "string" || value instanceof String;
const hasValue = (value: unknown, wanted: unknown) =>
  isObject(value) && Object.values(value).some((each) => equal(each, wanted));

export function sizeOf(value: unknown): number | undefined {
  const { length, size, byteLength } = Object(value);
  const tag = tagOf(value);
  if (/^(Set|Map|Blob|File)$/.test(tag)) return size;
  if (/^(Headers|URLSearchParams|FormData)$/.test(tag)) return [...value as []].length;
  return tag === "ArrayBuffer" ? byteLength : isNumber(length) ? length : undefined;
}

function isEmpty(value: unknown): boolean {
  need(!/symbol|bigint/.test(typeof value), "a string, an object or an iterable", value);
  const [size, object] = [sizeOf(value), Object(value)];
  if (size !== undefined) return size === 0;
  if (Symbol.iterator in object) return object[Symbol.iterator]().next().done === true;
  for (const _ in object) return false;
  return !Object.getOwnPropertySymbols(object).some((key) => Object.prototype.propertyIsEnumerable.call(object, key));
}

/** An event of Bun's has one property of its own. */
function countKeys(value: unknown): number {
  return tagOf(value) === "Event" ? 1 : Object.keys(value as object).length;
}

function onText(holds: (text: string, part: string) => boolean): Check {
  return (value, part) => {
    need(isText(part), "a string", part);
    return isText(value) && holds(String(value), String(part));
  };
}

function withList(holds: (value: unknown, list: PropertyKey[]) => boolean): Check {
  return (value, list) => {
    need(Array.isArray(list), "an array", list);
    return holds(value, list);
  };
}

const hasKey = (value: unknown, key: PropertyKey) => isObject(value) && Object.hasOwn(value, key);

export const EXTRA_CHECKS: Record<string, Check> = {
  toBeArray: (value) => Array.isArray(value),
  toBeArrayOfSize(value, size) {
    need(Number.isInteger(size), "a whole number", size);
    return Array.isArray(value) && value.length === size;
  },
  toBeBoolean: (value) => typeof value === "boolean",
  toBeDate: (value) => value instanceof Date,
  toBeValidDate: (value) => value instanceof Date && !Number.isNaN(value.getTime()),
  toBeEmpty: isEmpty,
  toBeEmptyObject: (value) =>
    isObject(value) && !/^(Date|RegExp|(Weak)?(Set|Map))$/.test(tagOf(value)) && countKeys(value) === 0,
  toBeEven: (value) => isWhole(value) && !isOdd(value),
  toBeOdd: (value) => isWhole(value) && isOdd(value),
  toBeFalse: (value) => value === false,
  toBeTrue: (value) => value === true,
  toBeFinite: (value) => Number.isFinite(value),
  toBeFunction: (value) => typeof value === "function",
  toBeInteger: (value) => Number.isInteger(value),
  toBeNegative: (value) => Number.isFinite(value) && value < 0,
  toBePositive: (value) => Number.isFinite(value) && value > 0,
  toBeNil: (value) => value === null || value === undefined,
  toBeNumber: isNumber,
  toBeObject: isObject,
  toBeString: isText,
  toBeSymbol: (value) => typeof value === "symbol",
  toBeTypeOf(value, type) {
    need(
      /^(function|object|bigint|boolean|number|string|symbol|undefined)$/.test(isText(type) ? type : ""),
      "the name of a type",
      type,
    );
    // deno-lint-ignore valid-typeof
    return typeof value === String(type);
  },
  toBeWithin(value, start, end) {
    for (const bound of [start, end]) need(isNumber(bound), "a number", bound);
    return isNumber(value) && value >= start && value < end;
  },
  toBeOneOf(value, choices) {
    need(isObject(choices) && Symbol.iterator in choices, "an iterable", choices);
    return [...choices as unknown[]].some((choice) => equal(choice, value));
  },
  toSatisfy(value, predicate) {
    need(typeof predicate === "function", "a function", predicate);
    return predicate(value) === true;
  },
  toContainKey(value, key) {
    need(isObject(value), "an object", value);
    return hasKey(value, key);
  },
  toContainKeys: withList((value, keys) => keys.every((key) => hasKey(value, key))),
  toContainAnyKeys: withList((value, keys) => keys.some((key) => hasKey(value, key))),
  toContainAllKeys: withList((value, keys) =>
    countKeys(value) === keys.length &&
    Object.keys(value as object).every((key) => keys.some((wanted) => equal(key, wanted)))
  ),
  toContainValue: hasValue,
  toContainValues: withList((value, values) => {
    need(values.length === 0 || (value !== null && value !== undefined), "an object", value);
    return values.every((each) => hasValue(value, each));
  }),
  toContainAnyValues: withList((value, values) => values.some((each) => hasValue(value, each))),
  toContainAllValues: withList((value, values) =>
    values.length > 0 && countKeys(Object(value)) === values.length && values.every((each) => hasValue(value, each))
  ),
  toStartWith: onText((text, start) => text.startsWith(start)),
  toEndWith: onText((text, end) => text.endsWith(end)),
  toInclude: onText((text, part) => text.includes(part)),
  toEqualIgnoringWhitespace: onText((text, other) => text.replace(/\s/g, "") === other.replace(/\s/g, "")),
  toIncludeRepeated(value, part, times) {
    need(isText(value), "a string", value);
    need(isText(part) && part.length > 0, "a string that is not empty", part);
    need(Number.isInteger(times), "a whole number", times);
    return value.split(part).length - 1 === Math.max(times, 0);
  },
  pass: (_, message = "not.pass() was reached") => ({
    pass: true,
    word: () => ({ subject: "the test", claim: `get here: ${message}` }),
  }),
  fail: (_, message = "fail() was reached") => ({
    pass: false,
    word: () => ({ subject: "the test", claim: `not get here: ${message}` }),
  }),
};
