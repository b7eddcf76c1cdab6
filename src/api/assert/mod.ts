/** The plain `assert`, and `assert.equal`. */

import { formatValue } from "../../values/format.ts";
import { AssertionError, checkEqual, messageText, refusePromise } from "./error.ts";
import { installRecorder } from "./recorder.ts";

/** The type of {@linkcode assert}. */
export interface Assert {
  (expression: unknown, message?: string): asserts expression;
  /**
   * Fails unless the two values are deeply equal, and shows how they differ.
   *
   * ```ts
   * import { assert } from "runner";
   *
   * assert.equal(new Map([["a", [1, 2]]]), new Map([["a", [1, 2]]]));
   * ```
   */
  equal(actual: unknown, expected: unknown, message?: string): void;
}

/**
 * Fails unless the expression is truthy. The failure shows the values inside it. A promise fails too: await it first.
 *
 * ```ts
 * import { assert } from "runner";
 *
 * const lines = ["250 ok"];
 * assert(lines.includes("250 ok"), "the greeting is there");
 * ```
 */
export const assert: Assert = Object.assign(function assert(expression: unknown, message?: string): void {
  if (expression) return refusePromise(expression);
  throw new AssertionError(message === undefined ? `assert(${formatValue(expression)})` : messageText(message));
}, { equal: checkEqual });

/** Methods that `assert` has in Node.js, Chai or unittest, with what does their job here. */
const ELSEWHERE: Record<string, string[]> = {
  "assert.equal(actual, expected), which compares deeply": ["deepEqual", "deepStrictEqual", "equals", "eql", "same"],
  "assert(actual === expected)": ["strictEqual", "is"],
  "assert(actual !== expected)": ["notEqual", "notStrictEqual"],
  "expect(actual).not.toEqual(expected)": ["notDeepEqual", "notDeepStrictEqual"],
  "expect(actual).toMatchObject(expected)": ["partialDeepStrictEqual"],
  "assert(value)": ["ok", "isOk", "isTrue", "true", "exists"],
  "assert(!value)": ["notOk", "isFalse", "false", "ifError"],
  "assert(pattern.test(text))": ["match", "doesNotMatch"],
  "assert(list.includes(value))": ["include", "includes"],
  "assert.equal(actual, approx(expected))": ["closeTo", "approximately", "almostEqual"],
  "raises(Error, fn)": ["throws", "raises"],
  "await raises(Error, fn)": ["rejects"],
  "a plain call, since any error fails the test": ["doesNotThrow", "doesNotReject"],
  "fail(message)": ["fail"],
};

for (const [instead, names] of Object.entries(ELSEWHERE)) {
  for (const name of names) {
    const value = () => {
      throw new TypeError(`The assert of "runner" has no assert.${name}; use ${instead}`);
    };
    Object.defineProperty(assert, name, { value, configurable: true, writable: true });
  }
}

installRecorder(assert);
