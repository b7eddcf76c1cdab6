/** What `expect` means in Vitest 3 to 5. Most matchers are its own; those whose messages have no bound are not. */

import { ArrayContaining, ObjectContaining } from "@vitest/expect";
import { unlessThrows } from "../../../base/errors.ts";
import { type Check, matchersOf, need } from "../checks.ts";
import { equalityChecks } from "../equality_checks.ts";
import { builtIn, chai, subjectOf } from "../library.ts";
import { mockChecks } from "../mock_checks.ts";
import { show } from "../show.ts";
import { thrownBy } from "../thrown.ts";
import { withBothRules } from "../two_rules.ts";
import type { Asymmetric, Matcher, Rules, Subject } from "../types.ts";
import { propertyVerdict } from "../value_checks.ts";
import { majorOf } from "../versions.ts";
import { compareWebObjects } from "../web_equality.ts";
import { testersInsideMatcher, VITEST_EQUALITY } from "./equality.ts";

const { equal, equalByProperties } = VITEST_EQUALITY;

/** Before 5, some matchers did not look inside sets, maps and other iterables. */
const equalPart = (a: unknown, b: unknown) => majorOf("vitest") < 5 ? equalByProperties(a, b) : equal(a, b);

const calls = mockChecks({
  equalArgument: equal,

  // The order counts, since only an error on the right has to have its cause matched.
  equalResult: (actual, expected, isOfAnyCall) =>
    isOfAnyCall ? equalPart(expected, actual) : equalPart(actual, expected),
  checkCount: (count) => need(unlessThrows(() => `${count}`) !== undefined, "a number", count),
});

const CHECKS: Record<string, Check> = {
  ...equalityChecks(VITEST_EQUALITY),
  ...calls.inJest,
  ...calls.beyondJest,
  toContainEqual: (actual, expected) => Array.from(actual).some((member) => equalPart(member, expected)),
  toSatisfy: (actual, predicate, message) => ({
    pass: Boolean(predicate(actual)),
    word: () => ({ claim: `satisfy ${message ?? show(predicate)}` }),
  }),
  toBeOneOf(actual, choices) {
    need(Array.isArray(choices) || (choices instanceof Set && !(majorOf("vitest") < 4)), "an array or a set", choices);
    const all = [...choices];
    return all.length === 0 || (choices instanceof Set && choices.has(actual)) ||
      all.some((choice) => equalPart(choice, actual));
  },
  toHaveProperty(actual, path, ...expected) {
    need(actual !== null && actual !== undefined, "an object", actual);
    const name = Array.isArray(path) ? path.map((key) => String(key).replace(/[.[\]]/g, "\\$&")).join(".") : path;
    const { exists, value } = Object.hasOwn(actual, name)
      ? { exists: true, value: actual[name] }
      : chai.util.getPathInfo(actual, name);
    const pass = exists && (expected.length === 0 || equalPart(expected[0], value));
    return propertyVerdict(pass, path, exists ? [value] : [], expected);
  },
};

/** Before 4, looking for a text in a thrown value that has no message was an error. This calls the function, once. */
function needingMessage(subject: Subject): Subject {
  if (subject.promise === "resolves" || (!subject.promise && typeof subject.actual !== "function")) return subject;
  const caught = thrownBy(subject);
  const thrown = caught?.[0];
  if (thrown && typeof thrown !== "string" && !Object(thrown).message?.indexOf) {
    throw new TypeError(`expect(...).toThrow needs an error or a text to look in, but ${show(thrown)} was thrown`);
  }
  const repeat = () => {
    if (caught) throw thrown;
  };
  return subject.promise ? subject : { ...subject, actual: repeat };
}

const toThrow: Matcher = (subject, expected) => {
  const major = majorOf("vitest");
  const isPlainValue = !(expected instanceof Error || expected instanceof RegExp || expected?.asymmetricMatch) &&
    !/undefined|string|function/.test(typeof expected);
  if (major < 4 && isPlainValue) {
    throw new TypeError("expect(...).toThrow needs a text, a pattern, a class or an error");
  }
  const isTextForbidden = major < 4 && subject.isNot && typeof expected === "string" && expected !== "";
  return builtIn(
    isTextForbidden ? needingMessage(subject) : subject,
    "toThrow",
    major < 5 && expected === "" ? /^$/ : expected,
  );
};

const matchers = matchersOf(CHECKS);

// Chains of Chai's words, such as `.to.have.been.calledWith(1)`, end in these too.
for (const [name, matcher] of Object.entries(matchers)) {
  chai.Assertion.addMethod(name, function (...args: unknown[]) {
    withBothRules(matcher)(subjectOf(this), ...args);
  });
}

const ASYMMETRIC: Record<string, Asymmetric> = {
  arrayContaining: (sample) => (other, testers) =>
    new ArrayContaining(sample).asymmetricMatch(other, testersInsideMatcher(testers)),
  objectContaining(sample) {
    if (typeof sample !== "object" || sample === null) throw new TypeError("expect.objectContaining needs an object");
    return (other, testers) => {
      const hasProperties = (value: unknown, subset: unknown) =>
        new ObjectContaining(subset as typeof sample).asymmetricMatch(value, testersInsideMatcher(testers));
      return compareWebObjects("vitest", other, sample, equal, hasProperties) ?? hasProperties(other, sample);
    };
  },
  arrayOf: (sample) => (other) => Array.isArray(other) && other.every((member) => equal(member, sample)),
};

export const VITEST_RULES: Rules = {
  equality: VITEST_EQUALITY,
  matchers: { ...matchers, toThrow },
  asymmetric: ASYMMETRIC,
  lacks: (name) => name === "arrayOf" && majorOf("vitest") >= 0,
};
