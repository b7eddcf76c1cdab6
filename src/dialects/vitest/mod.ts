/** The module `vitest`. */

import { assert, assertType, chaiStandIn, expectFor, expectTypeOf, should } from "../../api/expect/mod.ts";
import { vi } from "../../api/mocks/mod.ts";
import { drive, type Routine } from "../../base/maybe_async.ts";
import { textOfFunction } from "../../base/originals.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { loadings } from "../loading/state.ts";
import type { Callback, Chain, Flags, Grammar } from "../suites/chain.ts";
import { checkedHook, createChain, declareSuite, declareTest, hooksMadeBy, unsupported } from "../suites/chain.ts";
import { currentSuite, register } from "../suites/registry.ts";
import { currentRun, type Run } from "../suites/run.ts";
import { type Dialect, type Hook, type Suite, testBehind } from "../suites/tree.ts";
import { contextOf, describeSuite, flagsOfTests } from "./context.ts";
import { Extension, extensionsOfTests } from "./fixtures.ts";
import { VITEST_TITLES } from "./titles.ts";

export { contextOf };

const VITEST: Dialect = { name: "vitest", defersSuites: true, reversesAfterHooks: true };

const GRAMMAR: Grammar = {
  modifiers: {
    skip: "skip",
    only: "only",
    todo: "todo",
    fails: "fails",
    concurrent: "concurrent",
    sequential: "sequential",
    shuffle: undefined,
  },
  conditions: { skipIf: ["skip", true], runIf: ["skip", false] },
  titles: VITEST_TITLES,
  hasFor: true,
};

/** Calls a test or a hook once the fixtures that it destructures in its parameter at `position` are there. */
function* withFixtures(run: Run, callback: Callback, position: number, args: unknown[]): Routine<unknown> {
  const test = testBehind(run);
  const extension = test && extensionsOfTests.get(test);
  if (extension) yield extension.provide(run, callback, position);
  return yield callback(...args);
}

/** Most tests are such arrow functions, and making a context for each would cost more than a small test does. */
function ignoresArguments(callback: Callback): boolean {
  return /^(async )?\(\) ?=>/.test(textOfFunction(callback));
}

export function createTest(dialect: Dialect, grammar: Grammar, flags: Flags = {}, extension?: Extension): Chain {
  const override = (...args: unknown[]) => {
    if (!extension) throw new TypeError("test.override needs a test function that test.extend has made");
    extension.override(args);
    return chain;
  };
  const chain = createChain(grammar, (declaration) => {
    const { callback, row } = declaration;
    const test = declareTest(dialect, declaration, (run) => {
      if (!extension && ignoresArguments(callback!)) return callback!();
      const args = row && !row.isWhole ? row.values : [...row?.values ?? [], contextOf(run)];
      const position = row && !row.isWhole ? -1 : args.length - 1;
      return extension ? drive(withFixtures(run, callback!, position, args)) : callback!(...args);
    });
    if (extension) extensionsOfTests.set(test, extension.prepare());
    if (declaration.flags.meta || declaration.flags.tags) flagsOfTests.set(test, declaration.flags);
  }, (flags) => ({
    ...hooksFor(extension),
    describe,
    suite: describe,
    extend: (...args: unknown[]) => createTest(dialect, grammar, flags, new Extension(args, extension)),
    override,
    scoped: override,
  }), flags);
  return chain;
}

interface DeclaredHook {
  kind: Hook["kind"];
  source: Callback;
  suite: Suite | undefined;
  extension: Extension | undefined;
  /** The functions that a `beforeAll` hook has returned. */
  cleanups: Callback[];
}

function* callHook(hook: DeclaredHook, run: Run, proceed: unknown): Routine<void> {
  const { kind, source, suite, extension, cleanups } = hook;
  const isForAll = kind.endsWith("All");
  const lead = proceed ? [proceed] : [];
  if (isForAll && extension) yield extension.provide(run, source, lead.length, "file");
  const about = describeSuite(suite, run.item);
  const context = isForAll ? extension?.fileValues(run) ?? { ...about } : contextOf(run);
  const args = [...lead, context, about];
  const returned = isForAll ? yield source(...args) : yield* withFixtures(run, source, lead.length, args);
  if (typeof returned !== "function") return;
  if (kind === "beforeAll") cleanups.push(returned as Callback);
  if (kind === "beforeEach") run.endings("cleanup").unshift(returned as Callback);
}

function hooksFor(extension?: Extension) {
  const hook = (kind: Hook["kind"]) => (given: unknown, timeout?: number): void => {
    const source = checkedHook(kind, given);
    extension?.prepare();
    const declared: DeclaredHook = { kind, source, suite: currentSuite(), extension, cleanups: [] };
    const common = { dialect: VITEST, timeout, source };
    register({ kind, ...common, call: (run, { proceed }) => drive(callHook(declared, run, proceed)) });
    if (kind === "beforeAll") register({ kind: "cleanupAll", ...common, call: () => declared.cleanups.pop()?.() });
  };
  return {
    ...hooksMadeBy(hook),
    aroundAll: hook("aroundAll"),
    aroundEach: hook("aroundEach"),
  };
}

const describe: Chain = createChain(GRAMMAR, (declaration) => void declareSuite(VITEST, declaration, () => [test]));
const test = createTest(VITEST, GRAMMAR);

export const vitestModule = {
  ...hooksFor(),
  describe,
  suite: describe,
  test,
  it: test,
  onTestFinished: (...args: [Callback]) => contextOf(currentRun("onTestFinished")).onTestFinished(...args),
  onTestFailed: (...args: [Callback]) => contextOf(currentRun("onTestFailed")).onTestFailed(...args),
  expect: expectFor("vitest"),
  createExpect: () => expectFor("vitest"),
  vi,
  vitest: vi,
  assert,
  should,
  chai: chaiStandIn,
  assertType,
  expectTypeOf,
  bench: unsupported("Vitest's bench"),
  inject: (key: string) => (currentFile().profile.project ?? loadings.setUpProject)?.provided?.[key],
  recordArtifact: unsupported("Vitest's recordArtifact"),
};
