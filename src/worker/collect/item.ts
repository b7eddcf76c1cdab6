/** The collected tree as a worker keeps it. */

import type { Mark } from "../../model/marks.ts";
import type { ItemSpec } from "../../model/nodes.ts";
import type { Registered } from "../../plugins/hooks.ts";
import type { ScopeNode } from "../fixtures/definition.ts";
import type { Plan } from "../fixtures/graph.ts";
import type { Variant } from "../fixtures/parameters.ts";
import type { Registry } from "../fixtures/registry.ts";

/** A collected file. It is the node of the `module` scope. */
export interface Module extends ScopeNode {
  /** Its folder. */
  readonly parent: ScopeNode;
  readonly path: string;
  /** Nearest first. */
  readonly plugins: readonly Registered[];
  readonly exports: Record<string, unknown> | undefined;
  /** Where it moved the working directory to as it loaded. */
  directory?: string;
}

/** A module, class or other group, with all that it hands down. */
export interface Container {
  readonly id: string;
  /** How often each name has been met among its items. */
  readonly taken: Map<string, number>;
  readonly node: ScopeNode;
  readonly module: Module;
  /** The node of the `class` scope: the nearest class, or else the outermost group. */
  readonly classNode: ScopeNode | undefined;
  readonly cls: (new () => object) | undefined;
  /** The file that lines refer to, relative to the root. */
  readonly file: string;
  /** Its place among the groups of the listing. */
  readonly index: number | undefined;
  /** Nearest first. */
  readonly marks: readonly Mark[];
  /** As seen by inner groups. */
  readonly registry: Registry;
  /** As seen by its own items. */
  readonly itemRegistry: Registry;
}

export interface Item {
  readonly id: string;
  readonly name: string;
  readonly spec: ItemSpec;
  readonly container: Container;
  /** Nearest first. */
  readonly marks: readonly Mark[];
  readonly plan: Plan;
  readonly variant: Variant | undefined;
  /** What makes it an error before anything is set up. */
  readonly problem: unknown;
}
