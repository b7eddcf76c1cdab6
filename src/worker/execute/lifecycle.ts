/** Takes one attempt at an item through setup, call and teardown. */

import { ExpectedFailure, PlainError, Skipped } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { drive, isThenable, type MaybePromise, refuseGenerator, type Routine } from "../../base/maybe_async.ts";
import { isFailing } from "../../model/events.ts";
import { skipReason } from "../../model/marks.ts";
import type { Values } from "../../model/nodes.ts";
import { callHook, hookLabel, type Registered } from "../../plugins/hooks.ts";
import type { Item, Module } from "../collect/item.ts";
import type { ScopeNode } from "../fixtures/definition.ts";
import { Provider } from "../fixtures/provider.ts";
import type { Scope } from "../fixtures/scopes.ts";
import type { Attempt } from "./attempt.ts";
import { type FixtureValues, labelOf } from "./fixture_values.ts";
import { ItemClient } from "./item_client.ts";
import type { Lane } from "./lane.ts";

export class Lifecycle {
  readonly #attempt: Attempt;
  readonly #item: Item;
  readonly #lane: Lane;
  readonly #values: FixtureValues;
  /** The node of the `function` scope. */
  readonly #node: ScopeNode;
  readonly #scope: Scope;
  /** The fixture being set up. */
  #label: string | undefined;

  constructor(attempt: Attempt, lane: Lane, values: FixtureValues) {
    this.#attempt = attempt;
    this.#item = attempt.item;
    this.#lane = lane;
    this.#values = values;
    this.#node = { parent: attempt.item.container.node };
    this.#scope = values.scopes.of(this.#node);
  }

  /** Nothing escapes from it: all that goes wrong is in the attempt's record. */
  *run(): Routine<void> {
    const attempt = this.#attempt;
    const { container, plan, spec, problem, variant } = this.#item;
    const hooks = hooksOf(container.module);
    const { scopes } = this.#values;
    let closing: readonly Registered[] = NONE;
    try {
      this.#applyMarks();
      if (problem) throw problem;
      if (attempt.settings.setupPlan) yield* this.#plan();
      closing = hooks.runtestTeardown;
      this.#values.enter(container.module);
      const needsSetUp = plan.steps.length + plan.args.size + hooks.runtestSetup.length > 0 || container.cls ||
        spec.prepare;
      const fixtures = attempt.fixtures = needsSetUp ? yield* this.#setUp(hooks.runtestSetup) : { ...variant?.values };
      if (!attempt.record.isStopped) {
        attempt.phase = "call";
        const pending = this.#step(undefined, () => this.#call(fixtures, hooks.runtestCall));
        if (pending) yield pending;
      }
    } catch (thrown) {
      attempt.addFailure(thrown, this.#label);
    }
    if (attempt.failed) yield this.#examine();
    if (closing.length + attempt.finalizers.length > 0 || !scopes.leaveWithoutTeardown(container.node)) {
      yield* this.#tearDown(closing);
    }
  }

  /** For `--setup-plan`: goes through the fixtures, which are then only traced, and runs nothing. */
  *#plan(): Routine<never> {
    const client = new ItemClient(this.#attempt, this.#node, this.#lane, this.#values);
    const provider = new Provider(this.#values.scopes, client);
    for (const step of this.#item.plan.steps) yield* provider.provide(step);
    throw new Skipped("--setup-plan");
  }

  *#setUp(plugins: readonly Registered[]): Routine<Values> {
    const attempt = this.#attempt;
    const { container: { cls }, plan, spec, variant } = this.#item;
    for (const plugin of plugins) {
      yield this.#step(hookLabel(plugin, "runtestSetup"), () => callHook(plugin, "runtestSetup", attempt.node));
      this.#applyMarks();
    }
    const instantiate = () => void (attempt.instance = new cls!());
    const provider = plan.steps.length + plan.args.size > 0
      ? new Provider(this.#values.scopes, new ItemClient(attempt, this.#node, this.#lane, this.#values))
      : undefined;
    for (const step of plan.steps) {
      const { scope, isMethod } = step.definition;
      // Field initializers may rely on what `setUpClass` has done, so the instance is made as late as can be.
      if (cls && !attempt.instance && (scope === "function" || isMethod)) this.#step(undefined, instantiate);
      this.#label = labelOf(step);
      yield* provider!.provide(step);
      this.#label = undefined;
      if (attempt.record.isStopped) return {};
    }
    if (cls && !attempt.instance) this.#step(undefined, instantiate);
    if (spec.prepare) yield this.#step(undefined, () => spec.prepare!(attempt));
    return { ...variant?.values, ...provider?.valuesFor(plan.args) };
  }

  /** Finishes describing the failures while the fixtures are still as the test left them. */
  async #examine(): Promise<void> {
    const attempt = this.#attempt;
    const { guard, settings } = this.#lane;
    const { record, phase, limit } = attempt;
    // Printing a value runs its getters, so the coordinator must still be able to stop a loop.
    guard.announce({ phase, label: "printing the failure", limit: limit && Math.max(limit, 60) });
    const failures = await record.failures();
    if (record.interrupted || !isFailing(attempt.judge().outcome)) return;
    if (settings.pdb) await (await import("../debugger/mod.ts")).pause(attempt, this.#lane);
    else if (attempt.finalizers.length > 0 || this.#scope.hasFinalizers) {
      this.#lane.send({ type: "failing", failures });
    }
  }

  *#tearDown(plugins: readonly Registered[]): Routine<void> {
    const attempt = this.#attempt;
    const { phase, finalizers } = attempt;
    const scope = this.#scope;
    const { scopes } = this.#values;
    const finalize = this.#values.finalizerFor(attempt);
    attempt.phase = "teardown";
    for (const plugin of plugins) {
      const label = hookLabel(plugin, "runtestTeardown");
      yield* finalize({ label, run: () => callHook(plugin, "runtestTeardown", attempt.node) }, scope);
    }
    for (const fixtureValue of scope.fixtureValues.toReversed()) {
      if (fixtureValue.definition.innermost) yield* scopes.tearDown(fixtureValue, finalize);
    }
    // A fixture's teardown may add a cleanup too.
    do {
      while (finalizers.length > 0) yield* finalize(finalizers.pop()!, scope);
      yield* scopes.leave(this.#node.parent, finalize);
    } while (finalizers.length > 0);
    // What comes to light only now, such as a promise that was rejected and left, is not the teardown's doing.
    attempt.phase = phase;
  }

  #applyMarks(): void {
    const { marks } = this.#attempt;
    if (marks.length === 0) return;
    const reason = skipReason(marks);
    const { expectation } = this.#attempt;
    if (reason !== undefined) throw new Skipped(reason);
    if (expectation && !expectation.run) throw new ExpectedFailure(`not run: ${expectation.reason}`);
  }

  #call(fixtures: Values, wrappers: readonly Registered[]): MaybePromise<void> {
    const attempt = this.#attempt;
    if (wrappers.length > 0) return callAround(wrappers[0], attempt, () => this.#call(fixtures, wrappers.slice(1)));
    const returned = refuseGenerator(this.#item.spec.run(fixtures, attempt));
    if (isThenable(returned) || attempt.subTests || attempt.checks.length > 0) return drive(this.#conclude(returned));
  }

  *#conclude(returned: unknown): Routine<void> {
    const attempt = this.#attempt;
    yield returned;
    if (attempt.subTests) yield* attempt.subTests.finish();
    for (const check of attempt.checks) yield check();
  }

  #step<T>(label: string | undefined, body: () => T | PromiseLike<T>): MaybePromise<T> {
    const { phase, limit } = this.#attempt;
    this.#lane.directory.scope = this.#scope;
    return this.#lane.guard.run({ phase, label, limit }, body);
  }
}

const NONE: readonly Registered[] = [];
const hooksByPlugins = new WeakMap<Module["plugins"], RunHooks>();

type RunHooks = Record<"runtestSetup" | "runtestCall" | "runtestTeardown", readonly Registered[]>;

/** The plugins that have each of the hooks around an item. */
function hooksOf({ plugins }: Module): RunHooks {
  const having = (hook: keyof RunHooks) => plugins.filter((plugin) => plugin.hooks[hook]);
  return getOrAdd(hooksByPlugins, plugins, () => ({
    runtestSetup: having("runtestSetup"),
    runtestCall: having("runtestCall"),
    runtestTeardown: having("runtestTeardown"),
  }));
}

/** Runs one `runtestCall` hook. However it is written, the test cannot go unrun, or fail unnoticed by the hook. */
async function callAround(plugin: Registered, attempt: Attempt, inner: () => unknown): Promise<void> {
  let running: Promise<void> | undefined;
  let hasEnded = false;
  let ownError: [unknown] | undefined;
  const next = async (): Promise<void> => {
    hasEnded = false;
    try {
      await inner();
    } catch (thrown) {
      ownError = [thrown];
      throw thrown;
    } finally {
      hasEnded = true;
    }
  };
  try {
    await callHook(plugin, "runtestCall", attempt.node, () => running = next());
  } catch (thrown) {
    // The test's own error only passed through the hook.
    throw ownError && (thrown as Error).cause === ownError[0] ? ownError[0] : thrown;
  }
  if (!running) throw new PlainError(`The test did not run: ${hookLabel(plugin, "runtestCall")} never called next()`);
  if (!hasEnded) await running;
}
