/** Which tests and suites overlap, by the rules of each runner. */

import { defaultOf } from "../../api/file_settings.ts";
import type { ConcurrentGroup, Membership } from "../../model/overlap.ts";
import { inherited, type Suite, type Test } from "./tree.ts";

type Node = Suite | Test;

/** The children of a suite in the order in which they start, and the group of each that overlaps. */
export function arrange(suite: Suite, given: Node[]): { children: Node[]; groups?: Map<Node, ConcurrentGroup> } {
  const concurrency = inherited(suite, "concurrency") ?? 1;
  if (concurrency > 1) {
    const group = { branches: concurrency, items: Infinity };
    return { children: given, groups: new Map(given.map((child) => [child, group])) };
  }
  const byDefault = inherited(suite, "concurrent") ?? defaultOf("isConcurrent") ?? false;
  const overlaps = (node: Node) => (node.options.concurrent ?? byDefault) && mayOverlap(node);
  const first = given.findIndex(overlaps);
  if (first < 0) return { children: given };

  const dialect = given[first].dialect.name;
  // Jest runs all the concurrent tests of a suite in the place of the first.
  const children = dialect === "jest"
    ? [...given.slice(0, first), ...given.filter(overlaps), ...given.slice(first).filter((node) => !overlaps(node))]
    : given;
  const most = defaultOf("maxConcurrency") ?? (dialect === "bun" ? 20 : 5);
  const groups = new Map<Node, ConcurrentGroup>();
  children.forEach((child, at) => {
    if (overlaps(child)) groups.set(child, groups.get(children[at - 1]) ?? { branches: most, items: most });
  });
  return { children, groups };
}

function mayOverlap(node: Node): boolean {
  const { name } = node.dialect;
  if (name === "vitest" || node.kind === "test") return name === "vitest" || name === "jest" || name === "bun";
  // Bun lets nothing run beside a `beforeAll` or an `afterAll`.
  return name === "bun" && !node.hooks.some(({ kind }) => kind.endsWith("All"));
}

export function withMembership(
  outer: readonly Membership[] | undefined,
  branch: Node,
  group: ConcurrentGroup | undefined,
): readonly Membership[] | undefined {
  return group ? [...outer ?? [], { group, branch }] : outer;
}

/** Jest runs no `beforeEach` or `afterEach` for a concurrent test. */
export function skipsEachHooks(test: Test | undefined): boolean {
  return test?.dialect.name === "jest" && test.options.concurrent === true;
}
