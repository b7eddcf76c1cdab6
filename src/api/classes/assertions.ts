/** unittest's family of assertions, which `TestCase` inherits. */

import { equals } from "../../values/compare.ts";
import { formatValue } from "../../values/format.ts";
import { AssertionError, assertionError, checkEqual, messageText, refusePromise } from "../assert/error.ts";
import { type ErrorClass, type Raised, raises } from "../raises.ts";

type Ordered = number | bigint | string | Date;

/** Decimal places to which the difference must round to zero (7), or the largest difference. */
type Closeness = number | { places?: number; delta?: number };

/** The first argument of each method is the value under test, and the last is an optional message. */
export class Assertions {
  /** Fails at once. */
  fail(message = "failed"): never {
    throw new AssertionError(messageText(message));
  }

  /** The values are deeply equal, as for `assert.equal`. */
  assertEqual(actual: unknown, expected: unknown, message?: string): void {
    checkEqual(actual, expected, message);
  }

  /** The values are not deeply equal. */
  assertNotEqual(actual: unknown, other: unknown, message?: string): void {
    if (equals(actual, other)) reject(`anything but ${show(other)}`, actual, message);
  }

  /** The value is truthy. */
  assertTrue(actual: unknown, message?: string): void {
    if (!actual) reject("a truthy value", actual, message);
    refusePromise(actual);
  }

  /** The value is falsy. */
  assertFalse(actual: unknown, message?: string): void {
    if (actual) reject("a falsy value", actual, message);
  }

  /** The values are one and the same, as for `Object.is`. */
  assertIs(actual: unknown, expected: unknown, message?: string): void {
    if (Object.is(actual, expected)) return;
    if (typeof actual !== "object" || !equals(actual, expected)) reject(show(expected), actual, message);
    throw assertionError(`expected the same object, got one that is only deeply equal: ${show(actual)}`, message);
  }

  /** The values are not one and the same. */
  assertIsNot(actual: unknown, other: unknown, message?: string): void {
    if (Object.is(actual, other)) throw assertionError(`expected two values, got ${show(actual)} twice`, message);
  }

  /** The value is `null` or `undefined`. */
  assertIsNone(actual: unknown, message?: string): void {
    if (actual !== null && actual !== undefined) reject("null or undefined", actual, message);
  }

  /** The value is neither `null` nor `undefined`. */
  assertIsNotNone(actual: unknown, message?: string): void {
    if (actual === null || actual === undefined) reject("a value", actual, message);
  }

  /** The member is part of a string, deeply equal to an element of an iterable, or a key of a map or an object. */
  assertIn(member: unknown, container: string | object, message?: string): void {
    if (!contains(container, member)) throw assertionError(`${show(member)} is not in ${show(container)}`, message);
  }

  /** The opposite of `assertIn`. */
  assertNotIn(member: unknown, container: string | object, message?: string): void {
    if (contains(container, member)) throw assertionError(`${show(member)} is in ${show(container)}`, message);
  }

  /** The value is an instance of the class. A primitive is one of its wrapper, such as `String`. */
  assertIsInstance(actual: unknown, type: ErrorClass, message?: string): void {
    if (!isInstance(actual, type)) reject(`an instance of ${type.name}`, actual, message);
  }

  /** The opposite of `assertIsInstance`. */
  assertNotIsInstance(actual: unknown, type: ErrorClass, message?: string): void {
    if (isInstance(actual, type)) reject(`no instance of ${type.name}`, actual, message);
  }

  /** `actual > bound`. */
  assertGreater(actual: Ordered, bound: Ordered, message?: string): void {
    if (!(actual > bound)) reject(`more than ${show(bound)}`, actual, message);
  }

  /** `actual >= bound`. */
  assertGreaterEqual(actual: Ordered, bound: Ordered, message?: string): void {
    if (!(actual >= bound)) reject(`at least ${show(bound)}`, actual, message);
  }

  /** `actual < bound`. */
  assertLess(actual: Ordered, bound: Ordered, message?: string): void {
    if (!(actual < bound)) reject(`less than ${show(bound)}`, actual, message);
  }

  /** `actual <= bound`. */
  assertLessEqual(actual: Ordered, bound: Ordered, message?: string): void {
    if (!(actual <= bound)) reject(`at most ${show(bound)}`, actual, message);
  }

  /** The numbers agree to 7 decimal places, to as many as are given, or within `{ delta }`. */
  assertAlmostEqual(actual: number, expected: number, closeness: Closeness = 7, message?: string): void {
    const [close, within] = measure(actual, expected, closeness);
    if (!close) reject(`${show(expected)} ${within}`, actual, message);
  }

  /** The opposite of `assertAlmostEqual`. */
  assertNotAlmostEqual(actual: number, other: number, closeness: Closeness = 7, message?: string): void {
    const [close, within] = measure(actual, other, closeness);
    if (close) reject(`anything but ${show(other)} ${within}`, actual, message);
  }

  /** The pattern matches somewhere in the text. */
  assertRegex(text: string, pattern: RegExp | string, message?: string): void {
    if (text.search(pattern) < 0) reject(`a match for ${new RegExp(pattern)}`, text, message);
  }

  /** The pattern matches nowhere in the text. */
  assertNotRegex(text: string, pattern: RegExp | string, message?: string): void {
    if (text.search(pattern) >= 0) reject(`no match for ${new RegExp(pattern)}`, text, message);
  }

  /** Both have the same elements, each as often, in any order. */
  assertCountEqual(actual: Iterable<unknown>, expected: Iterable<unknown>, message?: string): void {
    const missing = [...expected];
    const extra = [...actual].filter((element) => {
      const at = missing.findIndex((other) => equals(element, other));
      if (at >= 0) missing.splice(at, 1);
      return at < 0;
    });
    const findings = Object.entries({ missing, unexpected: extra }).filter(([, elements]) => elements.length > 0);
    if (findings.length === 0) return;
    throw assertionError(findings.map(([word, elements]) => `${word} ${show(elements)}`).join(", "), message);
  }

  /** Both have the same elements in the same order, whatever their classes. */
  assertSequenceEqual(actual: Iterable<unknown>, expected: Iterable<unknown>, message?: string): void {
    checkEqual([...actual], [...expected], message);
  }

  /** `assertEqual` for arrays. */
  assertListEqual(actual: readonly unknown[], expected: readonly unknown[], message?: string): void {
    checkEqual(actual, expected, message);
  }

  /** `assertEqual` for sets. */
  assertSetEqual(actual: ReadonlySet<unknown>, expected: ReadonlySet<unknown>, message?: string): void {
    checkEqual(actual, expected, message);
  }

  /** `assertEqual` for maps and objects. */
  assertDictEqual(actual: object, expected: object, message?: string): void {
    checkEqual(actual, expected, message);
  }

  /** `assertEqual` for strings. */
  assertMultiLineEqual(actual: string, expected: string, message?: string): void {
    checkEqual(actual, expected, message);
  }

  /** `fn(...args)` throws an instance of the class. Returns the error as `raises` does: await it if `fn` is async. */
  assertRaises<E, R, A extends unknown[]>(
    type: ErrorClass<E> | readonly ErrorClass<E>[],
    fn: (...args: A) => R,
    ...args: A
  ): Raised<E, R> {
    return raises(type, bind(fn, args));
  }

  /** `assertRaises`, and the pattern matches somewhere in the error's message. */
  assertRaisesRegex<E, R, A extends unknown[]>(
    type: ErrorClass<E> | readonly ErrorClass<E>[],
    pattern: RegExp | string,
    fn: (...args: A) => R,
    ...args: A
  ): Raised<E, R> {
    return raises(type, bind(fn, args), { match: new RegExp(pattern) });
  }
}

/** Hands on what is not a function, for `raises` to refuse. */
function bind<R, A extends unknown[]>(fn: (...args: A) => R, args: A): () => R {
  return typeof fn === "function" ? () => fn(...args) : fn;
}

function show(value: unknown): string {
  return formatValue(value, 100);
}

function reject(wanted: string, actual: unknown, message?: string): never {
  throw assertionError(`expected ${wanted}, got ${show(actual)}`, message);
}

function isInstance(value: unknown, type: ErrorClass): boolean {
  return value !== null && value !== undefined && Object(value) instanceof type;
}

function contains(container: string | object, member: unknown): boolean {
  if (typeof container === "string" && typeof member === "string") return container.includes(member);
  if (typeof container !== "object" || container === null) {
    throw new TypeError(`Cannot look for ${show(member)} in ${show(container)}`);
  }
  if (!(Symbol.iterator in container)) return Object.hasOwn(container, member as PropertyKey);
  for (const element of container instanceof Map ? container.keys() : container as Iterable<unknown>) {
    if (equals(element, member)) return true;
  }
  return false;
}

/** Whether two numbers are close, and the words for how close. */
function measure(a: number, b: number, closeness: Closeness): [boolean, string] {
  const { places = 7, delta } = typeof closeness === "object" ? closeness : { places: closeness, delta: undefined };
  if ([a, b, places, delta ?? 0].some((value) => typeof value !== "number")) {
    throw new TypeError(`Cannot compare ${show(a)} with ${show(b)} to ${show(closeness)} places: all must be numbers`);
  }
  const close = a === b || Math.abs(a - b) <= (delta ?? 0.5 * 10 ** -places);
  return [close, delta === undefined ? `to ${places} places` : `within ${delta}`];
}
