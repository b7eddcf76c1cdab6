/** One walk over a module, for the calls that may need rewriting and the scopes that hide names. */

import type { CallExpression, Node, Program } from "oxc-parser";
import { RECORDER } from "../../../values/recording.ts";
import { bare, declaredBy, forEachChild, isFunction } from "../../analysis/syntax.ts";

export interface FoundCalls {
  /** In the order of the source, outer calls first. */
  calls: CallExpression[];
  /** Each call whose result a function returns as it is, and the call to which that function is passed, if any. */
  tailCalls: { call: Node; caller?: CallExpression }[];
  /** Inner scopes that declare one of the names asked about. */
  shadows: { name: string; scope: Node }[];
  usesRecorderName: boolean;
}

export function findCalls(program: Program, names: ReadonlyMap<string, unknown>): FoundCalls {
  const found: FoundCalls = { calls: [], tailCalls: [], shadows: [], usesRecorderName: false };
  let block: Node = program;
  let body: Node = program;
  let current: Node = program;
  let caller: CallExpression | undefined;

  const declare = (pattern: Node | null | undefined, scope: Node) => {
    if (scope === program) return;
    for (const { name } of declaredBy(pattern)) if (names.has(name)) found.shadows.push({ name, scope });
  };

  const addTailCalls = (expression: Node) => {
    const node = bare(expression);
    switch (node.type) {
      case "CallExpression":
      case "TaggedTemplateExpression":
        return void found.tailCalls.push({ call: node, caller });
      case "ConditionalExpression":
        return [node.consequent, node.alternate].forEach(addTailCalls);
      case "LogicalExpression":
        return [node.right].forEach(addTailCalls);
      case "SequenceExpression":
        return node.expressions.slice(-1).forEach(addTailCalls);
    }
  };
  // Async functions and generators keep their frames.
  const makesTailCalls = () => isFunction(body) && !body.async && !body.generator;

  const visit = (node: Node): void => {
    const parent = current, outerBlock = block, outerBody = body, outerCaller = caller;
    switch (node.type) {
      case "Identifier":
        if (node.name === RECORDER) found.usesRecorderName = true;
        return;
      case "CallExpression":
        if (!node.optional) found.calls.push(node);
        break;
      case "ReturnStatement":
        if (node.argument && makesTailCalls()) addTailCalls(node.argument);
        break;
      case "VariableDeclaration":
        for (const { id } of node.declarations) declare(id, node.kind === "var" ? body : block);
        break;
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        if (node.type === "FunctionExpression") declare(node.id, node);
        // Outside strict mode, a function declared in a block is seen by the whole function around it.
        if (node.type === "FunctionDeclaration") declare(node.id, body === program ? block : body);
        for (const parameter of node.params) declare(parameter, node);
        caller = parent.type === "CallExpression" ? parent : undefined;
        block = body = node;
        if (node.body && node.body.type !== "BlockStatement" && makesTailCalls()) addTailCalls(node.body);
        break;
      case "ClassDeclaration":
      case "TSEnumDeclaration":
        declare(node.id, block);
        break;
      case "ClassExpression":
        declare(node.id, node);
        break;
      case "CatchClause":
        declare(node.param, node);
        break;
      case "StaticBlock":
      case "TSModuleBlock":
        block = body = node;
        break;
      case "BlockStatement":
      case "SwitchStatement":
      case "ForStatement":
      case "ForInStatement":
      case "ForOfStatement":
        block = node;
    }
    current = node;
    forEachChild(node, visit);
    current = parent;
    block = outerBlock;
    body = outerBody;
    caller = outerCaller;
  };

  visit(program);
  return found;
}
