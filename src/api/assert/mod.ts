/** The plain `assert`, and `assert.equal`. */

import { formatValue } from "../../values/format.ts";
import { AssertionError, checkEqual, messageText } from "./error.ts";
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
 * Fails unless the expression is truthy. In a test module or a `conftest.ts`, the failure shows the values inside it.
 *
 * ```ts
 * import { assert } from "runner";
 *
 * const lines = ["250 ok"];
 * assert(lines.includes("250 ok"), "the greeting is there");
 * ```
 */
export const assert: Assert = Object.assign(function assert(expression: unknown, message?: string): void {
  if (expression) return;
  throw new AssertionError(message === undefined ? `assert(${formatValue(expression)})` : messageText(message));
}, { equal: checkEqual });

installRecorder(assert);
