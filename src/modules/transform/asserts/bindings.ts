/** Finds the names by which a module knows `assert`, and the declarations that hide them. */

import type { Node, Program } from "oxc-parser";
import { bare, dottedName, nameOf, propertyName, textOf } from "../../analysis/syntax.ts";

/** What a name stands for: the module "runner", its `assert`, `node:assert`, or a function with nothing on it. */
export type Meaning = "runner" | "assert" | "node" | "ok";

const MODULES = new Map<string, Meaning>([
  ["runner", "runner"],
  ...["node:assert", "node:assert/strict", "assert", "assert/strict"].map((name) => [name, "node"] as const),
]);

function memberOf(owner: Meaning | undefined, name: string | undefined): Meaning | undefined {
  if (owner === "runner") return name === "assert" ? "assert" : undefined;
  if (owner !== "node") return undefined;
  return name === "ok" ? "ok" : name === "strict" || name === "default" ? "node" : undefined;
}

export class Bindings {
  readonly names = new Map<string, Meaning>();
  /** Names of whole imported modules, whose values nobody wants to read in a failure. */
  readonly namespaces = new Set<string>();
  importsRunner = false;

  constructor(program: Program) {
    for (const statement of program.body) {
      if (statement.type === "ImportDeclaration") this.#addImport(statement);
      else if (statement.type === "TSImportEqualsDeclaration") {
        const from = statement.moduleReference;
        if (from.type === "TSExternalModuleReference") this.#bind(statement.id, this.#load(from.expression));
      } else if (statement.type === "VariableDeclaration") {
        for (const { id, init } of statement.declarations) if (init) this.#bind(id, this.meaningOf(init));
      }
    }
  }

  /** What an expression stands for, if no inner declaration hides the name that it starts with. */
  meaningOf(expression: Node): Meaning | undefined {
    const node = bare(expression);
    switch (node.type) {
      case "Identifier":
        return this.names.get(node.name);
      case "MemberExpression":
        return memberOf(this.meaningOf(node.object), propertyName(node));
      case "AwaitExpression":
        return this.meaningOf(node.argument);
      case "ImportExpression":
        return this.#load(node.source);
      case "CallExpression":
        return dottedName(node.callee) === "require" ? this.#load(node.arguments[0]) : undefined;
    }
  }

  #load(specifier: Node | undefined): Meaning | undefined {
    const meaning = MODULES.get(textOf(specifier) ?? "");
    if (meaning === "runner") this.importsRunner = true;
    return meaning;
  }

  #addImport({ source, specifiers }: Extract<Node, { type: "ImportDeclaration" }>): void {
    const module = this.#load(source);
    for (const specifier of specifiers) {
      if (specifier.type === "ImportSpecifier") {
        this.#bind(specifier.local, memberOf(module, nameOf(specifier.imported)));
        continue;
      }
      this.#bind(specifier.local, module);
      const whole = specifier.type === "ImportNamespaceSpecifier" || !source.value.startsWith(".");
      if (whole) this.namespaces.add(specifier.local.name);
    }
  }

  #bind(target: Node, meaning: Meaning | undefined): void {
    if (!meaning) return;
    if (target.type === "Identifier") this.names.set(target.name, meaning);
    if (target.type !== "ObjectPattern") return;
    for (const property of target.properties) {
      if (property.type !== "Property" || property.computed || property.key.type !== "Identifier") continue;
      this.#bind(property.value, memberOf(meaning, property.key.name));
    }
  }
}
