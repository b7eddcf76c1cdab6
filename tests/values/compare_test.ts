/** Deep equality, and the line that says where it ends. */

import fc from "fast-check";
import { approx, assert, mark, raises } from "runner";
import { equals, findDifference } from "../../src/values/compare.ts";
import { snapshot } from "../../src/values/snapshot.ts";
import { summarize } from "../../src/values/summary.ts";

class Point {
  constructor(readonly x: number) {}
}

class Money {
  #cents: number;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

class Secret {
  #word: string;
  constructor(word: string) {
    this.#word = word;
  }
  is(word: string) {
    return this.#word === word;
  }
}

function ring(label: unknown) {
  const node: Record<string, unknown> = { label };
  return Object.assign(node, { next: { back: node, all: new Set([node]) } });
}

const key = Symbol("key");

/** Each makes equal values from equal numbers, and unequal ones from others. */
const MAKERS: Record<string, (n: number) => unknown> = {
  array: (n) => [0, [n]],
  sparse: (n) => Object.assign(new Array(2 ** 32 - 1), { 5: n }),
  arrayProperty: (n) => Object.assign([1], { n }),
  symbolKey: (n) => ({ [key]: n }),
  getter: (n) => Object.defineProperty({}, "n", { get: () => n, enumerable: true }),
  instance: (n) => new Point(n),
  privateField: (n) => new Money(n),
  map: (n) => new Map([["a", { n }]]),
  mapKey: (n) => new Map([[{ n }, 1]]),
  set: (n) => new Set([{ n: 0 }, { n }]),
  date: (n) => new Date(n),
  regExp: (n) => new RegExp(`a{${n}}`),
  boxed: (n) => Object(n),
  typed: (n) => new Float64Array([NaN, n]),
  buffer: (n) => new Uint8Array([n]).buffer,
  view: (n) => new DataView(new Uint8Array([9, n]).buffer, 1),
  error: (n) => new Error(`${n}`),
  cause: (n) => new Error("", { cause: n }),
  url: (n) => new URL(`https://a.example/${n}`),
  query: (n) => new URLSearchParams({ n: `${n}` }),
  headers: (n) => new Headers({ n: `${n}` }),
  cycle: ring,
  deep: (n) => Array.from({ length: 30_000 }).reduce((next) => ({ next }), n),
};

export const test_values_are_equal_by_their_state = mark.parametrize("kind", Object.keys(MAKERS))(({ kind }) => {
  const make = MAKERS[kind];
  assert(equals(make(1), make(1)));
  assert(!equals(make(1), make(2)));
  const [one, again, two] = snapshot([make(1), make(1), make(2)], "explain");
  assert(equals(one, again) && !equals(one, two));
});

export const test_values_that_only_look_alike_differ = mark.parametrize("pair", [
  [1, "1"],
  [1, 1n],
  [null, undefined],
  [[], {}],
  [{ a: undefined }, {}],
  [{ a: undefined }, { b: undefined }],
  [new Point(1), { x: 1 }],
  [new Uint8Array(1), new Int8Array(1)],
  [new Error("a"), new TypeError("a")],
  [new Set([{}, {}, { a: 1 }]), new Set([{}, { a: 1 }, { a: 1 }])],
  [new Secret("a"), new Secret("b")],
  [new Blob(["a"]), new Blob(["b"])],
  [new Response("a"), new Response("b")],
  [Promise.resolve(1), Promise.resolve(2)],
  [new WeakMap(), new WeakMap()],
  [[1].values(), [2].values()],
  [() => 1, () => 1],
])(({ pair: [a, b] }) => assert(!equals(a, b) && !equals(b, a)));

export function test_what_makes_no_difference() {
  assert(equals([NaN, -0], [NaN, 0]));
  assert(equals({ a: 1, b: 2 }, Object.assign(Object.create(null), { b: 2, a: 1 })));
  assert(equals(new Set([[1], [2]]), new Set([[2], [1]])));
  assert(equals(new Date(NaN), new Date(NaN)));
}

export function test_a_member_gives_way_to_one_that_has_no_other_partner() {
  assert(equals(new Set([1, 1.1]), new Set([approx(1.05, { abs: 0.1 }), approx(1, { abs: 0.01 })])));
}

export function test_getters_that_never_end_are_refused() {
  const endless = (): object => ({
    get next() {
      return endless();
    },
  });
  raises(RangeError, () => equals(endless(), endless()), { match: "nested without end" });
}

export function test_equality_agrees_with_json_text() {
  const canonical = (value: unknown) =>
    JSON.stringify(value, (_, v) => v?.constructor === Object ? Object.fromEntries(Object.entries(v).sort()) : v);
  const small = fc.anything({ values: [fc.nat(1)], key: fc.constantFrom("a", "b"), maxDepth: 2, maxKeys: 2 });
  fc.assert(
    fc.property(small, small, (a, b) => equals(a, b) === (canonical(a) === canonical(b))),
    { seed: 2, numRuns: 1000 },
  );
}

export const test_summary = mark.parametrize([
  { actual: 1, expected: "1", text: 'expected "1", got 1' },
  { actual: { a: [{ "b c": 1 }] }, expected: { a: [{ "b c": 2 }] }, text: 'at .a[0]["b c"]: expected 2, got 1' },
  { actual: new Map([["k", 1]]), expected: new Map([["k", 2]]), text: 'at .get("k"): expected 2, got 1' },
  { actual: Array(50).fill(0), expected: Array(51).fill(0), text: "expected length 51, got 50" },
  { actual: { a: "x".repeat(50) }, expected: { a: "x".repeat(50), b: 1 }, text: "the property b is missing" },
  {
    actual: `${"x".repeat(50)}\none\ttwo\n`,
    expected: `${"x".repeat(50)}\none two\n`,
    text: 'line 2: expected "one two", got "one\\ttwo"',
  },
])(({ actual, expected, text }) => assert.equal(summarize(findDifference(actual, expected)!), text));

export function test_large_sets_in_another_order_are_not_compared_all_with_all() {
  let reads = 0;
  const members = () =>
    Array.from(
      { length: 500 },
      (_, i) => Object.defineProperty({}, "i", { get: () => (reads++, i), enumerable: true }),
    );
  assert(equals(new Set(members()), new Set(members().reverse())));
  assert(reads <= 4 * 500);
}
