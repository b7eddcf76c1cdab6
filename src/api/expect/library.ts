/** Chai with Vitest's matchers, and the way to run one of them on a subject. */

import {
  chai,
  ChaiStyleAssertions,
  equals,
  getCustomEqualityTesters,
  GLOBAL_EXPECT,
  iterableEquality,
  JestAsymmetricMatchers,
  JestChaiExpect,
  setState,
  type Tester,
} from "@vitest/expect";
import { added } from "./additions.ts";
import { refuseMisuse } from "./misuse.ts";
import type { Flavor, Subject } from "./types.ts";
import { isOldVitest } from "./versions.ts";

chai.use(JestChaiExpect);
chai.use(ChaiStyleAssertions);
chai.use(JestAsymmetricMatchers);
// The package keeps its state by this object, and its asymmetric matchers cannot do without.
if (!(GLOBAL_EXPECT in globalThis)) {
  Object.defineProperty(globalThis, GLOBAL_EXPECT, { value: chai.expect, configurable: true, writable: true });
  setState({}, chai.expect as never);
}

export { chai };

const bothAre = <T>(kind: new (...args: never[]) => T, test: (a: T, b: T) => boolean): Tester => (a, b) =>
  a instanceof kind && b instanceof kind ? test(a, b) : undefined;

const tagOf = (value: unknown) => Object.prototype.toString.call(value).slice(8, -1);
const KNOWN_KINDS =
  /^(Array|Map|Set|Date|RegExp|Error|String|Number|Boolean|Symbol|BigInt|Null|Undefined|\w*(Function|Array|Buffer))$/;

/** Bun compares a plain object with a promise, a blob and the like by their own properties alone. */
const ignoreKind: Tester = function (a, b, testers) {
  const others = [tagOf(a), tagOf(b)].filter((tag) => tag !== "Object");
  return others.length === 1 && !KNOWN_KINDS.test(others[0]) ? this.equals({ ...a }, { ...b }, testers) : undefined;
};

/** Where a flavour's idea of equality is not Vitest's. */
const TESTERS: Record<Flavor, Tester[]> = {
  vitest: [],
  jest: [bothAre(Error, (a, b) => a.message === b.message)],
  bun: [
    bothAre(Uint8Array, (a, b) => a.length === b.length && a.every((byte, i) => byte === b[i])),
    ignoreKind,
  ],
};

const testers = getCustomEqualityTesters();

/** The package has one list of testers for all, so it is filled anew for each check. */
export function useTestersOf(flavor: Flavor): Tester[] {
  const comparesLike = flavor === "vitest" && isOldVitest() ? "jest" : flavor;
  testers.splice(0, testers.length, ...added("testers"), ...TESTERS[comparesLike]);
  return testers;
}

/** What `toEqual` asks. */
export function areEqual(flavor: Flavor, a: unknown, b: unknown): boolean {
  return equals(a, b, [...useTestersOf(flavor), iterableEquality]);
}

export function assertionOf({ actual, flavor, message, isNot, promise }: Subject): Chai.Assertion {
  useTestersOf(flavor);
  const assertion = chai.expect(actual, message);
  if (isNot) chai.util.flag(assertion, "negate", true);
  if (promise) chai.util.flag(assertion, "promise", promise);
  return assertion;
}

/** Whether it is a method of Chai, of Vitest, or of a plugin that a test has added. */
export function isMethod(name: string): boolean {
  return typeof Object.getOwnPropertyDescriptor(chai.Assertion.prototype, name)?.value === "function";
}

export function builtIn(subject: Subject, name: string, ...args: unknown[]): unknown {
  refuseMisuse(subject, name, args);
  // Chai cannot read the empty path.
  if (name === "toHaveProperty" && args[0] === "" && !Object.hasOwn(Object(subject.actual), "")) args[0] = '""';
  return (assertionOf(subject) as unknown as Record<string, (...args: unknown[]) => unknown>)[name](...args);
}
