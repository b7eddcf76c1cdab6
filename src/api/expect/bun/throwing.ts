/** Bun's `toThrow`, which waits for an async function, and takes an error that is returned for one that is thrown. */

import { isThenable } from "../../../base/maybe_async.ts";
import { placedAt } from "../assertion_count.ts";
import { matcherOf, need } from "../checks.ts";
import { type Caught, thrownVerdict } from "../thrown.ts";
import type { Matcher, Subject } from "../types.ts";
import { isText } from "./extra_checks.ts";

// deno-lint-ignore no-explicit-any
function fits(thrown: any, expected: any): boolean {
  if (expected === undefined) return true;
  if (typeof expected.asymmetricMatch === "function") return expected.asymmetricMatch(thrown);
  if (typeof expected === "function") return thrown instanceof expected;
  const message = Object(thrown) === thrown ? thrown.message : String(thrown);
  if (isText(expected)) return String(message).includes(expected);
  if (expected instanceof RegExp) return expected.test(message);
  return "message" in expected && Object.is(message, expected.message);
}

const judge = matcherOf("toThrow", function (_, caught: Caught, expected) {
  return thrownVerdict(this, caught, expected, (thrown) => fits(thrown, expected));
});

const checkArguments = matcherOf("toThrow", function (actual, ...expected) {
  need(this.promise || typeof actual === "function", "a function", actual);
  const isTaken = expected.length === 0 || typeof expected[0] === "string" || Object(expected[0]) === expected[0];
  need(isTaken || expected[0] === undefined, "a text, a pattern, a class or an error", expected[0]);
  return !this.isNot;
});

const caughtIfError = (value: unknown): Caught => value instanceof Error ? [value] : undefined;

export const toThrow: Matcher = (subject: Subject, ...args) => {
  checkArguments(subject, ...args);
  const finish = (caught: Caught) => judge(subject, caught, args[0]);
  const { actual } = subject;
  if (typeof actual !== "function") return finish(subject.promise === "rejects" ? [actual] : caughtIfError(actual));
  let result: unknown;
  try {
    result = actual();
  } catch (thrown) {
    return finish([thrown]);
  }
  if (!isThenable(result)) return finish(caughtIfError(result));
  const site = new Error();
  return Promise.resolve(result).then(() => finish(undefined), (thrown) => finish([thrown]))
    .catch((thrown) => Promise.reject(placedAt(site, thrown)));
};
