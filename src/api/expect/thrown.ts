/** Finds out what a function throws, and words the failure of `toThrow`. */

import { formatValue } from "../../values/format.ts";
import type { Verdict } from "./checks.ts";
import { show } from "./show.ts";
import type { Subject } from "./types.ts";

/** What was thrown, in an array, or nothing if nothing was. */
export type Caught = [thrown: unknown] | undefined;

export function caughtFrom(fn: () => unknown): Caught {
  try {
    fn();
  } catch (thrown) {
    return [thrown];
  }
}

/** What the subject threw or was rejected with. */
export function thrownBy({ actual, promise }: Subject): Caught {
  if (promise === "rejects") return [actual];
  if (typeof actual === "function") return caughtFrom(actual as () => unknown);
  if (promise) return actual instanceof Error ? [actual] : undefined;
  throw new TypeError(`expect() must be given a function to see what it throws, but was given ${typeof actual}`);
}

function describeExpected(expected: unknown): string {
  if (expected === undefined) return "an error";
  if (typeof expected === "string") return `an error including ${formatValue(expected)}`;
  if (expected instanceof RegExp) return `an error matching ${expected}`;
  return typeof expected === "function" ? `an instance of ${expected.name}` : describeThrown(expected);
}

function describeThrown(thrown: unknown): string {
  if (!(thrown instanceof Error)) return show(thrown);
  const cause = thrown.cause === undefined ? "" : ` with the cause ${formatValue(thrown.cause, 60)}`;
  return `${thrown.name} ${formatValue(thrown.message)}${cause}`;
}

export function thrownVerdict(
  { promise, actual }: Subject,
  caught: Caught,
  expected: unknown,
  fits: (thrown: unknown) => boolean,
): Verdict {
  const instead = () => promise ? `, but its result is ${show(actual)}` : ", but it threw nothing";
  return {
    pass: caught !== undefined && fits(caught[0]),
    word: () => ({
      subject: promise ? "the promise" : "the function",
      claim: `throw ${describeExpected(expected)}`,
      found: caught ? `, but it threw ${describeThrown(caught[0])}` : instead(),
    }),
  };
}
