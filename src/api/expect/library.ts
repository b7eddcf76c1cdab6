/** Chai with Vitest's matchers, and the way to run one of them on a subject. */

import {
  chai,
  ChaiStyleAssertions,
  getCustomEqualityTesters,
  GLOBAL_EXPECT,
  JestAsymmetricMatchers,
  JestChaiExpect,
  setState,
} from "@vitest/expect";
import { isLarge, show } from "./show.ts";
import type { Subject } from "./types.ts";
import { vitestTesters } from "./vitest/equality.ts";

chai.use(JestChaiExpect);
chai.use(ChaiStyleAssertions);
chai.use(JestAsymmetricMatchers);
// The package keeps its state by this object, and its asymmetric matchers cannot do without.
if (!(GLOBAL_EXPECT in globalThis)) {
  Object.defineProperty(globalThis, GLOBAL_EXPECT, { value: chai.expect, configurable: true, writable: true });
  setState({}, chai.expect as never);
}

export { chai };

type Template = string | (() => string);
type Assert = (holds: unknown, ifFalse: Template, ifTrue: Template, ...values: unknown[]) => void;

const { flag } = chai.util;
const plainAssert = Reflect.get(chai.Assertion.prototype, "assert") as Assert;

/** Chai walks the whole of a value to print 40 characters of it, so large ones are put into its message beforehand. */
const boundedAssert: Assert = function (this: object, holds, ifFalse, ifTrue, ...values) {
  if (Boolean(holds) !== Boolean(flag(this, "negate"))) return;
  const subject = flag(this, "object");
  const named: Record<string, unknown> = {
    this: subject,
    exp: values[0],
    act: values.length > 1 ? values[1] : subject,
  };
  const fill = (template: Template) => () =>
    (typeof template === "function" ? template() : template ?? "")
      .replace(/#\{(this|exp|act)\}/g, (whole, name) => isLarge(named[name]) ? show(named[name]) : whole);
  plainAssert.call(this, holds, fill(ifFalse), fill(ifTrue), ...values);
};
Reflect.set(chai.Assertion.prototype, "assert", boundedAssert);

const testers = getCustomEqualityTesters();

/** The package has one list of testers for all files, so it is filled anew for each check. */
export function usePresentTesters(): void {
  testers.splice(0, testers.length, ...vitestTesters());
}

export function assertionOf({ actual, message, isNot, promise }: Subject): Chai.Assertion {
  usePresentTesters();
  const assertion = chai.expect(actual, message);
  if (isNot) flag(assertion, "negate", true);
  if (promise) flag(assertion, "promise", promise);
  return assertion;
}

export function subjectOf(assertion: object): Subject {
  const [actual, message, isNot] = ["object", "message", "negate"].map((name) => flag(assertion, name));
  return { actual, flavor: "vitest", message, isNot };
}

/** Whether it is a method of Chai, of Vitest, or of a plugin that a test has added. */
export function isMethod(name: string): boolean {
  return typeof Object.getOwnPropertyDescriptor(chai.Assertion.prototype, name)?.value === "function";
}

export function builtIn(subject: Subject, name: string, ...args: unknown[]): unknown {
  return (assertionOf(subject) as unknown as Record<string, (...args: unknown[]) => unknown>)[name](...args);
}
