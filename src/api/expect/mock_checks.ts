/** The matchers that look at the calls of a mock, for any runner's idea of equality. */

import { count } from "../../base/text.ts";
import { formatValue } from "../../values/format.ts";
import { type Check, need, type Verdict } from "./checks.ts";
import { show } from "./show.ts";

interface Result {
  type: string;
  value: unknown;
}

interface Mock {
  getMockName(): string;
  mock: { calls: unknown[][]; results: Result[]; settledResults?: Result[]; invocationCallOrder?: number[] };
}

/** Jest takes Jasmine's spies too. */
interface JasmineSpy {
  calls: { all(): { args: unknown[] }[]; count(): number };
}

export interface MockRules {
  equalArgument(actual: unknown, expected: unknown): boolean;
  equalResult(actual: unknown, expected: unknown, isOfAnyCall: boolean): boolean;
  /** Refuses a number of calls, or with `least` 1 the number of a call, that the runner would not take. */
  checkCount(count: unknown, least?: number): void;
}

const MAX_LISTED = 5;

function mockOf(value: unknown): Mock {
  const { _isMockFunction, calls } = Object(value) as Partial<JasmineSpy> & { _isMockFunction?: boolean };
  if (_isMockFunction !== true && typeof calls?.all === "function" && typeof calls.count === "function") {
    return { getMockName: () => "spy", mock: { calls: calls.all().map(({ args }) => args), results: [] } };
  }
  need(_isMockFunction === true, "a mock or a spy", value);
  return value as Mock;
}

function listed<T>(entries: T[], describe: (entry: T) => string): string {
  const lines = entries.slice(0, MAX_LISTED).map((entry, at) => `\n  call ${at + 1}: ${describe(entry)}`);
  return lines.join("") + (entries.length > MAX_LISTED ? `\n  ... ${entries.length - MAX_LISTED} more` : "");
}

function describeCalls({ mock: { calls } }: Mock): string {
  if (calls.length === 0) return ", but it was never called";
  return `, but it was called ${count(calls.length, "time")}${listed(calls, (args) => formatValue(args, 60))}`;
}

/** Only the first call of each counts. Without `needsCall`, a `first` that was never called is in order. */
function inOrder(first: Mock, second: Mock, needsCall: boolean): Verdict {
  const [early, late] = [first, second].map(({ mock }) => mock.invocationCallOrder?.[0]);
  return {
    pass: early === undefined ? !needsCall : late !== undefined && early < late,
    word: () => ({ subject: `"${first.getMockName()}"`, claim: `have been called before "${second.getMockName()}"` }),
  };
}

/** Which of a mock's calls a matcher looks at, and how its message says so. */
interface Choice {
  name: string;
  of<T>(all: T[]): T[];
}

const ANY: Choice = { name: "", of: (all) => all };
const LAST: Choice = { name: "the last call of ", of: (all) => all.slice(-1) };
const nth = (n: number): Choice => ({ name: `call ${n} of `, of: (all) => n - 1 in all ? [all[n - 1]] : [] });

export function mockChecks({ equalArgument, equalResult, checkCount }: MockRules) {
  function calledTimes(value: unknown, claim: string, holds: (calls: number) => boolean): Verdict {
    const mock = mockOf(value);
    const word = () => ({ subject: `"${mock.getMockName()}"`, claim, found: describeCalls(mock) });
    return { pass: holds(mock.mock.calls.length), word };
  }

  function calledWith(value: unknown, choice: Choice, expected: unknown[], isOnlyCall = false): Verdict {
    const mock = mockOf(value);
    const calls = choice.of(mock.mock.calls);
    const fits = (args: unknown[]) =>
      args.length === expected.length && args.every((arg, at) => equalArgument(arg, expected[at]));
    const likeness = (args: unknown[]) => args.filter((arg, at) => equalArgument(arg, expected[at])).length;
    return {
      pass: calls.some(fits) && (!isOnlyCall || calls.length === 1),
      word() {
        const [closest] = calls.slice(-100).map((args) => ({ args, likeness: calls.length > 1 ? likeness(args) : 0 }))
          .sort((a, b) => b.likeness - a.likeness);
        return {
          subject: `${choice.name}"${mock.getMockName()}"`,
          claim: `${choice.name ? "have the" : `be called ${isOnlyCall ? "once " : ""}with`} arguments: ${
            show(expected)
          }`,
          found: mock.mock.calls.length === 1 && closest ? "" : describeCalls(mock),
          values: closest && { actual: closest.args, expected },
        };
      },
    };
  }

  /** The same matchers serve what a mock has returned, and what its promises have resolved to. */
  function resultChecks(verb: "Returned" | "Resolved"): Record<string, Check> {
    const [good, claim] = verb === "Returned" ? ["return", "return"] : ["fulfilled", "resolve"];
    function ended(
      value: unknown,
      choice: Choice,
      what: () => string,
      holds: (values: unknown[]) => boolean,
      expected?: [unknown],
    ): Verdict {
      const mock = mockOf(value);
      const results = verb === "Returned" ? mock.mock.results : mock.mock.settledResults ?? [];
      const values = choice.of(results).filter(({ type }) => type === good).map(({ value }) => value);
      const describe = ({ type, value }: Result) => `${type} ${formatValue(value, 60)}`;
      const word = () => ({
        subject: `${choice.name}"${mock.getMockName()}"`,
        claim: `${claim} ${what()}`,
        found: results.length === 0 ? describeCalls(mock) : listed(results, describe),
        values: expected && values.length > 0 ? { actual: values.at(-1), expected: expected[0] } : undefined,
      });
      return { pass: holds(values), word };
    }
    const endedWith = (value: unknown, choice: Choice, expected: unknown) =>
      ended(
        value,
        choice,
        () => show(expected),
        (values) => values.some((each) => equalResult(each, expected, choice === ANY)),
        [
          expected,
        ],
      );
    return {
      [`toHave${verb}`]: (value) => ended(value, ANY, () => "at all", (values) => values.length > 0),
      [`toHave${verb}Times`](value, times) {
        checkCount(times);
        return ended(value, ANY, () => count(times, "time"), (values) => values.length === times);
      },
      [`toHave${verb}With`]: (value, expected) => endedWith(value, ANY, expected),
      [`toHaveLast${verb}With`]: (value, expected) => endedWith(value, LAST, expected),
      [`toHaveNth${verb}With`](value, n, expected) {
        checkCount(n, 1);
        return endedWith(value, nth(n), expected);
      },
    };
  }

  const inJest: Record<string, Check> = {
    toHaveBeenCalled: (value) => calledTimes(value, "be called", (calls) => calls > 0),
    toHaveBeenCalledTimes(value, times) {
      checkCount(times);
      return calledTimes(value, `be called ${count(times, "time")}`, (calls) => calls === times);
    },
    toHaveBeenCalledWith: (value, ...expected) => calledWith(value, ANY, expected),
    toHaveBeenLastCalledWith: (value, ...expected) => calledWith(value, LAST, expected),
    toHaveBeenNthCalledWith(value, n, ...expected) {
      checkCount(n, 1);
      return calledWith(value, nth(n), expected);
    },
    ...resultChecks("Returned"),
  };
  const beyondJest: Record<string, Check> = {
    toHaveBeenCalledOnce: (value) => calledTimes(value, "be called once", (calls) => calls === 1),
    toHaveBeenCalledExactlyOnceWith: (value, ...expected) => calledWith(value, ANY, expected, true),
    toHaveBeenCalledBefore: (value, other, needsCall = true) => inOrder(mockOf(value), mockOf(other), needsCall),
    toHaveBeenCalledAfter: (value, other, needsCall = true) => inOrder(mockOf(other), mockOf(value), needsCall),
    ...resultChecks("Resolved"),
  };
  return { inJest, beyondJest };
}

/** Older names, which each runner has kept for a different time. */
export const ALIASES: Record<string, string> = {
  toBeCalled: "toHaveBeenCalled",
  toBeCalledTimes: "toHaveBeenCalledTimes",
  toBeCalledWith: "toHaveBeenCalledWith",
  lastCalledWith: "toHaveBeenLastCalledWith",
  nthCalledWith: "toHaveBeenNthCalledWith",
  toReturn: "toHaveReturned",
  toReturnTimes: "toHaveReturnedTimes",
  toReturnWith: "toHaveReturnedWith",
  lastReturnedWith: "toHaveLastReturnedWith",
  nthReturnedWith: "toHaveNthReturnedWith",
  toThrowError: "toThrow",
};
