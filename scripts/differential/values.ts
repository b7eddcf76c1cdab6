/** Generates the source of values, in pairs that are equal or nearly so. */

import { list, type Random } from "./random.ts";

/** What the generated source may use. */
export const PRELUDE = `
  class Point { constructor(x) { this.x = x; } }
  class Pixel { constructor(x) { this.x = x; } }
  class Secret { #x; constructor(x) { this.#x = x; } get x() { return this.#x; } }
  class Bag { constructor(...items) { this.items = items; } *[Symbol.iterator]() { yield* this.items; } }
  class List extends Array {}
  class AppError extends Error {}
  const symbol = Symbol("s"), otherSymbol = Symbol("s"), shared = { a: 1 };
  function named() {}
  const cycle = (x) => { const o = { x }; o.self = o; return o; };
  const bare = (o) => Object.assign(Object.create(null), o);
  const hidden = (x) => Object.defineProperty({}, "a", { value: x });
  const form = (x) => { const f = new FormData(); f.append("a", x); return f; };
  const standIns = {};
  function visible(object, contents) {
    if (Symbol.iterator in object) return Object.assign(object, { contents });
    const tag = object[Symbol.toStringTag];
    standIns[tag] ??= Object.defineProperty(class { get [Symbol.toStringTag]() { return tag; } }, "name", { value: tag });
    return Object.assign(new standIns[tag](), { contents });
  }
  const thrower = (x) => () => { throw x; };
`;

export const NUMBERS = list("0 | -0 | 1 | 2 | 3 | -1 | 0.3 | 0.304 | 1.5 | NaN | Infinity | -Infinity | 1n | 2n");
export const STRINGS = list(`"" | "a" | "b" | "ab" | "a b" | "aba" | "1" | "boom"`);
export const PATTERNS = list("/a/ | /b/ | /a/i | /a/g | /^$/ | /boom/");
export const CLASSES = list(
  "Object | Array | Function | String | Number | Boolean | Symbol | BigInt | Error | " +
    "TypeError | AppError | Date | Map | Point | Promise | RegExp",
);
export const ERRORS = list(`
  new Error("a") | new Error("boom") | new Error("") | new TypeError("a") | new RangeError("a") | new AppError("a")
  new Error("a", { cause: 1 }) | new Error("a", { cause: 2 }) | new Error("a", { cause: new Error("b") })
  Object.assign(new Error("a"), { code: 1 }) | Object.assign(new Error("a"), { code: 2 })
  Object.assign(new Error("a"), { name: "Other" }) | new AggregateError([1], "a") | new AggregateError([2], "a")
  { message: "a" } | { name: "Error", message: "a" }`);

/** Values that are easily taken for each other. */
const FAMILIES = [
  NUMBERS,
  NUMBERS,
  STRINGS,
  STRINGS,
  PATTERNS,
  ERRORS,
  ERRORS,
  list(`undefined | null | false | true | 0 | ""`),
  list("undefined | null | {} | [] | { a: undefined } | [undefined] | [,] | bare({})"),
  list("symbol | otherSymbol | named | (() => {}) | Point | shared | { a: 1 }"),
  list(`1 | Object(1) | Object(2) | "a" | Object("a") | Object("b") | true | Object(true) | Object(false)`),
  list("new Date(0) | new Date(1) | new Date(NaN) | 0 | {}"),
  list(
    "[1, , 3] | [1, undefined, 3] | [1] | [1, undefined] | [1, ,] | Object.assign([1], { a: 1 }) | List.of(1) | " +
      "{ 0: 1, length: 1 } | { 0: 1 }",
  ),
  list(`new Uint8Array([1]) | new Uint8Array([2]) | new Uint8Array([1, 2]) | new Int8Array([1]) | Buffer.from([1])
    new Uint8Array(0) | new Float64Array([0]) | new Float64Array([-0]) | new Float64Array([NaN]) | [1]`),
  list(`new Uint8Array([1]).buffer | new Uint8Array([2]).buffer | new ArrayBuffer(0) | new ArrayBuffer(2) | {}
    new DataView(new Uint8Array([1]).buffer) | new DataView(new Uint8Array([2]).buffer)`),
  list(`new URL("http://a.example/x") | new URL("http://a.example/y") | "http://a.example/x" | {}`),
  list(`new URLSearchParams("a=1") | new URLSearchParams("a=2") | new URLSearchParams("") | form("1") | form("2")
    new Headers({ a: "1" }) | new Headers({ a: "2" }) | new Headers()`),
  list(`new Request("http://a.example/x") | new Request("http://a.example/y")
    new Request("http://a.example/x", { method: "POST" }) | new Request("http://a.example/x", { headers: { a: "1" } })
    new Request("http://a.example/x", { method: "POST", body: "a" })
    new Request("http://a.example/x", { method: "POST", body: "b" })`),
  list(`new Response(null) | new Response(null, { status: 404 }) | new Response("a") | new Response("b")
    new Blob([]) | new Blob(["bbb"]) | new Blob([], { type: "text/html" })`),
  list(`new Event("a") | new Event("b") | new AbortController().signal | AbortSignal.abort(1) | AbortSignal.abort(2)`),
  list("Promise.resolve(1) | new WeakMap() | new WeakSet() | {} | new Map() | new Set() | [1].values() | [2].values()"),
];

type Pair = [actual: string, expected: string];

const KEYS = ["a", "b", "c", "[symbol]"];
const properties = (values: string[]) => `{ ${values.map((value, i) => `${KEYS[i]}: ${value}`).join(", ")} }`;
const first = (values: string[]) => values[0] ?? "1";

/** Ways to hold other values. Those of one row are easily taken for each other. */
const CONTAINERS: ((values: string[]) => string)[][] = [
  [properties],
  [properties, (v) => `bare(${properties(v)})`, (v) => `Object.create(${properties(v)})`],
  [properties, (v) => `{ get a() { return ${first(v)}; } }`, (v) => `hidden(${first(v)})`],
  [(v) => `[${v.join(", ")}]`],
  [(v) => `[${v.join(", ")}]`, (v) => `new Set([${v.join(", ")}])`, (v) => `new Bag(${v.join(", ")})`],
  [(v) => `new Map([${v.map((x, i) => `[${i}, ${x}]`)}])`, (v) => `new Map([${v.map((x) => `[${x}, 1]`)}])`],
  ["new Point(", "new Pixel(", "new Secret(", "cycle("].map((start) => (v) => `${start}${first(v)})`),
  [(v) => `{ x: ${first(v)} }`, (v) => `new Point(${first(v)})`, (v) => `new Secret(${first(v)})`],
];

export function value(random: Random, depth = 1): string {
  return pair(random, depth, false)[0];
}

/** With `asymmetric`, the expected value may hold matchers such as `expect.any(Number)`. */
export function pair(random: Random, depth = 2, asymmetric = true): Pair {
  if (asymmetric && random.chance(0.15)) return withAsymmetricMatcher(random, depth);
  if (depth === 0 || random.chance(0.5)) {
    const family = random.pick(FAMILIES);
    const actual = random.pick(family);
    return [actual, random.chance(0.5) ? actual : random.pick(random.chance(0.85) ? family : random.pick(FAMILIES))];
  }
  const children = random.some(3, () => pair(random, depth - 1, asymmetric));
  const [actual, expected] = [0, 1].map((side) => children.map((child) => child[side]));
  if (random.chance(0.15)) random.pick([actual, expected]).pop();
  if (random.chance(0.05)) expected.reverse();
  const kinds = random.pick(CONTAINERS);
  const kind = random.pick(kinds);
  return [kind(actual), (random.chance(0.7) ? kind : random.pick(kinds))(expected)];
}

function withAsymmetricMatcher(random: Random, depth: number): Pair {
  const [actual, expected] = pair(random, Math.max(depth - 1, 0));
  const owner = random.chance(0.25) ? "expect.not" : "expect";
  const mostly = (usual: string) => random.chance(0.75) ? usual : actual;
  return random.pick<() => Pair>([
    () => [actual, "expect.anything()"],
    () => [actual, `expect.any(${random.pick(CLASSES)})`],
    () => [mostly(`{ a: ${actual}, b: 1 }`), `${owner}.objectContaining({ a: ${expected} })`],
    () => [actual, `${owner}.objectContaining(${random.pick(["{}", "{ length: 1 }", `{ message: "a" }`, expected])})`],
    () => [mostly(`[0, ${actual}]`), `${owner}.arrayContaining([${random.chance(0.8) ? expected : ""}])`],
    () => [mostly(`[${actual}]`), `${owner}.arrayOf(${expected})`],
    () => [mostly(random.pick(STRINGS)), `${owner}.stringContaining(${random.pick(STRINGS)})`],
    () => [mostly(random.pick(STRINGS)), `${owner}.stringMatching(${random.pick([...STRINGS, ...PATTERNS])})`],
    () => [mostly(random.pick(NUMBERS)), `${owner}.closeTo(${random.pick(NUMBERS)}${random.pick(["", ", 0", ", 5"])})`],
  ])();
}
