/** Parses JavaScript and TypeScript with Babel, as leniently as the hosts do. */

import { parse, type ParserPlugin } from "@babel/parser";
import type { File, Node } from "@babel/types";
import type { Syntax } from "../host/modules_types.ts";

/** The grammars to try. Babel has one for each kind of decorator, and neither takes all that TypeScript does. */
export function grammarsOf(syntax: Syntax): ParserPlugin[][] {
  const language: ParserPlugin[] = syntax === "ts"
    ? ["typescript"]
    : syntax === "tsx"
    ? ["typescript", "jsx"]
    : ["jsx"];
  const common: ParserPlugin[] = [...language, "decoratorAutoAccessors", "deprecatedImportAssert"];
  return [[...common, "decorators"], [...common, "decorators-legacy"]];
}

/** Throws Babel's `SyntaxError`, which has `loc`. */
export function parseSource(source: string, syntax: Syntax): File {
  let furthest: { pos: number } | undefined;
  for (const plugins of source.includes("@") ? grammarsOf(syntax) : grammarsOf(syntax).slice(0, 1)) {
    try {
      return parse(source, {
        sourceType: "unambiguous",
        plugins,
        allowReturnOutsideFunction: true,
        allowAwaitOutsideFunction: true,
        allowUndeclaredExports: true,
        attachComment: false,
      });
    } catch (error) {
      if (!furthest || (error as { pos: number }).pos > furthest.pos) furthest = error as { pos: number };
    }
  }
  throw furthest;
}

export function lineOf(node: Node): number {
  return node.loc!.start.line;
}

/** Visits a node and all below it, each before its children. */
export function walk(root: Node, visit: (node: Node) => void): void {
  const open: unknown[] = [root];
  while (open.length > 0) {
    const value = open.pop() as Record<string, unknown>;
    if (typeof value.type === "string") visit(value as unknown as Node);
    for (const key in value) {
      const child = value[key];
      if (typeof child === "object" && child !== null && key !== "loc" && key !== "extra") open.push(child);
    }
  }
}
