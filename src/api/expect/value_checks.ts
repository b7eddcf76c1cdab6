/** The matchers that mean the same in Jest and Bun. */

import { type Check, need, type Verdict } from "./checks.ts";
import { show } from "./show.ts";

function ordering(holds: (a: number, b: number) => boolean): Check {
  return (actual, expected) => {
    for (const value of [actual, expected]) need(/number|bigint/.test(typeof value), "a number or a bigint", value);
    return holds(actual, expected);
  };
}

export const WITHOUT_ARGUMENTS: Record<string, Check> = {
  toBeDefined: (actual) => actual !== undefined,
  toBeUndefined: (actual) => actual === undefined,
  toBeNull: (actual) => actual === null,
  toBeNaN: (actual) => Number.isNaN(actual),
  toBeTruthy: (actual) => Boolean(actual),
  toBeFalsy: (actual) => !actual,
};

export const VALUE_CHECKS = {
  toBeGreaterThan: ordering((a, b) => a > b),
  toBeGreaterThanOrEqual: ordering((a, b) => a >= b),
  toBeLessThan: ordering((a, b) => a < b),
  toBeLessThanOrEqual: ordering((a, b) => a <= b),
  toBeCloseTo(actual, expected, digits = 2) {
    for (const value of [actual, expected]) need(typeof value === "number", "a number", value);
    const [difference, bound] = [Math.abs(expected - actual), 10 ** -digits / 2];
    const word = () => ({ claim: `be within ${bound} of ${expected}`, found: `; the difference is ${difference}` });
    return { pass: (actual === expected && !Number.isFinite(actual)) || difference < bound, word };
  },
  toBeInstanceOf(actual, expected) {
    need(typeof expected === "function", "a class", expected);
    return { pass: actual instanceof expected, word: () => ({ claim: `be an instance of ${expected.name}` }) };
  },
  toMatch(actual, expected) {
    need(typeof actual === "string", "a string", actual);
    need(typeof expected === "string" || typeof expected?.test === "function", "a string or a pattern", expected);
    return inText(typeof expected === "string" ? actual.includes(expected) : new RegExp(expected).test(actual), actual);
  },
} satisfies Record<string, Check>;

/** A text in which something was sought is shown at more length than other values are. */
export function inText(pass: boolean, text: string): Verdict {
  return {
    pass,
    word: () =>
      text.length > 38 ? { found: `\nThe text: ${text.length > 2000 ? `${text.slice(0, 2000)}...` : text}` } : {},
  };
}

export function lengthVerdict(length: number, expected: number): Verdict {
  return {
    pass: length === expected,
    word: () => ({ found: length === expected ? "" : `, but its length is ${length}` }),
  };
}

/** `found` holds the value at the path, if there is one. `expected` is empty if any value will do. */
export function propertyVerdict(pass: boolean, path: unknown, found: unknown[], expected: unknown[]): Verdict {
  const word = () => ({
    claim: `have the property ${show(path)}${expected.length > 0 ? ` with the value ${show(expected[0])}` : ""}`,
    found: found.length > 0 ? `; it is ${show(found[0])}` : "",
    values: found.length > 0 && expected.length > 0 ? { actual: found[0], expected: expected[0] } : undefined,
  });
  return { pass, word };
}

/** The check, for a runner that refuses an argument where it takes none. */
export function takingNothing(check: Check): Check {
  return function (actual, extra) {
    need(extra === undefined, "no argument", extra);
    return check.call(this, actual);
  };
}
