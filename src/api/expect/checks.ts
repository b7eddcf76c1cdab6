/** Makes matchers of functions that only give a verdict, and words their failures. */

import { failure } from "./assertion_count.ts";
import { show } from "./show.ts";
import type { Matcher, Subject } from "./types.ts";

/** What a failure says beyond the matcher's name and arguments. */
export interface Wording {
  /** Stands for the value under test. */
  subject?: string;
  /** Stands for the matcher's name and arguments, and follows "to". */
  claim?: string;
  /** Follows the claim. */
  found?: string;
  /** The two values to show a diff of, unless the matcher is negated. */
  values?: { actual: unknown; expected: unknown };
}

/** A message is worded only when it is needed. */
export type Verdict = boolean | { pass: boolean; word(): Wording };

// deno-lint-ignore no-explicit-any
export type Check = (this: Subject, actual: any, ...args: any[]) => Verdict;

class Misuse extends Error {}

/** Refuses the call, whether or not it is negated. */
export function need(condition: unknown, wanted: string, found: unknown): asserts condition {
  if (!condition) throw new Misuse(`needs ${wanted}, but was given ${show(found)}`);
}

export function needCount(count: unknown, least = 0): void {
  need(Number.isSafeInteger(count) && count as number >= least, `a whole number from ${least} up`, count);
}

function fail({ actual, isNot, message }: Subject, name: string, args: unknown[], wording: Wording): never {
  const words = name.replace(/^to/, "").replace(
    /NaN|[A-Z]/g,
    (part) => ` ${part === "NaN" ? part : part.toLowerCase()}`,
  );
  const { subject = show(actual), claim = `${words} ${args.map(show).join(", ")}`.trim(), found = "", values } =
    wording;
  const text = `expected ${subject} to ${isNot ? "not " : ""}${claim}${found}`;
  const error = failure(message ? `${message}: ${text}` : text, values);
  const saysAll = isNot || (values && isBrief(values.actual) && isBrief(values.expected));
  throw saysAll ? Object.assign(error, { showDiff: false }) : error;
}

/** A value that a message shows in full. */
export function isBrief(value: unknown): boolean {
  return typeof value === "string" ? value.length < 30 && !value.includes("\n") : Object(value) !== value;
}

export function matcherOf(name: string, check: Check): Matcher {
  return (subject, ...args) => {
    let verdict: Verdict;
    try {
      verdict = check.call(subject, subject.actual, ...args);
    } catch (thrown) {
      throw thrown instanceof Misuse ? new TypeError(`expect(...).${name} ${thrown.message}`) : thrown;
    }
    const pass = typeof verdict === "boolean" ? verdict : verdict.pass;
    if (pass === Boolean(subject.isNot)) fail(subject, name, args, typeof verdict === "boolean" ? {} : verdict.word());
  };
}

export function matchersOf(checks: Record<string, Check>): Record<string, Matcher> {
  return Object.fromEntries(Object.entries(checks).map(([name, check]) => [name, matcherOf(name, check)]));
}
