/** How an item says that it may run at the same time as its neighbours. */

import type { ItemSpec } from "./nodes.ts";

/** Neighbouring tests and suites, its branches, that run at the same time. It is known by its identity. */
export interface ConcurrentGroup {
  /** How many of its branches may run at a time. */
  readonly branches: number;
  /** How many items may, counting those of the groups inside it. */
  readonly items: number;
}

export interface Membership {
  readonly group: ConcurrentGroup;
  /** Stands for the item, or the suite around it, that is one branch of the group. */
  readonly branch: object;
}

export interface ConcurrentSpec extends ItemSpec {
  /** Outermost first. */
  readonly memberships: readonly Membership[] | undefined;
}

export function membershipsOf(spec: ItemSpec): readonly Membership[] | undefined {
  return (spec as Partial<ConcurrentSpec>).memberships;
}
