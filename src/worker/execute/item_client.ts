/** An attempt at an item, as the fixtures that are made for it see it. */

import type { MaybePromise } from "../../base/maybe_async.ts";
import type { Values } from "../../model/nodes.ts";
import type { ScopeName, ScopeNode } from "../fixtures/definition.ts";
import type { Step } from "../fixtures/graph.ts";
import type { Box, Client } from "../fixtures/provider.ts";
import type { FixtureValue } from "../fixtures/scopes.ts";
import type { Attempt } from "./attempt.ts";
import type { FixtureValues } from "./fixture_values.ts";
import type { Lane } from "./lane.ts";

export class ItemClient implements Client {
  readonly registry: Client["registry"];
  readonly variant: Client["variant"];
  readonly context: Attempt;
  readonly #node: ScopeNode;
  readonly #lane: Lane;
  readonly #values: FixtureValues;

  /** `node` is that of the `function` scope. */
  constructor(attempt: Attempt, node: ScopeNode, lane: Lane, values: FixtureValues) {
    this.registry = attempt.item.container.itemRegistry;
    this.variant = attempt.item.variant;
    this.context = attempt;
    this.#node = node;
    this.#lane = lane;
    this.#values = values;
  }

  get facts(): Client["facts"] {
    const { node, instance, item: { container: { cls, module } } } = this.context;
    const { config, setup } = this.#lane;
    return { node, instance: instance as Values | undefined, cls, module: module.exports, config, workerId: setup.id };
  }

  nodeOf(scope: ScopeName): ScopeNode {
    const { module, classNode = this.#node } = this.context.item.container;
    if (scope === "run" || scope === "session") return this.#lane.folders[scope];
    return { function: this.#node, class: classNode, module, directory: module.parent }[scope];
  }

  setUp(fixtureValue: FixtureValue, body: () => MaybePromise<Box>): MaybePromise<Box> {
    return this.#values.setUp(fixtureValue, this.context.limit, body);
  }

  shared(step: Step): { address: string; fetch(): Promise<Box> } | undefined {
    if (this.#lane.settings.setupPlan) return undefined;
    return this.#values.shared(step, this.variant, this.context.limit);
  }
}
