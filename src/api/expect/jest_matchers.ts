/** Jest's older names for matchers, and the matchers to which it gives another meaning than Vitest. */

import { isAsymmetric } from "@vitest/expect";
import type { CustomMatcher } from "./additions.ts";
import { failure } from "./assertion_count.ts";
import { areEqual, builtIn } from "./library.ts";
import type { Matcher, Subject } from "./types.ts";

/** Vitest had these too, so they hold in every flavour. */
export const ALIASES: Record<string, string> = {
  lastCalledWith: "toHaveBeenLastCalledWith",
  nthCalledWith: "toHaveBeenNthCalledWith",
  lastReturnedWith: "toHaveLastReturnedWith",
  nthReturnedWith: "toHaveNthReturnedWith",
  toThrowError: "toThrow",
};

/** What the subject threw or was rejected with, in an array, or nothing if it did neither. */
export function thrownBy({ actual, promise }: Subject): [unknown] | undefined {
  if (promise === "rejects") return [actual];
  if (typeof actual !== "function") {
    if (promise) return actual instanceof Error ? [actual] : undefined;
    throw new TypeError(`expect() must be given a function to see what it throws, but was given ${typeof actual}`);
  }
  try {
    actual();
  } catch (thrown) {
    return [thrown];
  }
}

function messages(error: unknown, depth = 0): unknown {
  if (typeof error !== "object" || error === null || depth > 10) return error;
  const { message, cause } = error as Error;
  return cause === undefined ? { message } : { message, cause: messages(cause, depth + 1) };
}

/** An error as the expected value stands for its message, and in Jest for its cause too. */
export function toThrow(subject: Subject, expected?: unknown): unknown {
  if (typeof expected !== "object" || expected === null || expected instanceof RegExp || isAsymmetric(expected)) {
    return builtIn(subject, "toThrow", expected);
  }
  const thrown = thrownBy(subject);
  if (!thrown && subject.isNot) return;
  if (!thrown) throw failure("expected the function to throw an error, but it did not");
  const comparable = (error: unknown) =>
    subject.flavor === "jest" && typeof error === "object"
      ? messages(error)
      : { message: (error as Error)?.message ?? error };
  const message = subject.message ?? "the thrown error";
  return builtIn({ ...subject, actual: comparable(thrown[0]), message }, "toEqual", comparable(expected));
}

export const JEST_MATCHERS: Record<string, Matcher> = { toThrow };

/** `expect.arrayOf`. */
export const arrayOf: CustomMatcher = (actual, expected) => {
  return { pass: Array.isArray(actual) && actual.every((element) => areEqual("jest", element, expected)) };
};
