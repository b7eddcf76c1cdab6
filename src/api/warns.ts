/** Checks that code gives a warning. */

import { isThenable } from "../base/maybe_async.ts";
import { runningItem } from "../model/running.ts";
import { formatValue } from "../values/format.ts";
import { read, write } from "../worker/isolation/properties.ts";
import { currentFile } from "../worker/isolation/test_file.ts";
import { AssertionError } from "./assert/error.ts";
import { mustBeAwaited } from "./awaited.ts";
import { placedAt } from "./expect/assertion_count.ts";
import { checkCall, describeMatch, matchesMessage, type Raised, type RaisesOptions } from "./raises.ts";
import { resultOfCheck } from "./returned_value.ts";

/** A warning that `warns` has caught. Its `name` is its type, such as `DeprecationWarning`. */
export interface CaughtWarning extends Error {
  /** The code that was given to `process.emitWarning`, if any. */
  code?: string;
}

/**
 * Fails unless `fn` gives a warning through `process.emitWarning` or `console.warn`, and returns the first that matches.
 * Warnings that match are not printed. If `fn` is async, it returns a promise, which the test must await.
 *
 * ```ts
 * import { assert, warns } from "runner";
 *
 * const connect = () => process.emitWarning("connect() is deprecated", "DeprecationWarning");
 * const warning = warns(connect, { match: /deprecated/ });
 * assert(warning.name === "DeprecationWarning");
 * ```
 */
export function warns<R>(fn: () => R, options: RaisesOptions = {}): Raised<CaughtWarning, R> {
  checkCall("a warning", fn, options);
  const site = new Error();
  const caught: CaughtWarning[] = [];
  const isWanted = (warning: Error) => matchesMessage(options, warning.message);
  const stop = interceptWarnings((warning) => {
    caught.push(warning);
    return isWanted(warning);
  });

  function verdict(): CaughtWarning {
    const wanted = caught.find(isWanted);
    if (wanted) return resultOfCheck(wanted);
    const messages = caught.map(({ message }) => message);
    const finding = caught.length === 0
      ? "expected a warning, but none was given"
      : `expected a warning to ${describeMatch(options)}, got ${formatValue([...new Set(messages)])}`;
    throw placedAt(site, new AssertionError(finding));
  }

  let result: unknown;
  try {
    result = fn();
  } finally {
    if (!isThenable(result)) stop();
  }
  if (!isThenable(result)) return verdict() as Raised<CaughtWarning, R>;
  // The promise may never settle.
  runningItem()?.addFinalizer(stop);
  const outcome = Promise.resolve(result).finally(stop).then(verdict);
  return mustBeAwaited(outcome, "a warning", site) as Raised<CaughtWarning, R>;
}

/** A warning for which `take` gives false goes on its way. Gives the function that ends this. */
function interceptWarnings(take: (warning: CaughtWarning) => boolean): () => void {
  let isActive = true;
  function intercept(
    owner: object,
    key: string,
    warningOf: (...args: never[]) => CaughtWarning | undefined,
  ): () => void {
    const [descriptor, original] = [read(owner, key), Reflect.get(owner, key)];
    function value(...args: never[]): void {
      const warning = isActive && warningOf(...args);
      if (!warning || !take(warning)) original.apply(owner, args);
    }
    write(owner, key, { value, configurable: true, enumerable: true, writable: true });
    return () => write(owner, key, descriptor);
  }
  const restorers = [
    intercept(process, "emitWarning", emittedWarning),
    intercept(console, "warn", loggedWarning),
    intercept(process, "nextTick", queuedWarning),
  ];
  const { registry } = currentFile();
  registry.syncBuiltIns();
  return () => {
    if (!isActive) return;
    isActive = false;
    for (const restore of restorers) restore();
    registry.syncBuiltIns();
  };
}

function emittedWarning(warning: string | Error, more?: unknown, code?: unknown): CaughtWarning {
  if (typeof warning !== "string") return warning;
  const details = typeof more === "object" && more ? more as { type?: unknown; code?: unknown } : { type: more, code };
  const name = typeof details.type === "string" ? details.type : "Warning";
  return Object.assign(new Error(warning), { name }, typeof details.code === "string" && { code: details.code });
}

/** Deno's own modules, such as `util.deprecate`, go around `process.emitWarning`. This is the step after it. */
function queuedWarning(callback: () => void, warning?: unknown): CaughtWarning | undefined {
  return callback?.name === "doEmitWarning" && warning instanceof Error ? warning : undefined;
}

function loggedWarning(...args: unknown[]): CaughtWarning {
  // Importing it would make every worker load the host's code for printing values.
  return emittedWarning(process.getBuiltinModule("node:util").format(...args));
}
