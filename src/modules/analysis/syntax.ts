/** Small tools for the syntax tree. */

import type { ArrowFunctionExpression, Function as FunctionNode, Node } from "oxc-parser";

/** Keys that hold no code that runs. */
const TYPE_KEYS = new Set(["typeAnnotation", "typeParameters", "typeArguments", "returnType"]);

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  // Listing a node's keys is slow, so the kinds that make up most of a test are spelt out.
  switch (node.type) {
    case "Literal":
    case "TemplateElement":
      return;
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
  }
  for (const key in node) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
    if (typeof child !== "object" || child === null || TYPE_KEYS.has(key)) continue;
    if (!Array.isArray(child)) visit(child);
    else for (const element of child) if (element) visit(element);
  }
}

/** Visits a node and all below it, each before its children. */
export function walk(root: Node, visit: (node: Node) => void): void {
  const enter = (node: Node): void => {
    visit(node);
    forEachChild(node, enter);
  };
  enter(root);
}

/** An expression less the type syntax around it, which does nothing at run time. */
export function bare(node: Node): Node {
  switch (node.type) {
    case "ChainExpression":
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

export function isFunction(node: Node | null | undefined): node is ArrowFunctionExpression | FunctionNode {
  const type = node?.type;
  return type === "ArrowFunctionExpression" || type === "FunctionExpression" || type === "FunctionDeclaration";
}

/** The value of a string, or of a template that has no expression. */
export function textOf(node: Node | undefined): string | undefined {
  if (node?.type === "TemplateLiteral") return node.quasis.length === 1 ? node.quasis[0].value.cooked! : undefined;
  return node?.type === "Literal" && typeof node.value === "string" ? node.value : undefined;
}

/** A name that may be written as a string too, as in a key or an export. */
export function nameOf(node: Node): string | undefined {
  return node.type === "Identifier" ? node.name : textOf(node);
}

/** The `b` of `a.b` and of `a["b"]`. */
export function propertyName(node: Node): string | undefined {
  if (node.type !== "MemberExpression") return undefined;
  return node.computed ? textOf(node.property) : nameOf(node.property);
}

/** `a.b.c` as text. A part that is no plain name is empty, so `f().then` is `.then`. */
export function dottedName(expression: Node): string {
  const node = bare(expression);
  if (node.type === "MemberExpression") return `${dottedName(node.object)}.${propertyName(node) ?? ""}`;
  if (node.type === "MetaProperty") return `${node.meta.name}.${node.property.name}`;
  if (node.type === "ThisExpression") return "this";
  return node.type === "Identifier" ? node.name : "";
}

/** The `a` of `a.b(c).d`. */
export function rootName(expression: Node): string | undefined {
  const node = bare(expression);
  if (node.type === "MemberExpression") return rootName(node.object);
  if (node.type === "CallExpression") return rootName(node.callee);
  if (node.type === "TaggedTemplateExpression") return rootName(node.tag);
  return node.type === "Identifier" ? node.name : undefined;
}

/** The identifiers that a binding pattern or a declaration declares. */
export function declaredBy(node: Node | null | undefined): (Node & { name: string })[] {
  switch (node?.type) {
    case "Identifier":
      return [node];
    case "ObjectPattern":
      return node.properties.flatMap((part) => declaredBy(part.type === "RestElement" ? part : part.value));
    case "ArrayPattern":
      return node.elements.flatMap(declaredBy);
    case "AssignmentPattern":
      return declaredBy(node.left);
    case "RestElement":
      return declaredBy(node.argument);
    case "TSParameterProperty":
      return declaredBy(node.parameter);
    case "ImportDeclaration":
      return node.specifiers.map(({ local }) => local);
    case "VariableDeclaration":
      return node.declare ? [] : node.declarations.flatMap(({ id }) => declaredBy(id));
    case "ExportNamedDeclaration":
    case "ExportDefaultDeclaration":
      return node.declaration?.type === "Identifier" ? [] : declaredBy(node.declaration);
    case "FunctionDeclaration":
    case "ClassDeclaration":
    case "TSEnumDeclaration":
    case "TSModuleDeclaration":
    case "TSImportEqualsDeclaration":
      return declaredBy(node.id);
    default:
      return [];
  }
}

/** The `Deno` of `Deno.test` and of `const { test } = Deno`, if the node is one of those. */
export function denoOfTest(node: Node): Node | undefined {
  if (node.type === "MemberExpression") return dottedName(node) === "Deno.test" ? node.object : undefined;
  if (node.type !== "VariableDeclarator" || node.id.type !== "ObjectPattern" || !node.init) return undefined;
  const takesOnlyTest = node.id.properties.every((part) => part.type === "Property" && nameOf(part.key) === "test");
  return takesOnlyTest && dottedName(node.init) === "Deno" ? node.init : undefined;
}
