/** Checks that code throws. */

import { runningItem } from "../model/running.ts";
import { ExpectedFailure, Skipped } from "../model/signals.ts";
import { formatValue } from "../values/format.ts";
import { clip } from "../values/strings.ts";
import { AssertionError } from "./assert_error.ts";

/** A class of errors. */
export type ErrorClass<E = unknown> = abstract new (...args: never[]) => E;

/** The error for code that returns `R`: a promise of it if the code is async. */
export type Raised<E, R> = 0 extends 1 & R ? E
  : [R] extends [never] ? E
  : R extends PromiseLike<unknown> ? Promise<E>
  : E;

export interface RaisesOptions {
  /** A pattern that the error's message must match, or text that it must contain. */
  match?: RegExp | string;
}

/**
 * Fails unless `fn` throws an instance of the class, or of one of the classes, and returns that error. If `fn` is async,
 * it returns a promise of the error, which the test must await.
 *
 * ```ts
 * import { assert, raises } from "runner";
 *
 * const error = raises(SyntaxError, () => JSON.parse("{"));
 * assert(error.message.includes("JSON"));
 * await raises(RangeError, () => Promise.reject(new RangeError("too far")), { match: /far/ });
 * ```
 */
export function raises<E, R>(
  type: ErrorClass<E> | readonly ErrorClass<E>[],
  fn: () => R,
  options: RaisesOptions = {},
): Raised<E, R> {
  const types: ErrorClass[] = [type].flat();
  checkArguments(types, fn, options);
  let result: unknown;
  try {
    result = fn();
  } catch (thrown) {
    item.addCheck(() => {
    if (watched.awaited) return;
    item.addFailure(failWith(`the check for ${namesOf(types)} is async and was never awaited; put "await" before it`));
  });
  return watched;
}
