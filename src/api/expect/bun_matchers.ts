/** The matchers that `bun:test` has beyond Jest's, and those to which it gives another meaning. */

import { isThenable } from "../../base/maybe_async.ts";
import { failure, placedAt } from "./assertion_count.ts";
import { toThrow } from "./jest_matchers.ts";
import { areEqual, builtIn, chai } from "./library.ts";
import type { Matcher, Subject } from "./types.ts";

const show = (value: unknown) => chai.util.inspect(value);
const same = (a: unknown, b: unknown) => areEqual("bun", a, b);
const isNumber = (value: unknown): value is number => typeof value === "number";
const isWhole = (value: unknown) => typeof value === "bigint" || Number.isInteger(value);
const isOdd = (value: unknown) => BigInt(value as number) % 2n !== 0n;
const hasKey = (value: unknown, key: PropertyKey) => Object.hasOwn(Object(value), key);
const hasValue = (value: unknown, wanted: unknown) => Object.values(Object(value)).some((each) => same(each, wanted));
const text = <A extends unknown[]>(test: (text: string, ...args: A) => boolean) => (value: unknown, ...args: A) =>
  typeof value === "string" && test(value, ...args);

function sizeOf(value: unknown): number | undefined {
  const { length, size, byteLength } = Object(value);
  return [length, size, byteLength].find(isNumber);
}

function isEmpty(value: unknown): boolean {
  if (typeof value !== "string" && Object(value) !== value) {
    throw new TypeError(`toBeEmpty takes a string, an object or an iterable, but was given ${show(value)}`);
  }
  const iterate = () => Symbol.iterator in (value as object) ? [...value as []] : Object.keys(value as object);
  return (sizeOf(value) ?? iterate().length) === 0;
}

// deno-lint-ignore no-explicit-any
const PREDICATES: Record<string, (value: unknown, ...args: any[]) => boolean> = {
  toBeArray: Array.isArray,
  toBeArrayOfSize: (value, size) => Array.isArray(value) && value.length === size,
  toBeBoolean: (value) => typeof value === "boolean",
  toBeDate: (value) => value instanceof Date,
  toBeValidDate: (value) => value instanceof Date && !Number.isNaN(value.getTime()),
  toBeEmpty: isEmpty,
  toBeEmptyObject: (value) => typeof value === "object" && value !== null && Object.keys(value).length === 0,
  toBeEven: (value) => isWhole(value) && !isOdd(value),
  toBeOdd: (value) => isWhole(value) && isOdd(value),
  toBeFalse: (value) => value === false,
  toBeTrue: (value) => value === true,
  toBeFinite: Number.isFinite,
  toBeFunction: (value) => typeof value === "function",
  toBeInteger: Number.isInteger,
  toBeNegative: (value) => Number.isFinite(value) && (value as number) < 0,
  toBePositive: (value) => Number.isFinite(value) && (value as number) > 0,
  toBeNil: (value) => value === null || value === undefined,
  toBeNumber: isNumber,
  toBeObject: (value) => Object(value) === value,
  toBeString: (value) => typeof value === "string" || value instanceof String,
  toBeSymbol: (value) => typeof value === "symbol",
  toBeWithin: (value, start, end) => isNumber(value) && value >= start && value < end,
  toContainKey: hasKey,
  toContainKeys: (value, keys: string[]) => keys.every((key) => hasKey(value, key)),
  toContainAnyKeys: (value, keys: string[]) => keys.some((key) => hasKey(value, key)),
  toContainAllKeys: (value, keys: string[]) =>
    Object.keys(Object(value)).length === keys.length && keys.every((key) => hasKey(value, key)),
  toContainValue: hasValue,
  toContainValues: (value, values: unknown[]) => values.every((each) => hasValue(value, each)),
  toContainAnyValues: (value, values: unknown[]) => values.some((each) => hasValue(value, each)),
  toContainAllValues: (value, values: unknown[]) =>
    Object.keys(Object(value)).length === values.length && values.every((each) => hasValue(value, each)),
  toStartWith: text((value, start) => value.startsWith(start)),
  toEndWith: text((value, end) => value.endsWith(end)),
  toInclude: text((value, part) => value.includes(part)),
  toIncludeRepeated: text((value, part, times) => value.split(part).length - 1 === times),
  toEqualIgnoringWhitespace: text((value, other) => value.replace(/\s/g, "") === other.replace(/\s/g, "")),
  toHaveLength(value, length) {
    if (sizeOf(value) === undefined) throw new TypeError(`${show(value)} has no length`);
    return sizeOf(value) === length;
  },
};

function check({ isNot = false, message }: Subject, holds: boolean, explain: () => string): void {
  if (holds === isNot) throw failure((message ? `${message}: ` : "") + explain());
}

function fromPredicate([name, predicate]: [string, (typeof PREDICATES)[string]]): [string, Matcher] {
  const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return [name, (subject, ...args) => {
    const { actual, isNot } = subject;
    const explain = () => `expected ${show(actual)} ${isNot ? "not " : ""}${words} ${args.map(show).join(", ")}`.trim();
    check(subject, predicate(actual, ...args), explain);
  }];
}

/** Bun waits for an async function, and takes an error that a function returns for one that it throws. */
function toThrowOrReject(subject: Subject, expected?: unknown): unknown {
  if (subject.promise || typeof subject.actual !== "function") return toThrow(subject, expected);
  const threw = (thrown: unknown) => toThrow({ ...subject, actual: thrown, promise: "rejects" }, expected);
  const returned = (value: unknown) =>
    value instanceof Error
      ? threw(value)
      : check(subject, false, () => "expected the function to throw, but it did not");
  let result: unknown;
  try {
    result = subject.actual();
  } catch (thrown) {
    return threw(thrown);
  }
  if (!isThenable(result)) return returned(result);
  const site = new Error();
  return Promise.resolve(result).then(() => returned(undefined), threw)
    .catch((thrown) => Promise.reject(placedAt(site, thrown)));
}

export const BUN_MATCHERS: Record<string, Matcher> = {
  ...Object.fromEntries(Object.entries(PREDICATES).map(fromPredicate)),
  pass: (subject, message = "not.pass() was reached") => check(subject, true, () => message),
  fail: (subject, message = "fail() was reached") => check(subject, false, () => message),
  toThrow: toThrowOrReject,
  toStrictEqual(subject, expected) {
    const [actual, wanted] = [subject.actual, expected].map((value) =>
      typeof value === "object" && value && Object.getPrototypeOf(value) === null ? { ...value } : value
    );
    return builtIn({ ...subject, actual, flavor: "vitest" }, "toStrictEqual", wanted);
  },
};
