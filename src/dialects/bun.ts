/** The module `bun:test`. It has taken over Vitest's test context, for tests that are made by `test.extend`. */

import { expectFor, expectTypeOf } from "../api/expect/mod.ts";
import { setDefaults } from "../api/file_settings.ts";
import { bunMocks } from "../api/mocks/mod.ts";
import { runningItem } from "../model/running.ts";
import type { Callback, Grammar } from "./suites/chain.ts";
import { checkedHook, createChain, declareSuite, declareTest, hooksMadeBy } from "./suites/chain.ts";
import { refuseFixtures, waitForDone } from "./suites/done.ts";
import { register } from "./suites/registry.ts";
import { currentRun, type Run } from "./suites/run.ts";
import { inspectOnOneLine, plainStyle } from "./suites/titles.ts";
import type { Dialect, HookKind } from "./suites/tree.ts";

const BUN: Dialect = { name: "bun", defersSuites: true };

const show = (value: unknown) => inspectOnOneLine(value).replace(/'((?:[^'\\"]|\\.)*)'/g, '"$1"');

const GRAMMAR: Grammar = {
  modifiers: {
    skip: "skip",
    only: "only",
    todo: "todo",
    failing: "fails",
    fails: "fails",
    concurrent: "concurrent",
    serial: "sequential",
    sequential: "sequential",
    shuffle: undefined,
  },
  conditions: {
    if: ["skip", false],
    runIf: ["skip", false],
    skipIf: ["skip", true],
    todoIf: ["todo", true],
    failingIf: ["fails", true],
    concurrentIf: ["concurrent", true],
    serialIf: ["sequential", true],
  },
  titles: plainStyle(show),
  hasFor: true,
};

const vitest = (): typeof import("./vitest/mod.ts") => require("./vitest/mod.ts");

function invoke(run: Run, callback: Callback, values: unknown[] = []): unknown {
  if (callback.length <= values.length) return callback(...values);
  refuseFixtures(callback, values.length);
  return waitForDone(run.item, (done) => callback(...values, done), true);
}

const hook = (kind: HookKind) => (given: unknown, options?: number | { timeout?: number }): void => {
  const callback = checkedHook(kind, given);
  if (kind.startsWith("after") && runningItem()) {
    const run = currentRun(kind);
    return void run.endings("cleanup").push(() => invoke(run, callback));
  }
  const timeout = typeof options === "object" ? options.timeout : options;
  register({ kind, dialect: BUN, timeout, source: callback, call: (run) => invoke(run, callback) });
};

const hooks = {
  ...hooksMadeBy(hook),
  aroundAll: (...args: [unknown]) => vitest().vitestModule.aroundAll(...args),
  aroundEach: (...args: [unknown]) => vitest().vitestModule.aroundEach(...args),
};

const describe = createChain(GRAMMAR, (declaration) => void declareSuite(BUN, declaration));

const test = createChain(GRAMMAR, (declaration) => {
  const { callback, row } = declaration;
  const callWithContext = (run: Run) => callback!(...row!.values, vitest().contextOf(run));
  declareTest(BUN, declaration, row?.isWhole ? callWithContext : (run) => invoke(run, callback!, row?.values));
}, (flags) => ({
  ...hooks,
  describe,
  extend: (...args: unknown[]) => (vitest().createTest(BUN, GRAMMAR, flags).extend as Callback)(...args),
}));

const named = {
  ...bunMocks,
  ...hooks,
  describe,
  xdescribe: describe.skip,
  test,
  it: test,
  xit: test.skip,
  xtest: test.skip,
  expect: expectFor("bun"),
  expectTypeOf,
  onTestFinished(callback: Callback): void {
    const run = currentRun("onTestFinished");
    run.endings("finished").push(() => invoke(run, callback));
  },
  setDefaultTimeout: (timeout: number): void => setDefaults({ timeout, hookTimeout: timeout }),
};

export const bunModule = { ...named, default: named };
