/** The flavours of `expect`. Each matcher is tried where it must hold and where it must not. */

import { assert, expect, mark, raises } from "runner";
import { expect as bun } from "bun:test";
import { expect as jest } from "@jest/globals";

const messageOf = (check: () => unknown) => raises(Error, check).message;

const MARK = Symbol("mark");

/** A matcher, a value that matches, one that does not, and the matcher's arguments. */
const BUN_MATCHERS: [string, unknown, unknown, ...unknown[]][] = [
  ["toBeArray", [], {}],
  ["toBeArrayOfSize", [1], [], 1],
  ["toBeBoolean", false, 0],
  ["toBeDate", new Date(NaN), 0],
  ["toBeValidDate", new Date(0), new Date(NaN)],
  ["toBeEmpty", new Set(), { a: 1 }],
  ["toBeEmptyObject", {}, ""],
  ["toBeEven", 2n, 1.5],
  ["toBeOdd", -3, 2],
  ["toBeFalse", false, 0],
  ["toBeTrue", true, 1],
  ["toBeFinite", 1, NaN],
  ["toBeFunction", class {}, {}],
  ["toBeInteger", 1, 1.5],
  ["toBeNegative", -1, 0],
  ["toBePositive", 0.3, Infinity],
  ["toBeNil", null, 0],
  ["toBeNumber", NaN, "1"],
  ["toBeObject", [], null],
  ["toBeString", "", 1],
  ["toBeSymbol", Symbol.iterator, "a"],
  ["toBeWithin", 1, 2, 1, 2],
  ["toContainKey", { a: 1 }, Object.create({ a: 1 }), "a"],
  ["toContainKeys", { a: 1, b: 2, c: 3 }, { a: 1 }, ["a", "b"]],
  ["toContainAnyKeys", { a: 1 }, { c: 1 }, ["a", "b"]],
  ["toContainAllKeys", { a: 1 }, { a: 1, b: 2 }, ["a"]],
  ["toContainValue", { a: [1] }, { a: 1 }, [1]],
  ["toContainValues", { a: 1, b: 2, c: 3 }, { a: 1 }, [1, 2]],
  ["toContainAnyValues", { a: 1 }, { a: 3 }, [1, 2]],
  ["toContainAllValues", { a: 1 }, { a: 1, b: 2 }, [1]],
  ["toStartWith", "ab", "ba", "a"],
  ["toEndWith", "ba", "ab", "a"],
  ["toInclude", "bab", ["a"], "a"],
  ["toIncludeRepeated", "aba", "ab", "a", 2],
  ["toEqualIgnoringWhitespace", "a b", "a c", " ab"],
  ["toHaveLength", new ArrayBuffer(1), [], 1],
  ["toEqual", Buffer.from("a"), Buffer.from("b"), new Uint8Array([97])],
  ["toEqual", Promise.resolve(), [], {}],
  ["toEqual", { [MARK]: 1 }, { [MARK]: 2 }, Object.assign(new FormData(), { [MARK]: 1 })],
  ["toStrictEqual", Object.create(null), Promise.resolve(), {}],
  ["toHaveProperty", { "": 1 }, {}, ""],
  ["toThrow", () => new Error("a"), () => "a", "a"],
];

export const test_matchers_of_bun = mark.parametrize("row", BUN_MATCHERS, { ids: ([name]) => name })(({ row }) => {
  const [name, good, bad, ...args] = row;
  bun(good)[name](...args);
  bun(bad).not[name](...args);
  raises(Error, () => bun(bad)[name](...args), { match: /^expected/ });
  raises(Error, () => bun(good).not[name](...args), { match: /^expected/ });
});

export function test_identity_is_only_a_shortcut() {
  expect(NaN).toBe(NaN);
  expect([1]).toEqual([1]);
  assert.equal(messageOf(() => expect(0, "sign").toBe(-0)), "sign: expected +0 to be -0 // Object.is equality");
  raises(Error, () => expect(1).not.toBe(1));
}

export function test_errors_compare_as_in_each_runner() {
  const throwing = () => {
    throw new TypeError("a");
  };
  jest(new TypeError("a")).toEqual(new Error("a"));
  jest(throwing).toThrow(new Error("a"));
  jest(throwing).not.toThrow(new Error("a", { cause: 1 }));
  bun(throwing).toThrow(new Error("a"));
  expect(throwing).not.toThrow(new Error("a"));
  raises(Error, () => jest(throwing).toThrowError(new Error("b")));
}

export function test_unknown_matchers_fail_by_name() {
  assert(messageOf(() => expect(1).toEqal(1)).endsWith("toEqal is not a known matcher; did you mean toEqual?"));
  assert(messageOf(() => jest([]).toBeArray()).includes("toBeArray is not a known matcher"));
  assert(messageOf(() => expect(1).to.be.ture).includes("ture"));
}

export async function test_the_words_of_chai() {
  expect([1, 2]).to.have.lengthOf(2).and.include(1);
  expect(2).greaterThanOrEqual(2);
  expect({ a: 1 }).include.keys("a");
  expect([1]).length(1);
  await expect(Promise.resolve([1])).resolves.to.deep.equal([1]);
  await raises(Error, async () => await expect(Promise.resolve(0)).resolves.to.be.true, { match: "to be true" });
}

export async function test_promises() {
  await expect(() => Promise.reject(new Error("a"))).rejects.toThrow("a");
  await jest(Promise.resolve(1)).resolves.not.toBe(2);
  await raises(Error, async () => await expect(Promise.resolve(1)).rejects.toBe(1), { match: "instead of rejecting" });
  await raises(Error, async () => await expect(Promise.reject(1)).resolves.toBe(1), { match: "instead of resolving" });
  raises(TypeError, () => expect(1).resolves.toBe(1), { match: "needs a promise" });
  await bun(() => Promise.reject(new Error("a"))).toThrow("a");
}

export async function test_poll() {
  let count = 0;
  await expect.poll(() => ++count, { interval: 1 }).toBe(3);
  await raises(Error, async () => await expect.poll(() => 0, { timeout: 0 }).toBe(1), { match: "polled for 0 ms" });
}

export async function test_custom_matchers() {
  jest.extend({
    toBeAround(actual: number, middle: number) {
      return { pass: Math.abs(actual - middle) < 2, message: () => `${this.isNot} ${this.utils.stringify([actual])}` };
    },
    toBeSoon: (actual: unknown) => Promise.resolve({ pass: actual === "soon", message: () => "late" }),
    toForget: () => true,
  });
  jest({ a: 4, b: 9, c: [1] }).toEqual({
    a: jest.toBeAround(5),
    b: jest.not.toBeAround(5),
    c: jest.arrayOf(jest.any(Number)),
  });
  assert.equal(messageOf(() => jest(4).not.toBeAround(5)), "true [4]");
  await raises(Error, async () => await jest("never").toBeSoon(), { match: "late" });
  raises(TypeError, () => jest(1).toForget(), { match: "must return { pass, message }" });
}

export const test_web_objects = mark.parametrize("check", [expect, jest, bun])(async ({ check }) => {
  class Signed extends Request {}
  const post = (body, Kind = Request) => new Kind("http://a.example/", { method: "POST", body });
  const request = post("a");
  check(request).toEqual(post("a", Signed));
  check(request).not.toStrictEqual(post("a", Signed));
  check(request).not.toEqual(post("b"));
  check(request).not.toEqual(Object.assign(post("a"), { user: "Ada" }));
  check(request).toMatchObject({ method: "POST" });
  check([new Blob(["a"]), new Blob(["b"])]).toContainEqual(new Blob(["b"]));
  check(new File(["a"], "a.txt")).not.toEqual(new File(["b"], "a.txt"));
  check(new File(["a"], "a.txt")).not.toEqual(new File(["a"], "b.txt"));
  check(Object.create(Request.prototype)).toEqual(Object.create(Request.prototype));
  assert.equal(await request.text(), "a");
});

export async function test_what_fails_in_the_original_fails_here() {
  const buffer = (byte) => new Uint8Array([byte]).buffer;
  const checks = [
    () => jest(Promise.reject(undefined)).rejects.toThrow("boom"),
    () => bun(Promise.reject(undefined)).rejects.toThrow("boom"),
    () => jest(Promise.reject("text")).rejects.toThrow(),
    () => jest(new TypeError("a")).toStrictEqual(new RangeError("a")),
    () => jest({ a: 1 }).not.toContain("a"),
    () => bun({ a: 1 }).not.toContain("a"),
    () => bun(null).toEqual(bun.objectContaining({})),
    () => bun({ a: "x" }).toMatchObject({ a: /y/ }),
    () => bun(buffer(1)).toEqual(buffer(2)),
  ];
  for (const check of checks) await raises(Error, async () => await check(), { match: /^expect/ });
}
