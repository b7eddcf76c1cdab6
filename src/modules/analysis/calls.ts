/** Outlines the calls by which a module registers tests. */

import type { Node } from "oxc-parser";
import type { ParsedSource } from "../parse.ts";
import { type CallsOutline, MOCHA_METHODS, REGISTRARS } from "./outline.ts";
import {
  declaredBy,
  denoOfTest,
  dottedName,
  forEachChild,
  isFunction,
  nameOf,
  rootName,
  textOf,
  walk,
} from "./syntax.ts";

/** The globals that show that a file is for another runner, and which one. */
const RUNNER_GLOBALS = new Set([
  ...REGISTRARS,
  ...["vi", "jest", "Bun", "expect"],
  ...["before", "after", "setup", "beforeAll", "afterAll", "beforeEach", "afterEach"],
]);

export function outlineCalls(source: ParsedSource): CallsOutline {
  const { program, lineAt } = source;
  const declared = new Set(program.body.flatMap(declaredBy).map(({ name }) => name));
  const globals = new Set<string>();
  const titles: CallsOutline["titles"] = [];

  function addTitle(node: Node, holder: Node): void {
    const title = textOf(node);
    if (title !== undefined) titles.push([title, lineAt(node.start), lineAt(holder.end)]);
  }

  walk(program, (node) => {
    if (denoOfTest(node)) globals.add("Deno.test");
    if (node.type === "Property" && nameOf(node.key) === "name") addTitle(node.value, node);
    if (node.type !== "CallExpression") return;
    if (node.arguments.length > 1) addTitle(node.arguments[0], node);
    const root = rootName(node) ?? dottedName(node.callee);
    if (MOCHA_METHODS.includes(root) || (RUNNER_GLOBALS.has(root) && !declared.has(root))) globals.add(root);
  });
  return {
    globals: [...globals],
    titles,
    lateCalls: lateCalls(program.body).map(({ start, end }) => [lineAt(start), lineAt(end)]),
    environment: environmentOf(source),
  };
}

function environmentOf(source: ParsedSource): CallsOutline["environment"] {
  const name = findTag(source, /@(vitest|jest)-environment[ \t]+([^\s*]+)/);
  const options = findTag(source, /@(vitest|jest)-environment-options\s+(.+\})/);
  const first = name ?? options;
  return first && { name: name?.text, options: options?.text, isForJest: first.runner === "jest", line: first.line };
}

/** The first match in a comment. The pattern captures the runner's name and the text after the tag. */
function findTag({ comments, lineAt }: ParsedSource, pattern: RegExp) {
  for (const { value, start } of comments) {
    const match = pattern.exec(value);
    if (match) return { runner: match[1], text: match[2], line: lineAt(start + "/*".length + match.index) };
  }
}

const REGISTERS = /^(?:Deno\.test|test|it|describe|suite)(?:\.(?:only|skip|todo|ignore|each|concurrent|describe))*$/;
const CALLS_BACK_LATER =
  /(?:^|\.)(?:set(?:Timeout|Immediate|Interval)|then|nextTick|on|once|listen|read(?:File|dir)|stat|exec(?:File)?)$/;
const CALLS_BACK_NOW = /\.(?:forEach|map)$/;

/** The calls of `test` and the like that are left to a timer, a callback or a promise that nobody awaits. */
function lateCalls(statements: Node[]): Node[] {
  const functions = topLevelFunctions(statements);
  const found: Node[] = [];
  const entered = new Set<Node>();

  function enter(given: Node, isLate: boolean, isAwaited: boolean): void {
    const node = functions.get(dottedName(given)) ?? given;
    if (!isFunction(node)) return visit(node, isLate, isAwaited);
    if (entered.has(node)) return;
    entered.add(node);
    visit(node.body!, isLate || (node.async && !isAwaited), false);
  }

  function visit(node: Node, isLate: boolean, isAwaited: boolean): void {
    if (isFunction(node)) return;
    if (node.type !== "CallExpression") {
      return forEachChild(node, (child) => visit(child, isLate, isAwaited || node.type === "AwaitExpression"));
    }
    const name = dottedName(node.callee);
    if (REGISTERS.test(name)) return void (isLate && found.push(node));
    enter(node.callee, isLate, isAwaited);
    // What other functions do with a callback is not known: it may well be the body of a test.
    const waits = CALLS_BACK_LATER.test(name);
    if (!waits && !CALLS_BACK_NOW.test(name)) return;
    for (const argument of node.arguments) enter(argument, isLate || (waits && !isAwaited), isAwaited);
  }

  for (const statement of statements) visit(statement, false, false);
  return found;
}

function topLevelFunctions(statements: Node[]): Map<string, Node> {
  const functions = new Map<string, Node>();
  for (const node of statements) {
    if (node.type === "FunctionDeclaration" && node.id) functions.set(node.id.name, node);
    if (node.type !== "VariableDeclaration") continue;
    for (const { id, init } of node.declarations) {
      if (id.type === "Identifier" && isFunction(init)) functions.set(id.name, init);
    }
  }
  return functions;
}
