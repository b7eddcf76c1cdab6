/** What `.only` leaves of a file. */

import type { Suite, Test } from "./tree.ts";

type Node = Suite | Test;

export function hasFocus(node: Node): boolean {
  return node.options.only === true || (node.kind === "suite" && node.children.some(hasFocus));
}

/** The children that run. The narrowest `.only` wins, and a broken suite is never hidden. */
export function focusedChildren({ children }: Suite): Node[] {
  return children.some(hasFocus) ? children.filter((child) => hasFocus(child) || isBroken(child)) : children;
}

function isBroken(node: Node): boolean {
  return node.kind === "suite" && (node.failure !== undefined || node.children.some(isBroken));
}

/** How many tests `.only` leaves out. */
export function countUnfocused(suite: Suite): number {
  const count = (node: Node, childrenOf: (suite: Suite) => Node[]): number =>
    node.kind === "test" ? 1 : childrenOf(node).reduce((sum, child) => sum + count(child, childrenOf), 0);
  return count(suite, ({ children }) => children) - count(suite, focusedChildren);
}
