/** Checks that code throws. */

import { ExpectedFailure, Skipped } from "../base/errors.ts";
import { isThenable } from "../base/maybe_async.ts";
import { formatValue } from "../values/format.ts";
import { clip } from "../values/strings.ts";
import { AssertionError } from "./assert/error.ts";
import { mustBeAwaited } from "./awaited.ts";
import { placedAt } from "./expect/assertion_count.ts";
import { resultOfCheck } from "./returned_value.ts";

/** A class of errors. */
export type ErrorClass<E = unknown> = abstract new (...args: never[]) => E;

/** The error for code that returns `R`: a promise of it if the code is async. */
export type Raised<E, R> = 0 extends 1 & R ? E
  : [R] extends [never] ? E
  : R extends PromiseLike<unknown> ? Promise<E>
  : E;

/** The options of `raises` and `warns`. */
export interface RaisesOptions {
  /** A pattern that the message must match, or text that it must contain. */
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
  checkTypes(types);
  checkCall("an error", fn, options);
  let result: unknown;
  try {
    result = fn();
  } catch (thrown) {
    const fault = faultOf(types, options, thrown);
    if (fault) throw new AssertionError(fault, { cause: thrown });
    return resultOfCheck(thrown) as Raised<E, R>;
  }
  if (!isThenable(result)) throw new AssertionError(nothingThrown(types, result));
  return checkRejection(types, options, result) as Raised<E, R>;
}

/** A mistake in the arguments must not pass for the very `TypeError` that the test expects. */
function refuse(subject: string, found: unknown, wanted: string): never {
  throw new TypeError(`Cannot check for ${subject}: got ${formatValue(found, 60)} where ${wanted} belongs`);
}

function checkTypes(types: unknown[]): void {
  if (types.length === 0) refuse("an error", types, "a class of errors");
  for (const type of types) {
    if (typeof type !== "function" || !type.prototype) refuse("an error", type, "a class of errors");
  }
}

export function checkCall(subject: string, fn: unknown, options: RaisesOptions): void {
  if (typeof fn !== "function") refuse(subject, fn, "a function such as () => parse(text)");
  const { match = "", ...others } = options;
  const bare = typeof options !== "object" || options instanceof RegExp;
  if (bare || Object.keys(others).length > 0) refuse(subject, options, "{ match }");
  if (typeof match !== "string" && !(match instanceof RegExp)) refuse(subject, match, "a pattern or text to match");
}

export function matchesMessage({ match = "" }: RaisesOptions, message: string): boolean {
  // Unlike `test`, `search` neither reads nor moves the `lastIndex` of a global pattern.
  return typeof match === "string" ? message.includes(match) : message.search(match) >= 0;
}

export function describeMatch({ match }: RaisesOptions): string {
  return typeof match === "string" ? `contain ${formatValue(match)}` : `match ${match}`;
}

function namesOf(types: ErrorClass[]): string {
  return types.map((type) => type.name).join(" or ");
}

function nothingThrown(types: ErrorClass[], result: unknown): string {
  const returned = result === undefined ? "" : `; it returned ${formatValue(result, 60)}`;
  return `expected ${namesOf(types)}, but nothing was thrown${returned}`;
}

/** What is wrong with a thrown value, if anything. */
function faultOf(types: ErrorClass[], options: RaisesOptions, thrown: unknown): string | undefined {
  const signal = thrown instanceof Skipped || thrown instanceof ExpectedFailure;
  if (signal && !types.includes(thrown.constructor as ErrorClass)) throw thrown;
  if (!types.some((type) => thrown instanceof type)) {
    const found = thrown instanceof Error
      ? `${thrown.constructor.name}: ${clip(String(thrown.message).split("\n")[0], 100)}`
      : formatValue(thrown, 60);
    return `expected ${namesOf(types)}, but something else was thrown: ${found}`;
  }
  if (options.match === undefined) return undefined;
  const message = String((thrown as Error).message);
  if (matchesMessage(options, message)) return undefined;
  return `expected the message to ${describeMatch(options)}, got ${formatValue(message)}`;
}

function checkRejection(types: ErrorClass[], options: RaisesOptions, result: PromiseLike<unknown>): Promise<unknown> {
  // Made now, because the stack will no longer hold the test's line when the promise settles.
  const site = new Error();
  const failWith = (message: string, more?: ErrorOptions) => placedAt(site, new AssertionError(message, more));
  const outcome = Promise.resolve(result).then((value) => {
    throw failWith(nothingThrown(types, value));
  }, (thrown) => {
    const fault = faultOf(types, options, thrown);
    if (fault) throw failWith(fault, { cause: thrown });
    return resultOfCheck(thrown);
  });
  return mustBeAwaited(outcome, namesOf(types), site);
}
