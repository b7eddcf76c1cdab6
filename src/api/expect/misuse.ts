/** The uses of a matcher that Jest and Bun refuse, and that Vitest's matchers would let pass or would ignore. */

import type { Subject } from "./types.ts";

/** Gives what is wrong, or nothing. */
type Rule = (subject: Subject, args: unknown[]) => string | false;

const kindOf = (value: unknown) => value === null ? "null" : typeof value;
const isObject = (value: unknown) => kindOf(value) === "object";

const takesNothing: Rule = (_, [first]) => first !== undefined && "takes no argument";
/** Bun takes a message there. */
const takesNothingInJest: Rule = (subject, args) => subject.flavor === "jest" && takesNothing(subject, args);
const takesCount: Rule = (_, [count]) =>
  !(Number.isSafeInteger(count) && count as number >= 0) && "takes a whole number that is not negative";

const RULES: Record<string, Rule | undefined> = {
  toBeDefined: takesNothingInJest,
  toBeUndefined: takesNothingInJest,
  toBeNull: takesNothingInJest,
  toBeNaN: takesNothingInJest,
  toBeTruthy: takesNothingInJest,
  toBeFalsy: takesNothingInJest,
  toHaveBeenCalled: takesNothing,
  toBeCalled: takesNothing,
  toHaveReturned: takesNothing,
  toReturn: takesNothing,
  toHaveBeenCalledTimes: takesCount,
  toBeCalledTimes: takesCount,
  toHaveReturnedTimes: takesCount,
  toReturnTimes: takesCount,
  toBeCloseTo: ({ actual }, [expected]) =>
    (typeof actual !== "number" || typeof expected !== "number") &&
    `compares numbers, not ${kindOf(actual)} and ${kindOf(expected)}`,
  toContain: ({ actual }, [part]) =>
    typeof actual === "string" && typeof part !== "string" && `looks for a string in a string, not for ${kindOf(part)}`,
  toContainEqual: ({ actual }) => (actual == null || typeof actual === "number") && `cannot look in ${kindOf(actual)}`,
  toHaveLength: ({ actual, flavor }) =>
    flavor === "jest" && typeof Object(actual).length !== "number" && "needs a value that has a length",
  toMatchObject: ({ actual, flavor }, [expected]) =>
    ![actual, expected].every((value) => isObject(value) || (flavor === "bun" && typeof value === "function")) &&
    `compares objects, not ${kindOf(actual)} and ${kindOf(expected)}`,
};

export function refuseMisuse(subject: Subject, name: string, args: unknown[]): void {
  const fault = subject.flavor !== "vitest" && RULES[name]?.(subject, args);
  if (fault) throw new TypeError(`expect(...).${name} ${fault}`);
}
