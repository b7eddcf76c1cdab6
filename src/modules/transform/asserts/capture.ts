/** Wraps the parts of one asserted expression so that their values are noted, leaving alone all that a wrapper would change. */

import type { MemberExpression, Node } from "oxc-parser";
import { RECORDER, Role } from "../../../values/recording.ts";
import { bare, propertyName } from "../../analysis/syntax.ts";

/** Text to put around a node. */
export interface Wrapper {
  node: Node;
  before: string;
  after: string;
}

const CONSTANTS = new Set(["undefined", "NaN", "Infinity"]);
/** Objects that are containers of functions or settings rather than values under test: `Math`, `Color`, `process`. */
const NO_VALUE = /^([A-Z]\w*[a-z]\w*|JSON|URL|globalThis|process|console|require|module)$/;
const TESTS = new Set(["===", "!==", "==", "!=", "<", "<=", ">", ">=", "in", "instanceof"]);

export class Capture {
  constructor(
    private wrappers: Wrapper[],
    private namespaces: ReadonlySet<string>,
    /** Where the asserted expression starts. Spans count from there. */
    private offset: number,
  ) {}

  /** An expression that has to be truthy. Only here is a false `===` a reason for the failure. */
  condition(expression: Node): void {
    const node = bare(expression);
    if (node.type === "LogicalExpression") {
      this.condition(node.left);
      this.condition(node.right);
    } else if (node.type === "BinaryExpression" && (node.operator === "===" || node.operator === "==")) {
      const diffable = mayDiffer(node.left) && mayDiffer(node.right);
      this.value(node.left, diffable ? Role.left : 0);
      this.value(node.right, diffable ? Role.right : 0);
    } else this.value(node);
  }

  /** An expression that is only evaluated for its value. */
  private value(expression: Node, role = 0): void {
    const node = bare(expression);
    if (isWorthNoting(node)) this.note(node, role);
    else if (role & (Role.left | Role.right)) this.note(node, role | Role.literal);
    this.inside(node);
  }

  private note(node: Node, role: number): void {
    const span = `${node.start - this.offset},${node.end - this.offset}`;
    this.wrappers.push({ node, before: `${RECORDER}.r.v(${span},`, after: role ? `,${role})` : ")" });
  }

  private inside(node: Node): void {
    switch (node.type) {
      case "MemberExpression":
        return this.member(node, /^(length|size)$/.test(propertyName(node) ?? "") ? 0 : Role.owner);
      case "CallExpression": {
        // A wrapped callee would lose its `this`, and `eval` its scope.
        const callee = bare(node.callee);
        if (callee.type === "MemberExpression") this.member(callee, 0);
        else if (callee.type === "AwaitExpression") this.value(callee);
        else this.inside(callee);
        return this.values(node.arguments);
      }
      case "NewExpression":
        return this.values(node.arguments);
      case "UnaryExpression":
        // `typeof` takes a name that is not declared, and `delete` a reference.
        if (node.operator === "delete" || (node.operator === "typeof" && bare(node.argument).type === "Identifier")) {
          return;
        }
        return this.value(node.argument);
      case "BinaryExpression":
        return this.values(node.operator === "instanceof" ? [node.left] : [node.left, node.right]);
      case "LogicalExpression":
        return this.values([node.left, node.right]);
      case "ConditionalExpression":
        return this.values([node.test, node.consequent, node.alternate]);
      case "AssignmentExpression":
        return this.value(node.right);
      case "SequenceExpression":
      case "TemplateLiteral":
        return this.values(node.expressions);
      case "TaggedTemplateExpression":
        return this.inside(node.quasi);
      case "ArrayExpression":
        return this.values(node.elements);
      case "ObjectExpression":
        return this.values(node.properties);
      case "Property":
        return this.values(node.shorthand ? [] : node.computed ? [node.key, node.value] : [node.value]);
      case "SpreadElement":
        return this.value(node.argument);
      case "AwaitExpression":
      case "YieldExpression":
        // The promise says nothing that its value does not.
        if (node.argument) this.inside(bare(node.argument));
    }
  }

  private values(nodes: (Node | null)[]): void {
    for (const node of nodes) if (node) this.value(node);
  }

  /** The object and the key of a property. The object is noted in the given role; without one, only what is inside it. */
  private member(node: MemberExpression, role?: number): void {
    const object = bare(node.object);
    // A link of an optional chain cannot be wrapped: that would end the short circuit there.
    const linked = isInOptionalChain(object);
    // After a pause, another assertion's recording may be the current one until this one notes a value.
    const pauses = object.type === "AwaitExpression" || object.type === "YieldExpression";
    if (pauses || (role !== undefined && !linked && isWorthNoting(object) && !this.isNoValue(object))) {
      this.note(object, role ?? Role.literal);
    }
    // Of `a.b.c.d`, no more than `a.b.c` is noted, which keeps the text small.
    if (object.type === "MemberExpression") this.member(object, linked ? role : undefined);
    else this.inside(object);
    if (node.computed) this.value(node.property);
  }

  private isNoValue(node: Node): boolean {
    if (node.type === "Identifier") return NO_VALUE.test(node.name) || this.namespaces.has(node.name);
    // The environment holds secrets, and reports end up in public logs.
    return propertyName(node) === "env" || propertyName(node) === "prototype";
  }
}

/** Whether the value of an expression tells more than its text and its parts do. */
function isWorthNoting(node: Node): boolean {
  switch (node.type) {
    case "Identifier":
      return !CONSTANTS.has(node.name);
    case "UnaryExpression":
      return node.operator === "typeof";
    case "BinaryExpression":
      return !TESTS.has(node.operator);
    case "TemplateLiteral":
      return node.expressions.length > 0;
    case "MemberExpression":
    case "CallExpression":
    case "TaggedTemplateExpression":
    case "AwaitExpression":
    case "YieldExpression":
    case "UpdateExpression":
    case "AssignmentExpression":
      return true;
    default:
      return false;
  }
}

/** Whether an operand can be a string or an object, for which a diff may be shown, and can be wrapped. */
function mayDiffer(operand: Node): boolean {
  const node = bare(operand);
  if (node.type === "Identifier") return !CONSTANTS.has(node.name);
  if (node.type === "Literal") return typeof node.value === "string" || "regex" in node;
  return node.type !== "UnaryExpression" && node.type !== "SequenceExpression";
}

function isInOptionalChain(node: Node): boolean {
  if (node.type !== "MemberExpression" && node.type !== "CallExpression") return false;
  return node.optional || isInOptionalChain(bare(node.type === "MemberExpression" ? node.object : node.callee));
}
