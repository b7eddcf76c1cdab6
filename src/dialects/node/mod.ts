/** The module `node:test`. */

import { runningItem } from "../../model/running.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { type Callback, checkedHook, unsupported } from "../suites/chain.ts";
import { currentSuite, register, registerSuite } from "../suites/registry.ts";
import { type Run, runOf } from "../suites/run.ts";
import type { Dialect, HookKind, Options, Suite, Test } from "../suites/tree.ts";
import { createSuite, inherited, testBehind, titlesAround } from "../suites/tree.ts";
import { TestContext } from "./context.ts";
import { fileMock } from "./mock/mod.ts";
import { concurrencyOf, type Definition, definitionOf, type HookOptions, reasonOf } from "./options.ts";
import { registerAssertion, setDefaultSnapshotSerializers, setResolveSnapshotPath } from "./plan.ts";
import { activeTest, callWithContext, type NodeHook, NodeTest } from "./test.ts";
import { unlessAborted } from "./waiting.ts";

const NODE: Dialect = { name: "node", sparesSyncCode: true, takesLateTests: true };

const definitions = new WeakMap<Suite | Test, Definition>();
const suiteContexts = new WeakMap<Suite, object>();

/** The test of an item, which its hooks share. */
function startTest(run: Run): NodeTest {
  const { item } = run;
  const test = testBehind(run);
  const suites: Suite[] = [];
  for (let suite = test?.parent; suite; suite = suite.parent) suites.push(suite);
  const hooksOf = (kind: HookKind, suites: Suite[]): NodeHook[] =>
    suites.flatMap((suite) => suite.hooks).filter((hook) => hook.kind === kind && hook.dialect === NODE)
      .map((hook) => (inner) => inner.call(hook.source as Callback));
  const own = (test && definitions.get(test)) ?? { name: item.spec.name, fn: undefined };
  const chain = [own, ...suites.map((suite) => definitions.get(suite))];
  const signals = chain.flatMap((each) => each?.signal ?? []);
  const definition = {
    ...own,
    signal: signals.length > 1 ? AbortSignal.any(signals) : signals[0],
    expectFailure: chain.find((each) => each?.expectFailure !== undefined)?.expectFailure,
  };
  const started = new NodeTest(run, definition, test ? titlesAround(test) : [definition.name], {
    beforeEach: hooksOf("beforeEach", suites.toReversed()),
    afterEach: hooksOf("afterEach", suites),
    concurrency: inherited(test?.parent, "concurrency") ?? 1,
    todo: suites.map((suite) => reasonOf(definitions.get(suite)?.todo)).find((reason) => reason !== undefined),
  }, (test) => new TestContext(test));
  // By then the test has added all its `after` hooks.
  run.endings("cleanup").push(() => run.endings("finished").push(...started.endings()));
  return started;
}

/** A module that a test imports is evaluated outside the test's async context on some hosts. */
function enclosingTest(): NodeTest | undefined {
  const item = runningItem();
  const run = item && runOf(item);
  return activeTest.getStore() ?? (run && testBehind(run)?.dialect === NODE ? run.kept(startTest) : undefined);
}

function optionsOf(definition: Definition): Options {
  const { skip, only, timeout } = definition;
  return { skip: reasonOf(skip), only: Boolean(only), timeout, concurrency: concurrencyOf(definition) };
}

/** Inside a running test, the functions of the module make sub-tests. */
function declareTest(definition: Definition): Promise<void> {
  const parent = enclosingTest();
  if (parent) return parent.subTest(definition);
  const call = (run: Run) => run.kept(startTest).execute();
  const { name: title, fn: source } = definition;
  const test: Test = { kind: "test", dialect: NODE, title, options: optionsOf(definition), source, call };
  definitions.set(register(test), definition);
  // A file is loaded before any of its tests runs, so waiting for the test here would never end.
  return Promise.resolve();
}

function declareSuite(definition: Definition): Promise<void> {
  const { name, fn } = definition;
  const parent = enclosingTest();
  if (parent) return parent.subTest({ ...definition, fn: (context) => fn?.call(context, context) });
  const suite = createSuite(NODE, name, optionsOf(definition), fn);
  definitions.set(suite, definition);
  registerSuite(suite, () => {
    const context = suiteContextOf(suite);
    return suite.options.skip === undefined ? fn?.call(context, context) : undefined;
  });
  return Promise.resolve();
}

function suiteContextOf(suite: Suite | undefined): object {
  const context = (suite && suiteContexts.get(suite)) ?? {
    name: suite?.title || "<root>",
    fullName: suite?.parent ? titlesAround(suite).join(" > ") : "<root>",
    filePath: currentFile().path,
    signal: new AbortController().signal,
    attempt: 0,
    diagnostic: console.log,
    log: console.log,
    mock: fileMock,
  };
  if (suite) suiteContexts.set(suite, context);
  return context;
}

function withShorthands(declare: (definition: Definition) => Promise<void>) {
  const variant = (fixed?: Partial<Definition>) => (...args: unknown[]) => declare(definitionOf(args, fixed));
  return Object.assign(variant(), {
    skip: variant({ skip: true }),
    todo: variant({ todo: true }),
    only: variant({ only: true }),
    expectFailure: variant({ expectFailure: true }),
  });
}

function hook(name: "before" | "after" | "beforeEach" | "afterEach", kind: HookKind) {
  return (given: unknown, options?: HookOptions): void => {
    const fn = checkedHook(name, given);
    const parent = enclosingTest();
    if (parent) return (parent.context as TestContext)[name](fn, options);
    const suite = currentSuite();
    const invoke = (run: Run) =>
      kind.endsWith("Each") ? run.kept(startTest).call(fn) : callWithContext(run, fn, suiteContextOf(suite));
    const call = (run: Run) => unlessAborted(options?.signal, () => invoke(run));
    register({ kind, dialect: NODE, timeout: options?.timeout, source: fn, call });
  };
}

const test = withShorthands(declareTest);
const suite = withShorthands(declareSuite);

const named = {
  ...test,
  test,
  it: test,
  suite,
  describe: suite,
  before: hook("before", "beforeAll"),
  after: hook("after", "afterAll"),
  beforeEach: hook("beforeEach", "beforeEach"),
  afterEach: hook("afterEach", "afterEach"),
  mock: fileMock,
  getTestContext: () => enclosingTest()?.context,
  assert: { register: registerAssertion },
  snapshot: { setDefaultSnapshotSerializers, setResolveSnapshotPath },
  run: unsupported("The function run of node:test"),
};

export const nodeModule = { ...named, default: Object.assign(test, named), "module.exports": test };
