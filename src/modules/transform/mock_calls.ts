/** Finds the calls that mock modules, and moves them above the imports that they are meant for, as Vitest and Jest do. */

import type MagicString from "magic-string";
import type { CallExpression, Node, Program } from "oxc-parser";
import {
  declaredBy,
  dottedName,
  forEachChild,
  isFunction,
  nameOf,
  propertyName,
  textOf,
  walk,
} from "../analysis/syntax.ts";

const OWNERS = ["vi", "vitest", "jest", "mock"];
const FRAMEWORKS = ["vitest", "@jest/globals", "bun:test"];
const HOISTED_METHODS = ["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"];
const MODULE_METHODS =
  /^(module|(do|dont|set|require|import|deep|unstable_)?([mM]ock|[uU]nmock|Actual)(Module)?|\w+MockFromModule|(reset|isolate)Modules\w*)$/;

/** A module that has none of these words has no such call, and need not be parsed for one. */
export const MOCK_WORDS: RegExp = /mock|hoisted|Actual|Modules/i;

export function isImport(statement: Node): statement is Node & { source: Node } {
  return "source" in statement && statement.source !== null;
}

export class MockCalls {
  readonly #program: Program;
  readonly #edits: MagicString;
  /** From the module's own names to `vi`, `jest` and the like. */
  readonly #owners = new Map(OWNERS.map((name) => [name, name]));

  constructor(program: Program, edits: MagicString) {
    this.#program = program;
    this.#edits = edits;
    for (const part of program.body.flatMap((node) => node.type === "ImportDeclaration" ? node.specifiers : [])) {
      const imported = part.type === "ImportSpecifier" ? nameOf(part.imported)! : "";
      if (OWNERS.includes(imported)) this.#owners.set(part.local.name, imported);
    }
  }

  /** Readies each call for finding its module, and tells whether there is any. */
  prepare(): boolean {
    let hasAny = false;
    walk(this.#program, (node) => {
      const returned = node.type === "ReturnStatement"
        ? node.argument
        : node.type === "ArrowFunctionExpression" && node.body;
      // The stack tells which module made the call, and Bun drops the frame of a function that ends in one.
      if (returned && this.#takesModule(returned)) {
        this.#edits.appendRight(returned.start, "[").prependLeft(returned.end, "][0]");
      }
      if (!this.#takesModule(node)) return;
      hasAny = true;
      const [first] = node.arguments;
      const specifier = first && withoutAwait(first);
      // `vi.mock(import("./a.ts"))` is for the type checker, and imports nothing.
      if (specifier?.type !== "ImportExpression") return;
      this.#edits.remove(first.start, specifier.source.start).remove(specifier.source.end, first.end);
    });
    return hasAny;
  }

  /**
   * Orders the module: what gives it `vi` or `jest`, the mocks, the other imports, the rest. A `vi.mock` goes to the top
   * of the file from anywhere, and a `jest.mock` to the top of its block. Nothing if no statement has to move to the top.
   */
  hoist(): { first: Node[]; later: Node[] } | undefined {
    const statements: Node[] = this.#program.body;
    const atTop = statements.filter((statement) => this.#hoistedBy(statement));
    const nested = statements.flatMap((statement) => atTop.includes(statement) ? [] : this.#lift(statement));
    const mocks = [...atTop, ...nested];
    if (mocks.length === 0) return undefined;
    const ofJest = atTop.filter((statement) => this.#hoistedBy(statement) === "jest");
    const usedByJest = new Set<string>();
    for (const mock of ofJest) walk(mock, (node) => node.type === "Identifier" && usedByJest.add(node.name));

    const { first = [], constants = [], imports = [], rest = [] } = Object.groupBy(statements, (statement) => {
      if (atTop.includes(statement)) return "mocks";
      if (this.#isPrologue(statement)) return "first";
      if (isConstantFor(statement, usedByJest)) return "constants";
      // ts-jest leaves imports where they stand, and its suites put what a factory needs above them.
      return ofJest.length === 0 && isImport(statement) ? "imports" : "rest";
    });
    const later = [...constants, ...mocks, ...imports, ...rest];
    for (const { start, end } of [...first, ...later]) {
      this.#edits.appendLeft(end, ";\n").move(start, end, this.#edits.original.length);
    }
    return { first, later };
  }

  /** The `vi` and the `mock` of `vi.mock(...)`. Jest's calls may be chained. */
  #callOf(node: Node): { owner: string; method: string } | undefined {
    if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
    const { object } = node.callee;
    const name = object.type === "Identifier" ? object.name : propertyName(object) ?? "";
    const owner = this.#owners.get(name) ?? this.#callOf(object)?.owner;
    return owner ? { owner, method: propertyName(node.callee) ?? "" } : undefined;
  }

  #takesModule(node: Node): node is CallExpression {
    return MODULE_METHODS.test(this.#callOf(node)?.method ?? "");
  }

  /** The owner of the call, if the statement is one that moves. */
  #hoistedBy(statement: Node): string | undefined {
    const isCall = statement.type === "ExpressionStatement";
    for (const value of isCall ? [statement.expression] : initializersOf(statement)) {
      const call = this.#callOf(withoutAwait(value));
      if (!call || call.owner === "mock") continue;
      if (call.method === "hoisted" || (isCall && HOISTED_METHODS.includes(call.method))) return call.owner;
    }
  }

  /** Gives the calls of `vi` inside a node, and moves those of `jest` to the top of their blocks. */
  #lift(node: Node): Node[] {
    const lifted: Node[] = [];
    forEachChild(node, (child) => {
      const owner = node.type === "BlockStatement" && child.type === "ExpressionStatement" && this.#hoistedBy(child);
      if (!owner) return void lifted.push(...this.#lift(child));
      if (owner !== "jest") return void lifted.push(child);
      const top = node.start + "{".length;
      if (child.start > top) this.#edits.appendLeft(child.end, ";").move(child.start, child.end, top);
    });
    return lifted;
  }

  #isPrologue(statement: Node): boolean {
    if (statement.type === "ExpressionStatement") return typeof statement.directive === "string";
    const givesOwner = declaredBy(statement).some(({ name }) => name !== "mock" && this.#owners.has(name));
    if (statement.type === "ImportDeclaration") return givesOwner || FRAMEWORKS.includes(statement.source.value);
    return initializersOf(statement).some((value) =>
      value.type === "CallExpression" && dottedName(value.callee) === "require" &&
      FRAMEWORKS.includes(textOf(value.arguments[0]) ?? "")
    );
  }
}

function withoutAwait(node: Node): Node {
  return node.type === "AwaitExpression" ? node.argument : node;
}

function initializersOf(statement: Node): Node[] {
  return statement.type === "VariableDeclaration" ? statement.declarations.flatMap(({ init }) => init ?? []) : [];
}

/** Jest lets a factory use a constant that is declared below the imports. */
function isConstantFor(statement: Node, used: ReadonlySet<string>): boolean {
  if (statement.type !== "VariableDeclaration" || statement.kind !== "const") return false;
  return declaredBy(statement).every(({ name }) => used.has(name)) && initializersOf(statement).every(isConstant);
}

function isConstant(node: Node | null): boolean {
  if (node?.type === "ArrayExpression") return node.elements.every(isConstant);
  if (node?.type === "ObjectExpression") return node.properties.every(isConstant);
  if (node?.type === "Property") return !node.computed && isConstant(node.value);
  return node?.type === "Literal" || isFunction(node) || textOf(node ?? undefined) !== undefined;
}
