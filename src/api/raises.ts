/** Checks that code throws. */

import { ExpectedFailure, Skipped } from "../base/errors.ts";
import { isThenable } from "../base/maybe_async.ts";
import { runningItem } from "../model/running.ts";
import { formatValue } from "../values/format.ts";
import { clip } from "../values/strings.ts";
import { AssertionError } from "./assert/error.ts";
import { placedAt } from "./expect/assertion_count.ts";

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
    const fault = faultOf(types, options, thrown);
    if (fault) throw new AssertionError(fault, { cause: thrown });
    return thrown as Raised<E, R>;
  }
  if (!isThenable(result)) throw new AssertionError(nothingThrown(types, result));
  return checkRejection(types, options, result) as Raised<E, R>;
}

/** A mistake in the arguments must not pass for the very `TypeError` that the test expects. */
function checkArguments(types: unknown[], fn: unknown, options: RaisesOptions): void {
  const refuse = (found: unknown, wanted: string) => {
    throw new TypeError(`Cannot check for an error: got ${formatValue(found, 60)} where ${wanted} belongs`);
  };
  if (types.length === 0) refuse(types, "a class of errors");
  for (const type of types) if (typeof type !== "function" || !type.prototype) refuse(type, "a class of errors");
  if (typeof fn !== "function") refuse(fn, "a function such as () => parse(text)");
  const { match = "", ...others } = options;
  const bare = typeof options !== "object" || options instanceof RegExp;
  if (bare || Object.keys(others).length > 0) refuse(options, "{ match }");
  if (typeof match !== "string" && !(match instanceof RegExp)) refuse(match, "a pattern or text to match");
}

function namesOf(types: ErrorClass[]): string {
  return types.map((type) => type.name).join(" or ");
}

function nothingThrown(types: ErrorClass[], result: unknown): string {
  const returned = result === undefined ? "" : `; it returned ${formatValue(result, 60)}`;
  return `expected ${namesOf(types)}, but nothing was thrown${returned}`;
}

/** What is wrong with a thrown value, if anything. */
function faultOf(types: ErrorClass[], { match }: RaisesOptions, thrown: unknown): string | undefined {
  const signal = thrown instanceof Skipped || thrown instanceof ExpectedFailure;
  if (signal && !types.includes(thrown.constructor as ErrorClass)) throw thrown;
  if (!types.some((type) => thrown instanceof type)) {
    const found = thrown instanceof Error
      ? `${thrown.constructor.name}: ${clip(String(thrown.message).split("\n")[0], 100)}`
      : formatValue(thrown, 60);
    return `expected ${namesOf(types)}, but something else was thrown: ${found}`;
  }
  if (match === undefined) return undefined;
  const message = String((thrown as Error).message);
  // Unlike `test`, `search` neither reads nor moves the `lastIndex` of a global pattern.
  if (typeof match === "string" ? message.includes(match) : message.search(match) >= 0) return undefined;
  const wanted = typeof match === "string" ? `contain ${formatValue(match)}` : `match ${match}`;
  return `expected the message to ${wanted}, got ${formatValue(message)}`;
}

/** A promise that knows whether anyone waits for it. `await` calls `then` only on a subclass. */
class Watched<T> extends Promise<T> {
  awaited = false;

  static override get [Symbol.species]() {
    return Promise;
  }

  override then<A = T, B = never>(...handlers: Parameters<typeof Promise.prototype.then<A, B>>): Promise<A | B> {
    this.awaited = true;
    return super.then(...handlers);
  }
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
    return thrown;
  });
  const item = runningItem();
  if (!item) return outcome;

  const watched = new Watched((resolve, reject) => outcome.then(resolve, reject));
  // A forgotten check is reported below; an unhandled rejection would report it twice.
  Promise.prototype.then.call(watched, undefined, () => {});
  item.addCheck(() => {
    if (watched.awaited) return;
    item.addFailure(failWith(`the check for ${namesOf(types)} is async and was never awaited; put "await" before it`));
  });
  return watched;
}
