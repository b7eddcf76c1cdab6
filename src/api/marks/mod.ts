/** `mark` and `param`: labels for tests, as decorators and as wrappers. */

import { isThenable } from "../../base/maybe_async.ts";
import { didYouMean } from "../../base/text.ts";
import { type Mark, marksOf, setMarks } from "../../model/marks.ts";
import { setWrapped } from "../../worker/fixtures/needs.ts";
import { Param } from "../../worker/fixtures/parameters.ts";
import { isClass, readDecoratorCall } from "../decorators.ts";
import type { Marks } from "./types.ts";

/** The marks that take arguments of a fixed kind, with a check that gives what they want if they have not got it. */
const CHECKS: Record<string, (args: unknown[]) => string | false> = {
  skip: ([reason = ""]) => !isText(reason) && "a reason; for a condition, use mark.skipIf",
  skipIf: (args) =>
    args.length === 1 && isText(args[0]) ? "a condition first, and then the reason" : checkCondition(args[0]),
  timeout: ([seconds]) => !(typeof seconds === "number" && seconds >= 0) && "a number of seconds, or 0 for no limit",
  flaky: ([retries = 1]) => !(Number.isInteger(retries) && retries as number >= 0) && "a whole number of retries",
  lock: (names) => !(names.length > 0 && names.every(isText)) && "the name of the lock",
  usefixtures: (names) => !names.every(isText) && "names of fixtures",
  parametrize(args) {
    const [name, rows, options] = isText(args[0]) ? args : ["", ...args];
    if (!Array.isArray(rows)) return "a name and an array of values, or an array of objects";
    return String(name).includes(",")
      ? "one name; for several, give rows of objects, as in [{ a: 1, b: 2 }]"
      : checkKeys(options, ["ids", "indirect"]);
  },
  xfail(args) {
    const [reason, options = {}] = args.length === 1 && !isText(args[0]) ? ["", ...args] : args;
    if (!isText(reason ?? "") || (reason === undefined && isText(options)) || Object(options) !== options) {
      return "a reason and then options; give a condition as { condition }";
    }
    return checkKeys(options, ["condition", "run", "raises", "strict", "reason"]) ||
      checkCondition((options as { condition?: unknown }).condition);
  },
};

/** Spellings that would otherwise be custom marks, and do nothing. */
const MISSPELT = { skipif: "skipIf", useFixtures: "usefixtures", parameterize: "parametrize", xFail: "xfail" };

function checkKeys(options: unknown, known: string[]): string | false {
  const unknown = Object.keys(options ?? {}).find((key) => !known.includes(key));
  return unknown !== undefined && `no option "${unknown}"${didYouMean(unknown, known) || `, only ${known.join(", ")}`}`;
}

/** A promise is always true. */
function checkCondition(condition: unknown): string | false {
  const isAsync = isThenable(condition) || Object.prototype.toString.call(condition) === "[object AsyncFunction]";
  return isAsync && "a condition that is known now; await it first";
}

/** Marks that mean nothing without arguments. A function given to one of these is an argument. */
const NEVER_BARE = ["skipIf", "timeout", "lock", "usefixtures", "parametrize"];

function isText(value: unknown): boolean {
  return typeof value === "string";
}

function createMark(name: string, args: unknown[]): Mark {
  const meant = Object.hasOwn(MISSPELT, name) && Reflect.get(MISSPELT, name);
  if (meant) throw new TypeError(`There is no mark.${name}; did you mean mark.${meant}?`);
  const self = (...given: unknown[]): unknown => {
    const call = readDecoratorCall(given);
    const isBare = args.length === 0;
    if (call && isBare && NEVER_BARE.includes(name)) throw new TypeError(`mark.${name} needs arguments`);
    if (call) return call.replace((member) => attach(self as unknown as Mark, member));
    const isTarget = given.length === 1 && typeof given[0] === "function" && !(isBare && NEVER_BARE.includes(name));
    if (isTarget || !isBare) return attach(self as unknown as Mark, given[0]);
    const wanted = Object.hasOwn(CHECKS, name) && CHECKS[name](given);
    if (wanted) throw new TypeError(`mark.${name} takes ${wanted}`);
    return createMark(name, given);
  };
  return Object.defineProperties(self, { name: { value: name }, args: { value: args } }) as unknown as Mark;
}

/** A function gets a wrapper, so that one body can serve several tests with different marks. */
function attach(added: Mark, target: unknown): unknown {
  if (typeof target !== "function") throw new TypeError(`mark.${added.name} can only mark a function, method or class`);
  const marks = [...marksOf(target), added];
  if (isClass(target)) {
    setMarks(target, marks);
    return target;
  }
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    return target.apply(this, args);
  };
  setWrapped(wrapper, target);
  setMarks(wrapper, marks);
  return wrapper;
}

/**
 * Labels a test. Each mark is a decorator for classes and methods and a wrapper for functions; `mark.NAME` makes one
 * of your own, bare or with arguments. An exported array called `marks` applies to its whole module.
 *
 * ```ts
 * import { assert, mark } from "runner";
 *
 * export const test_double = mark.parametrize("n", [1, 2])(({ n }) => assert(n * 2 === n + n));
 * export const test_later = mark.skip("no printer yet")(() => {});
 * export const marks = [mark.slow];
 * ```
 */
export const mark: Marks = new Proxy({} as Marks, {
  // Without the exception for `then`, awaiting or returning `mark` from an async function would never end.
  get: (_, name) => typeof name === "string" && name !== "then" ? createMark(name, []) : undefined,
});

/**
 * Gives one row of `mark.parametrize`, or one of a fixture's `params`, an id or marks of its own.
 *
 * ```ts
 * import { assert, mark, param } from "runner";
 *
 * export const test_positive = mark.parametrize("n", [1, param(0, { id: "zero", marks: [mark.xfail("not yet")] })])(
 *   ({ n }) => assert(n > 0),
 * );
 * ```
 */
export function param<T>(value: T, options: { id?: string; marks?: Mark | readonly Mark[] } = {}): Param<T> {
  const wanted = checkKeys(options, ["id", "marks"]);
  if (wanted) throw new TypeError(`param takes ${wanted}`);
  return new Param(value, options.id, [options.marks ?? []].flat());
}
