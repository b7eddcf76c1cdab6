/** Jest's `toThrow`. */

import { isError } from "@jest/expect-utils";
import { toJson } from "../../../base/originals.ts";
import { type Check, need } from "../checks.ts";
import { type Caught, caughtFrom, thrownVerdict } from "../thrown.ts";
import { majorOf } from "../versions.ts";

function messageOf(thrown: unknown): string {
  const message = (thrown as Error | undefined)?.message;
  return typeof message === "string" ? message : String(thrown);
}

/** Each host gives an error some of these, which say only where it was made. */
const PLACE = /^(stack|fileName|lineNumber|line|column|originalLine|originalColumn|sourceURL)$/;

/** The properties of an error and of its causes, as far as JSON can hold them. */
function serialized(error: unknown, seen = new Set<unknown>()): unknown {
  if (typeof error === "bigint" || error === undefined) return String(error);
  if (typeof error !== "object" || error === null) return error;
  if (seen.has(error)) return undefined;
  seen.add(error);
  const toJSON = Reflect.get(error, "toJSON");
  if (typeof toJSON === "function" && !(error instanceof Error)) return toJSON.call(error);
  const keys = error instanceof Error ? Object.getOwnPropertyNames(error).sort() : Object.keys(error);
  return keys.filter((key) => !(error instanceof Error && PLACE.test(key)))
    .map((key) => [key, serialized(Reflect.get(error, key), seen)]);
}

function messagesOfCauses(error: Error, depth = 0): unknown[] {
  return [
    error.message,
    ...error.cause instanceof Error && depth < 100 ? messagesOfCauses(error.cause, depth + 1) : [],
  ];
}

/** An object stands for its message, since 29 for its cause too, and since 30 for its class. */
function isLikeError(thrown: unknown, expected: Error): boolean {
  const major = majorOf("jest");
  if (major < 29) return messageOf(thrown) === expected.message;
  const textOf = (error: Error) => {
    if (major < 30) return toJson(messagesOfCauses(error));
    return error.cause ? toJson(serialized(error)) : error.message;
  };
  const isSameText = textOf(thrown as Error) === textOf(expected) && messageOf(thrown) === expected.message;
  if (major < 30) return isSameText;
  const hasOwnClass = expected.constructor.name !== "Error" && expected instanceof Error;
  return isSameText && (!hasOwnClass || !isError(thrown) || thrown instanceof expected.constructor);
}

export const toThrow: Check = function (actual, expected) {
  need(this.promise || typeof actual === "function", "a function", actual);
  need(
    expected !== null && /undefined|function|string|object/.test(typeof expected),
    "a text, a pattern, a class or an error",
    expected,
  );
  const isErrorLike = typeof expected === "object" && !expected.test && !expected.asymmetricMatch;
  need(!isErrorLike || expected.constructor || majorOf("jest") < 30, "an error", expected);
  let caught: Caught;
  if (this.promise && isError(actual)) caught = [actual];
  else if (typeof actual === "function") caught = caughtFrom(actual);
  return thrownVerdict(this, caught, expected, (thrown) => {
    // Jest reads it whatever is expected, and so fails on a value that has no text.
    const message = messageOf(thrown);
    if (expected === undefined) return true;
    if (typeof expected === "function") return thrown instanceof expected;
    if (typeof expected === "string") return message.includes(expected);
    if (typeof expected.test === "function") return expected.test(message);
    if (typeof expected.asymmetricMatch === "function") return expected.asymmetricMatch(thrown);
    return isLikeError(thrown, expected);
  });
};
