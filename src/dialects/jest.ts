/** Jest's `describe`, `test` and hooks. */

import { format } from "node:util";
import { expectFor } from "../api/expect/mod.ts";
import { jest } from "../api/mocks/mod.ts";
import type { Callback, Grammar } from "./suites/chain.ts";
import { checkedHook, createChain, declareSuite, declareTest, hooksMadeBy } from "./suites/chain.ts";
import { refuseFixtures, waitForDone } from "./suites/done.ts";
import { register } from "./suites/registry.ts";
import type { Run } from "./suites/run.ts";
import type { Dialect, HookKind } from "./suites/tree.ts";

const JEST: Dialect = { name: "jest", sparesSyncCode: true };

/** Jest's own printer leaves out the name of an object's class when it prints on one line. */
function pretty(value: unknown): string {
  const printer: typeof import("@vitest/pretty-format") = require("@vitest/pretty-format");
  const text = printer.format(value, { min: true, maxDepth: 1 });
  return Object.prototype.toString.call(value) === "[object Object]" ? text.replace(/^[\w$]+ \{/, "{") : text;
}

const GRAMMAR: Grammar = {
  modifiers: { skip: "skip", only: "only", todo: "todo", failing: "fails", concurrent: "concurrent" },
  titles: {
    variable: (value) => Object(value) === value ? pretty(value) : String(value),
    placeholder: (token, value) => token === "%p" ? pretty(value) : format(token, value),
  },
  needsRows: true,
};

/** A test and its `beforeEach` and `afterEach` hooks have one `this`. */
const sharedThis = () => ({});

function invoke(run: Run, callback: Callback, values: unknown[] = []): unknown {
  const self = run.kept(sharedThis);
  if (callback.length > values.length) {
    refuseFixtures(callback, values.length);
    return waitForDone(run.item, (done) => callback.call(self, ...values, done));
  }
  const returned = callback.apply(self, values);
  return Object(returned)[Symbol.toStringTag] === "Generator" ? exhaust(returned as Generator) : returned;
}

/** A generator yields what it would await. */
async function exhaust(generator: Generator): Promise<void> {
  for (let step = generator.next(); !step.done;) {
    step = await Promise.resolve(step.value).then((value) => generator.next(value), (error) => generator.throw(error));
  }
}

const test = createChain(GRAMMAR, (declaration) => {
  const { title, callback, flags, row } = declaration;
  if (!callback && !flags.todo && !flags.skip) {
    throw new TypeError(`The test "${title}" needs a function, or test.todo`);
  }
  declareTest(JEST, declaration, (run) => invoke(run, callback!, row?.values));
});

const describe = createChain(GRAMMAR, (declaration) => void declareSuite(JEST, declaration));

const hook = (kind: HookKind) => (given: unknown, timeout?: number): void => {
  const callback = checkedHook(kind, given);
  register({ kind, dialect: JEST, timeout, source: callback, call: (run) => invoke(run, callback) });
};

export const jestModule = {
  describe,
  fdescribe: describe.only,
  xdescribe: describe.skip,
  test,
  it: test,
  fit: test.only,
  xit: test.skip,
  xtest: test.skip,
  ...hooksMadeBy(hook),
  expect: expectFor("jest"),
  jest,
};
