/** The `describe`, `test` and hooks of "runner", whose callbacks take fixtures and carry marks. */

import { warnIfValue } from "../../api/returned_value.ts";
import { marksOf } from "../../model/marks.ts";
import type { Need, Values } from "../../model/nodes.ts";
import { needsOf, unwrap } from "../../worker/fixtures/needs.ts";
import type { Callback, Grammar } from "../suites/chain.ts";
import { checkedHook, createChain, declareSuite, declareTest, hooksMadeBy } from "../suites/chain.ts";
import { register } from "../suites/registry.ts";
import type { Run } from "../suites/run.ts";
import { inspectOnOneLine, plainStyle } from "../suites/titles.ts";
import type { Dialect, HookKind, Suite, Test } from "../suites/tree.ts";

const RUNNER: Dialect = { name: "runner", defersSuites: true, reversesAfterHooks: true };

const GRAMMAR: Grammar = {
  modifiers: { skip: "skip", only: "only", todo: "todo", fails: "fails" },
  conditions: { skipIf: ["skip", true] },
  titles: plainStyle(inspectOnOneLine),
};

function addMarks({ options }: Suite | Test, callback: Callback | undefined): void {
  const marks = callback ? marksOf(callback) : [];
  if (marks.length > 0) options.marks = [...marks, ...options.marks ?? []];
}

export const test = createChain(GRAMMAR, (declaration) => {
  const { callback, row } = declaration;
  const values = row?.values ?? [];
  const more: { needs?: readonly Need[]; problem?: Error } = {};
  try {
    if (callback) more.needs = needsOf(callback, values.length);
  } catch (problem) {
    more.problem = problem as Error;
  }
  const call = ({ item }: Run, fixtures: Values) => warnIfValue(unwrap(callback!)(...values, fixtures), item);
  addMarks(declareTest(RUNNER, declaration, call, more), callback);
});

export const describe = createChain(
  GRAMMAR,
  (declaration) => addMarks(declareSuite(RUNNER, declaration), declaration.callback),
);

const hook = (kind: HookKind) => (given: unknown, timeout?: number): void => {
  const source = checkedHook(kind, given);
  register({ kind, dialect: RUNNER, timeout, source, needs: needsOf(source), call: (_, fixtures) => source(fixtures) });
};

export const { beforeAll, afterAll, beforeEach, afterEach } = hooksMadeBy(hook);
