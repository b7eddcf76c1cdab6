/** Printing values. */

import fc from "fast-check";
import { assert, mark } from "runner";
import { formatValue } from "../../src/values/format.ts";
import { layOut } from "../../src/values/layout.ts";

const loop: Record<string, unknown> = { a: 1 };
loop.self = loop;
const revoked = Proxy.revocable({}, {});
revoked.revoke();
const refuse = () => {
  throw new Error("touched");
};

const PRINTED: [() => unknown, string][] = [
  [() => [-0, 1n, Symbol("s"), null, undefined], "[-0, 1n, Symbol(s), null, undefined]"],
  [() => 'a"\\\n\u00a0\u200be\u0301\ud800é😀', String.raw`"a\"\\\n\u00a0\u200be\u0301\ud800é😀"`],
  [() => ({ a: 1, "b c": [], [Symbol("k")]: {} }), '{ a: 1, "b c": [], [Symbol(k)]: {} }'],
  [() => new Map([[{ a: 1 }, new Set([1])]]), "Map { { a: 1 } => Set { 1 } }"],
  [() => [new Date(0), new Date(NaN)], "[Date(1970-01-01T00:00:00.000Z), Date(invalid)]"],
  [() => new Uint8Array([1, 2]), "Uint8Array [1, 2]"],
  [() => new TypeError("no", { cause: 1 }), 'TypeError { message: "no", cause: 1 }'],
  [() => [Map, Math.max], "[[function Map], [function max]]"],
  [() => loop, "{ a: 1, self: [circular] }"],
  [() => Object.defineProperty({}, "bad", { get: refuse, enumerable: true }), "{ bad: [getter] }"],
  [() => [revoked.proxy, new Proxy({}, { ownKeys: refuse })], "[[unreadable object], [unreadable object]]"],
];

export const test_printed = mark.parametrize(PRINTED.map(([make, text]) => ({ make, text })))(({ make, text }) => {
  assert.equal(formatValue(make()), text);
});

export function test_huge_values_print_small() {
  const wide = Array.from({ length: 60 }).reduce((half) => [half, half], 0);
  for (const value of [wide, new Array(2 ** 32 - 1), "x".repeat(1e7), new Uint8Array(1e7), globalThis, 9n ** 9999n]) {
    assert(formatValue(value).length < 450);
    assert(layOut(value, { lines: 10, characters: 200 }).length < 40);
  }
}

export function test_anything_prints_on_one_short_line() {
  const anything = fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    stringUnit: "binary",
  });
  fc.assert(fc.property(anything, (value) => /^.{1,440}$/.test(formatValue(value))), { seed: 3, numRuns: 300 });
}

export function test_a_long_value_is_laid_out_over_lines() {
  const value = { name: "x".repeat(40), scores: Array.from({ length: 100 }, (_, i) => i + 100) };
  assert.equal(layOut(value, { lines: 6, characters: 200 }), [
    "{",
    `  name: "${value.name}",`,
    "  scores: [",
    `    ${value.scores.slice(0, 13).join(", ")},`,
    `    ${value.scores.slice(13, 26).join(", ")},`,
    `    ${value.scores.slice(26, 39).join(", ")},`,
    "    ... 61 more",
    "  ],",
    "}",
  ]);
}
