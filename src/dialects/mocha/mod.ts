/** Mocha's BDD and TDD interfaces. */

import { workerFinalizers } from "../../worker/isolation/mod.ts";
import { type Callback, checkedHook, unsupported } from "../suites/chain.ts";
import { refuseFixtures, waitForDone } from "../suites/done.ts";
import { currentSuite, register, registerSuite } from "../suites/registry.ts";
import type { Run } from "../suites/run.ts";
import { addCommonHook } from "../suites/shared.ts";
import type { Dialect, Hook, HookKind, Options, Suite, Test } from "../suites/tree.ts";
import { createSuite, testBehind } from "../suites/tree.ts";
import { Context, enter, MochaSuite, MochaTest, Runnable, viewOf } from "./objects.ts";

const MOCHA: Dialect = { name: "mocha", runsTestsFirst: true, timesHooksAsTests: true };

const globalContext = {};

function invoke(run: Run, callback: Callback, context: Context): unknown {
  if (callback.length === 0) return callback.call(context);
  refuseFixtures(callback, 0);
  return waitForDone(run.item, (done) => callback.call(context, done));
}

function withModifiers<R>(declare: (options: Options, title: string, callback?: Callback) => R) {
  const variant = (options: Options) => (title: string, callback?: Callback): R => {
    if (typeof title !== "string") throw new TypeError(`A title must be a string, not ${typeof title}`);
    return declare(callback ? { ...options } : { skip: "todo", ...options }, title, callback);
  };
  return Object.assign(variant({}), { only: variant({ only: true }), skip: variant({ skip: "" }) });
}

const describe = withModifiers((options, title, callback) => {
  const suite = createSuite(MOCHA, title, options, callback);
  return viewOf(registerSuite(suite, () => callback?.call(viewOf(suite))));
});

const it = withModifiers((options, title, callback) => {
  const call = (run: Run) => {
    // A hook may have made it pending, or given it another function.
    if (options.skip !== undefined) viewOf(test).skip();
    return invoke(run, test.source as Callback, enter(viewOf(test.parent), viewOf(test)));
  };
  const test: Test = { kind: "test", dialect: MOCHA, title, options, source: callback, call };
  return viewOf(register(test));
});

function createHook(kind: HookKind, args: unknown[], suite: Suite | undefined): [Hook, Runnable] {
  const callback = checkedHook(kind, args.at(-1));
  const title = args.length > 1 ? String(args[0]) : callback.name;
  const call = (run: Run) => {
    const test = testBehind(run);
    return invoke(run, callback, enter(viewOf(suite), view, test && viewOf(test)));
  };
  const hook: Hook = { kind, dialect: MOCHA, title, source: callback, call };
  const view = new Runnable(`"${kind.replace(/[AE]/, " $&").toLowerCase()}" hook`, hook, suite);
  return [hook, view];
}

const hook = (kind: HookKind) => (...args: unknown[]): Runnable => {
  const [hook, view] = createHook(kind, args, currentSuite());
  register(hook);
  return view;
};

/** Takes the `mochaHooks` that a set-up file exports. */
export async function addRootHooks(exported: unknown): Promise<void> {
  const hooks = typeof exported === "function" ? await exported() : exported;
  for (const kind of ["beforeAll", "beforeEach", "afterEach", "afterAll"] as const) {
    for (const callback of [hooks[kind] ?? []].flat()) {
      const [hook] = createHook(kind, [callback], undefined);
      if (currentSuite()) register(hook);
      else addCommonHook(hook);
    }
  }
}

/** Takes `mochaGlobalSetup` and `mochaGlobalTeardown`: functions, or lists of them, which share one `this`. */
export async function addGlobalFixtures(setUp: unknown, teardown: unknown): Promise<void> {
  const listOf = (name: string, given: unknown) => [given ?? []].flat().map((each) => checkedHook(name, each));
  for (const callback of listOf("mochaGlobalTeardown", teardown).reverse()) {
    workerFinalizers.push({ label: "mochaGlobalTeardown", run: () => callback.call(globalContext) });
  }
  for (const callback of listOf("mochaGlobalSetup", setUp)) await callback.call(globalContext);
}

const hooks = {
  before: hook("beforeAll"),
  after: hook("afterAll"),
  beforeEach: hook("beforeEach"),
  afterEach: hook("afterEach"),
};

/** Inside a `describe`, `this` has the hooks as methods. */
Object.assign(MochaSuite.prototype, { ...hooks, beforeAll: hooks.before, afterAll: hooks.after });

const mochaGlobals = {
  ...hooks,
  describe,
  context: describe,
  suite: describe,
  xdescribe: describe.skip,
  xcontext: describe.skip,
  it,
  specify: it,
  test: it,
  xit: it.skip,
  xspecify: it.skip,
  suiteSetup: hooks.before,
  suiteTeardown: hooks.after,
  setup: hooks.beforeEach,
  teardown: hooks.afterEach,
};

const named = { ...mochaGlobals, Context, Suite: MochaSuite, Test: MochaTest, run: unsupported("Mocha's run") };
const whole = Object.assign(function Mocha() {
  unsupported("Running Mocha from code")();
}, named);

export const mochaModule = { ...named, default: whole, "module.exports": whole };
