/** Generates the source of matcher calls. */

import { list, type Random } from "./random.ts";
import { CLASSES, ERRORS, NUMBERS, pair, PATTERNS, STRINGS, value } from "./values.ts";

export type Peer = "jest" | "vitest" | "bun";

type Call = [actual: string, ...args: string[]];
type Maker = (random: Random) => Call;

/** Mostly one of the values that a matcher is meant for, and at times any other. */
const mostly = (random: Random, usual: string[]) => random.chance(0.85) ? random.pick(usual) : value(random);
const of = (...kinds: string[][]): Maker => (random) => kinds.map((kind) => mostly(random, kind)) as Call;
const sometimes = (random: Random, extra: string) => random.chance(0.05) ? [extra] : [];
const alone: Maker = (random) => [value(random), ...sometimes(random, random.pick(["1", `"a"`]))];
const COUNTS = list("0 | 1 | 1 | 2 | 2 | 3 | -1 | 1.5");
const SIZED = list(`"" | "ab" | [] | [1] | [1, 2] | new Set([1]) | new Map() | { length: 1 } | { size: 1 } | named`);
const PATHS = list(`"a" | "a.b" | "a.b[0]" | "a.b.0" | "a[b]" | ["a", "b"] | ["a", "b", 0] | ["a.b"] | [] | "" | "b"
  "length" | "a.length" | "x" | "toString" | "a." | ".a" | ["a"]`);
const KEYS = list(`"a" | "b" | "c" | "x" | "0" | 0 | "length" | symbol`);

const contained: Maker = (random) => {
  const [actual, expected] = pair(random, 1);
  const holders = [`[${actual}]`, `[0, ${actual}]`, `new Set([${actual}])`, `{ a: ${actual} }`, `new Bag(${actual})`];
  return random.chance(0.2) ? of(STRINGS, STRINGS)(random) : [mostly(random, holders), expected];
};

const withProperty: Maker = (random) => {
  const [actual, expected] = pair(random, 1);
  const owners = [`{ a: ${actual} }`, `{ a: { b: ${actual} } }`, `{ a: { b: [${actual}] } }`, `{ "a.b": ${actual} }`];
  const owner = mostly(random, [...owners, `{ "": ${actual} }`, `Object.create({ a: ${actual} })`]);
  return [owner, mostly(random, PATHS), ...random.chance(0.6) ? [expected] : []];
};

const thrownValue = (random: Random) => mostly(random, [...ERRORS, ...STRINGS, "undefined", "null"]);

function expectedError(random: Random): string[] {
  const matchers = ["expect.any(Error)", `expect.objectContaining({ message: "a" })`, `expect.stringContaining("a")`];
  const kinds = [STRINGS, PATTERNS, ERRORS, list("Error | TypeError | AppError | String"), matchers];
  return random.chance(0.2) ? [] : [mostly(random, random.pick(kinds))];
}

const throwing: Maker = (random) => {
  const thrown = thrownValue(random);
  return [
    random.chance(0.8) ? `thrower(${thrown})` : random.pick([`(() => (${thrown}))`, thrown]),
    ...expectedError(random),
  ];
};

/** A mock that has been called with each of these lists, and has returned or thrown the first of each. */
function calledMock(random: Random, calls: string[]): string {
  return random.chance(0.03) ? value(random) : `called(${calls.map((call) => `[${call}]`).join(", ")})`;
}

const withCalls = (options: { nth?: boolean; single?: boolean }): Maker => (random) => {
  const args = options.single ? [pair(random, 1)] : random.some(2, () => pair(random, 1));
  const [actual, expected] = [0, 1].map((side) => args.map((each) => each[side]));
  if (random.chance(0.1)) random.pick([actual, expected]).push("undefined");
  const others = () => random.some(1, () => random.pick(["", "1", `"throw"`]));
  const calls = random.chance(0.05) ? [] : [...others(), actual.join(", "), ...others()];
  return [calledMock(random, calls), ...options.nth ? [mostly(random, COUNTS)] : [], ...expected];
};

const someCalls = (random: Random) => calledMock(random, random.some(2, () => random.pick(["1", `"throw"`])));

type Table = [names: string, make: Maker, weight?: number][];

const COMMON: Table = [
  ["toEqual | toStrictEqual | toMatchObject", (random) => pair(random), 14],
  ["toBe", (random) => pair(random, 1), 2],
  ["toContain | toContainEqual", contained, 3],
  ["toHaveProperty", withProperty, 5],
  ["toThrow", throwing, 8],
  ["toThrowError", throwing],
  ["toHaveLength", of(SIZED, COUNTS), 2],
  ["toMatch", of(STRINGS, [...STRINGS, ...PATTERNS]), 2],
  // Not of `Object`: in Jest's sandbox, that is not the class from which the objects of Node descend.
  ["toBeInstanceOf", (random) => [value(random), mostly(random, CLASSES.slice(1))], 2],
  ["toBeCloseTo", (random) => [...of(NUMBERS, NUMBERS)(random), ...random.some(1, () => mostly(random, COUNTS))], 2],
  ["toBeGreaterThan | toBeGreaterThanOrEqual | toBeLessThan | toBeLessThanOrEqual", of(NUMBERS, NUMBERS)],
  ["toBeDefined | toBeUndefined | toBeNull | toBeNaN | toBeTruthy | toBeFalsy", alone],
  ["toHaveBeenCalledWith", withCalls({}), 5],
  ["toBeCalledWith | toHaveBeenLastCalledWith | lastCalledWith | toHaveBeenCalledExactlyOnceWith", withCalls({})],
  ["toHaveBeenNthCalledWith | nthCalledWith", withCalls({ nth: true })],
  ["toHaveReturnedWith | toReturnWith | toHaveLastReturnedWith | lastReturnedWith", withCalls({ single: true })],
  ["toHaveNthReturnedWith | nthReturnedWith", withCalls({ nth: true, single: true })],
  [
    "toHaveBeenCalled | toBeCalled | toHaveReturned | toReturn | toHaveBeenCalledOnce",
    (random) => [someCalls(random), ...sometimes(random, "1")],
  ],
  [
    "toHaveBeenCalledTimes | toBeCalledTimes | toHaveReturnedTimes | toReturnTimes",
    (random) => [someCalls(random), mostly(random, COUNTS)],
  ],
  [
    "toHaveBeenCalledBefore | toHaveBeenCalledAfter",
    (random) => [someCalls(random), random.pick([someCalls(random), "early"]), ...sometimes(random, "false")],
  ],
  ["toBeTypeOf", (random) => [value(random), mostly(random, list(`"string" | "object" | "number" | "array"`))]],
  ["toSatisfy", (random) => [value(random), mostly(random, list("Boolean | ((x) => x) | Array.isArray"))]],
  ["toBeOneOf", (random) => contained(random).reverse() as Call],
];

const listOf = (random: Random, items: string[]) => mostly(random, [`[${random.some(2, () => random.pick(items))}]`]);
const OWNERS = list(
  `{} | { a: 1 } | { a: 1, b: 2 } | { a: undefined } | { a: [1], b: [1] } | [1] | Object.create({ a: 1 })`,
);
const MEMBERS = list("1 | 2 | [1] | undefined");

const ONLY_BUN: Table = [
  [
    `toBeArray | toBeBoolean | toBeDate | toBeValidDate | toBeEmpty | toBeEmptyObject | toBeFalse | toBeTrue
      toBeFunction | toBeNil | toBeNumber | toBeObject | toBeString | toBeSymbol`,
    (random) => [value(random)],
  ],
  ["toBeEven | toBeOdd | toBeFinite | toBeInteger | toBeNegative | toBePositive", of(NUMBERS)],
  ["toBeArrayOfSize", of(SIZED, COUNTS)],
  ["toBeWithin", of(NUMBERS, NUMBERS, NUMBERS)],
  ["toContainKey", of(OWNERS, KEYS)],
  ["toContainValue", of(OWNERS, MEMBERS)],
  ["toContainKeys | toContainAnyKeys | toContainAllKeys", (random) => [mostly(random, OWNERS), listOf(random, KEYS)]],
  [
    "toContainValues | toContainAnyValues | toContainAllValues",
    (random) => [mostly(random, OWNERS), listOf(random, MEMBERS)],
  ],
  ["toStartWith | toEndWith | toInclude | toEqualIgnoringWhitespace", of(STRINGS, STRINGS)],
  ["toIncludeRepeated", of(STRINGS, STRINGS, COUNTS)],
];

export const MATCHER_PRELUDE = `
  function called(...calls) {
    const mock = mocks.fn((first) => { if (first === "throw") throw new Error("a"); return first; });
    for (const args of calls) try { mock(...args); } catch {}
    return mock;
  }
  const early = called([1]);
  const rejected = (reason) => { const promise = Promise.reject(reason); promise.catch(() => {}); return promise; };
`;

export function matcherCalls(random: Random, peer: Peer, count: number): string[] {
  const table = [...COMMON, ...peer === "bun" ? ONLY_BUN : []];
  const choices = table.flatMap(([names, make, weight = 1]) =>
    list(names).flatMap((name) => Array<[string, Maker]>(weight).fill([name, make]))
  );
  function call(): string {
    const [name, make] = random.pick(choices);
    const [actual, ...args] = make(random);
    const rest = `${random.chance(0.35) ? ".not" : ""}.${name}(${args.join(", ")})`;
    const isThrow = name.startsWith("toThrow");
    if (!random.chance(isThrow ? 0.4 : 0.04)) return `expect(${actual})${rest}`;
    const result = isThrow && random.chance(0.8) ? thrownValue(random) : actual;
    const word = random.chance(isThrow ? 0.8 : 0.4) ? "rejects" : "resolves";
    const promise = random.chance(word === "rejects" ? 0.9 : 0.1)
      ? `rejected(${result})`
      : `Promise.resolve(${result})`;
    return `await expect(${random.chance(0.9) ? promise : random.pick([`() => ${promise}`, "1"])}).${word}${rest}`;
  }
  const calls = [];
  while (calls.length < count) {
    const code = call();
    // Only on Bun do forms and search parameters have a `length`. That is a difference of values, not of matchers.
    if (peer === "bun" || !(/URLSearchParams|form\(/.test(code) && /length/i.test(code))) calls.push(code);
  }
  return calls;
}
