/** Finds the calls that a module leaves to a timer, a callback or a promise that it does not await, and waits for them. */

import type { Node } from "@babel/types";
import { now, sleep } from "../../base/originals.ts";
import { relativeId } from "../../base/paths.ts";
import { parseSource } from "../../load/parse.ts";
import { syntaxOf } from "../../load/source.ts";
import type { FileContext } from "../../plugins/hooks.ts";

/** Milliseconds: for a call that has not been made, and after the last one, in case it is in a loop. */
const PATIENCE = 1000;
const QUIET = 100;

const REGISTERS = /^(?:Deno\.test|test|it|describe|suite)(?:\.(?:only|skip|todo|ignore|each|concurrent|describe))*$/;
const CALLS_BACK =
  /(?:^|\.)(?:set(?:Timeout|Immediate|Interval)|then|nextTick|on|once|listen|read(?:File|dir)|stat|exec(?:File)?)$/;

type Lines = [first: number, last: number];

function nameOf(node: Node): string {
  if (node.type === "MemberExpression") return `${nameOf(node.object)}.${nameOf(node.property)}`;
  return node.type === "Identifier" ? node.name : "";
}

const isFunction = (node: Node) => /^(?:Arrow)?Function(?:Expression|Declaration)$/.test(node.type);

function childrenOf(node: Node): Node[] {
  return Object.values(node).flat().filter((child) => typeof child?.type === "string");
}

/** The calls of `test` and its kin that the statements lead to, but that may come when they have all run. */
function lateCalls(statements: Node[]): Lines[] {
  const functions = new Map<string, Node>();
  for (const node of statements) {
    if (node.type === "FunctionDeclaration" && node.id) functions.set(node.id.name, node);
    if (node.type !== "VariableDeclaration") continue;
    for (const { id, init } of node.declarations) if (init && isFunction(init)) functions.set(nameOf(id), init);
  }
  const found: Lines[] = [];
  const entered = new Set<Node>();

  function enter(given: Node, isLate: boolean, isAwaited: boolean): void {
    const node = functions.get(nameOf(given)) ?? given;
    if (!isFunction(node)) return visit(node, isLate, isAwaited);
    if (entered.has(node)) return;
    entered.add(node);
    const { body, async } = node as Node & { body: Node; async: boolean };
    visit(body, isLate || (async && !isAwaited), false);
  }

  function visit(node: Node, isLate: boolean, isAwaited: boolean): void {
    if (isFunction(node)) return;
    if (node.type !== "CallExpression") {
      for (const child of childrenOf(node)) visit(child, isLate, isAwaited || node.type === "AwaitExpression");
      return;
    }
    const name = nameOf(node.callee);
    if (REGISTERS.test(name)) return void (isLate && found.push([node.loc!.start.line, node.loc!.end.line]));
    enter(node.callee, isLate, isAwaited);
    // What other functions do with a callback is not known: it may well be the body of a test.
    const waits = CALLS_BACK.test(name);
    if (!waits && !/\.(?:forEach|map)$/.test(name)) return;
    for (const argument of node.arguments) enter(argument, isLate || (waits && !isAwaited), isAwaited);
  }

  for (const statement of statements) visit(statement, false, false);
  return found;
}

export class Stragglers {
  readonly #context: FileContext;
  readonly #expected: Lines[];
  #awaited: Lines[];
  #lastCall = 0;
  /** Whether the module has loaded, so that what registers now is late. */
  isOverdue = false;

  constructor(context: FileContext, text: string) {
    this.#context = context;
    try {
      this.#expected = lateCalls(parseSource(text, syntaxOf(context.path)).program.body);
    } catch {
      // Loading the module reports the syntax error.
      this.#expected = [];
    }
    this.#awaited = this.#expected;
  }

  /** Notes a call at a line of the module. */
  arrived(line = 0): void {
    this.#awaited = this.#awaited.filter(([first, last]) => line < first || line > last);
    this.#lastCall = now();
  }

  async wait(): Promise<void> {
    if (this.#expected.length === 0) return;
    await sleep(0);
    this.isOverdue = true;
    const start = now();
    const allowance = () => this.#awaited.length > 0 ? PATIENCE : QUIET;
    while (now() < Math.max(start, this.#lastCall) + allowance() && now() < start + 10 * PATIENCE) await sleep(5);
    const { settings, path, warn } = this.#context;
    const message = "This call had not been made a second after its module loaded, which is too late to be " +
      "collected; wait for it with a top-level await";
    for (const [line] of this.#awaited) warn({ file: relativeId(settings.root, path), line, message });
  }
}
