/** Small tools for Babel's syntax tree. */

import type { Node } from "@babel/types";

/** Keys that hold no code that runs. */
const INERT = new Set([
  "loc",
  "extra",
  "typeAnnotation",
  "typeParameters",
  "typeArguments",
  "returnType",
  "leadingComments",
  "trailingComments",
  "innerComments",
]);

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  // Listing a node's keys is slow, so the kinds that make up most of a test are spelt out.
  switch (node.type) {
    case "ExpressionStatement":
      return visit(node.expression);
    case "BlockStatement":
      return node.body.forEach(visit);
    case "CallExpression":
      visit(node.callee);
      return node.arguments.forEach(visit);
    case "MemberExpression":
      visit(node.object);
      return visit(node.property);
    case "BinaryExpression":
      visit(node.left);
      return visit(node.right);
    case "FunctionDeclaration":
    case "ArrowFunctionExpression":
      node.params.forEach(visit);
      return visit(node.body);
    case "ExportNamedDeclaration":
      return node.declaration ? visit(node.declaration) : undefined;
  }
  for (const key in node) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
    if (typeof child !== "object" || child === null || INERT.has(key)) continue;
    if (!Array.isArray(child)) visit(child);
    else for (const element of child) if (element) visit(element);
  }
}

/** An expression less the parentheses and type syntax around it, which do nothing at run time. */
export function bare(node: Node): Node {
  switch (node.type) {
    case "ParenthesizedExpression":
    case "TSAsExpression":
    case "TSSatisfiesExpression":
    case "TSNonNullExpression":
    case "TSTypeAssertion":
    case "TSInstantiationExpression":
      return bare(node.expression);
    default:
      return node;
  }
}

export type Member = Extract<Node, { type: "MemberExpression" | "OptionalMemberExpression" }>;

export function isMember(node: Node): node is Member {
  return node.type === "MemberExpression" || node.type === "OptionalMemberExpression";
}

/** The `b` of `a.b`. */
export function propertyName(node: Node): string | undefined {
  return isMember(node) && !node.computed && node.property.type === "Identifier" ? node.property.name : undefined;
}

/** Text to put around a node. */
export interface Wrapper {
  node: Node;
  before: string;
  after: string;
}
