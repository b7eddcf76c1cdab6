/** Takes one attempt at an item through setup, call and teardown. */

import { PlainError } from "../base/errors.ts";
import { drive, type MaybePromise, type Routine } from "../base/maybe_async.ts";
import type { Item } from "../collect/item.ts";
import type { ScopeName, ScopeNode } from "../fixtures/definition.ts";
import { type Client, Provider } from "../fixtures/provider.ts";
import type { Finalize, Live, Scope } from "../fixtures/scopes.ts";
import type { Values } from "../model/nodes.ts";
import { ExpectedFailure, Skipped } from "../model/signals.ts";
import { callHook, hookLabel } from "../plugins/dispatch.ts";
import type { Registered } from "../plugins/hooks.ts";
import type { Attempt } from "./attempt.ts";
import { expectedFailure, skipReason } from "./expectations.ts";
import { labelOf, type LiveValues } from "./live_values.ts";
import type { Station } from "./station.ts";

export class Lifecycle {
  readonly #attempt: Attempt;
  readonly #item: Item;
  readonly #station: Station;
  readonly #values: LiveValues;
  /** The node of the `function` scope. */
  readonly #node: ScopeNode;
  readonly #scope: Scope;
  /** The fixture being set up. */
  #label: string | undefined;
  #hasBegun = false;

  constructor(attempt: Attempt, station: Station, values: LiveValues) {
    this.#attempt = attempt;
    this.#item = attempt.item;
    this.#station = station;
    this.#values = values;
    this.#node = { parent: attempt.item.container.node };
    this.#scope = values.scopes.of(this.#node);
  }

  *setUpAndCall(): Routine<void> {
    const attempt = this.#attempt;
    try {
      attempt.fixtures = yield* this.#setUp();
      if (attempt.record.isStopped) return;
      attempt.phase = "call";
      yield this.#step(undefined, () => this.#call(attempt.fixtures!));
    } catch (thrown) {
      attempt.addFailure(thrown, this.#label);
    }
  }

  *tearDown(): Routine<void> {
    const attempt = this.#attempt;
    const scope = this.#scope;
    const { scopes } = this.#values;
    const finalize: Finalize = this.#values.finalizerFor(attempt);
    attempt.phase = "teardown";
    for (const plugin of this.#hasBegun ? this.#pluginsWith("runtestTeardown") : []) {
      const label = hookLabel(plugin, "runtestTeardown");
      yield* finalize({ label, run: () => callHook(plugin, "runtestTeardown", attempt.node) }, scope);
    }
    for (const live of scope.lives.toReversed()) if (live.definition.innermost) yield* scopes.tearDown(live, finalize);
    // A fixture's teardown may add a cleanup too, so the list is emptied once more at the very end.
    const cleanUp = function* (): Routine<void> {
      while (attempt.finalizers.length > 0) yield* finalize(attempt.finalizers.pop()!, scope);
    };
    yield* cleanUp();
    yield* scopes.leave(this.#node.parent, finalize);
    yield* cleanUp();
  }

  *#setUp(): Routine<Values> {
    const attempt = this.#attempt;
    const { container, plan, spec, problem, variant } = this.#item;
    this.#obeyMarks();
    if (problem) throw problem;
    this.#hasBegun = true;
    this.#values.enter(container.module);
    for (const plugin of this.#pluginsWith("runtestSetup")) {
      yield this.#step(hookLabel(plugin, "runtestSetup"), () => callHook(plugin, "runtestSetup", attempt.node));
      this.#obeyMarks();
    }
    const { cls } = container;
    const instantiate = () => void (attempt.instance = new cls!());
    const provider = plan.steps.length + plan.args.size > 0
      ? new Provider(this.#values.scopes, this.#client())
      : undefined;
    for (const step of plan.steps) {
      const { scope, isMethod } = step.definition;
      // Field initializers may rely on what `setUpClass` has done, so the instance is made as late as can be.
      if (cls && !attempt.instance && (scope === "function" || isMethod)) yield this.#step(undefined, instantiate);
      this.#label = labelOf(step);
      yield* provider!.provide(step);
      this.#label = undefined;
      if (attempt.record.isStopped) return {};
    }
    if (cls && !attempt.instance) yield this.#step(undefined, instantiate);
    if (spec.prepare) yield this.#step(undefined, () => spec.prepare!(attempt));
    return { ...variant?.values, ...provider?.valuesFor(plan.args) };
  }

  #obeyMarks(): void {
    const { marks } = this.#attempt;
    if (marks.length === 0) return;
    const reason = skipReason(marks);
    const expectation = expectedFailure(marks);
    if (reason !== undefined) throw new Skipped(reason);
    if (expectation && !expectation.run) throw new ExpectedFailure(`not run: ${expectation.reason}`);
  }

  #call(fixtures: Values): MaybePromise<unknown> {
    const attempt = this.#attempt;
    const { spec } = this.#item;
    const test = function* (): Routine<void> {
      yield spec.run(fixtures, attempt);
      if (attempt.subTests) yield* attempt.subTests.finish();
      for (const check of attempt.checks) yield check();
    };
    const wrappers = this.#pluginsWith("runtestCall");
    return wrappers.reduceRight((inner, plugin) => () => callAround(plugin, attempt, inner), () => drive(test()))();
  }

  #pluginsWith(hook: "runtestSetup" | "runtestCall" | "runtestTeardown"): Registered[] {
    return this.#item.container.module.plugins.filter((plugin) => plugin.hooks[hook]);
  }

  #step<T>(label: string | undefined, body: () => T | PromiseLike<T>): MaybePromise<T> {
    const { phase, limit } = this.#attempt;
    this.#station.directory.scope = this.#scope;
    return this.#station.guard.run({ phase, label, limit }, body);
  }

  #client(): Client {
    const attempt = this.#attempt;
    const { container, variant } = this.#item;
    const { module, classNode, cls } = container;
    const { folders, config, setup } = this.#station;
    const nodes: Record<ScopeName, ScopeNode> = {
      run: folders.run,
      session: folders.session,
      directory: module.parent,
      module,
      class: classNode ?? this.#node,
      function: this.#node,
    };
    return {
      registry: container.itemRegistry,
      variant,
      context: attempt,
      facts: {
        get node() {
          return attempt.node;
        },
        get instance() {
          return attempt.instance as Values | undefined;
        },
        cls,
        module: module.exports,
        config,
        workerId: setup.id,
      },
      nodeOf: (scope) => nodes[scope],
      setUp: <T>(live: Live, body: () => MaybePromise<T>) => this.#values.setUp(live, attempt.limit, body),
      shared: (step) => this.#values.shared(step, variant),
    };
  }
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
