/** Outlines the tests that a module exports. */

import type { Class, Node } from "oxc-parser";
import type { ParsedSource } from "../parse.ts";
import type { ExportsOutline, OutlineEntry } from "./outline.ts";
import { declaredBy, dottedName, isFunction, nameOf, rootName, walk } from "./syntax.ts";

/** A top-level name, where it is declared, and what it is set to. */
interface Declared extends OutlineEntry {
  value?: Node | null;
}

function isClass(node: Node | null | undefined): node is Class {
  return node?.type === "ClassDeclaration" || node?.type === "ClassExpression";
}

function looksLikeTest({ name, value }: Declared): boolean {
  if (isClass(value)) {
    return name.startsWith("Test") ||
      /^(TestCase|DataSuite)$/.test(value.superClass ? dottedName(value.superClass) : "");
  }
  if (isFunction(value)) {
    return /^test[_A-Z]/.test(name) || /^(set_?up|tear_?down)_?(module|function)$/i.test(name);
  }
  // A marked test is the result of a call, but so is `testData`.
  return value?.type === "CallExpression" && /^test[_A-Z]/.test(name) && rootName(value) === "mark";
}

class Outliner {
  readonly #declared = new Map<string, Declared>();
  readonly #exports: OutlineEntry[] = [];
  /** Exports of local names, which may be declared further down. */
  readonly #aliases: (OutlineEntry & { local: string })[] = [];
  /** Doc comments, by the offset of the code that follows each. */
  readonly #docs = new Map<number, string>();

  constructor(readonly source: ParsedSource) {
    const space = /(?:\s|\/\/.*)*/y;
    for (const { type, value, end } of source.comments) {
      if (type !== "Block" || value[0] !== "*") continue;
      space.lastIndex = end;
      this.#docs.set(end + space.exec(source.text)![0].length, value.replace(/^[ \t]*\*+ ?/gm, "").trim());
    }
  }

  outline(): ExportsOutline {
    for (const statement of this.source.program.body) this.#statement(statement);
    const exportedLocals = new Set(this.#aliases.map((alias) => alias.local));
    const aliases = this.#aliases.map(({ local, ...alias }) => {
      const { line, doc } = this.#declared.get(local) ?? alias;
      return { name: alias.name, line, ...doc && { doc } };
    });
    const declared = [...this.#declared.values()];
    const forgotten = declared.filter((each) => !exportedLocals.has(each.name))
      .filter((each) => looksLikeTest(each) && !this.#isHelper(each));
    return {
      exports: [...aliases, ...this.#exports].sort((a, b) => a.line - b.line),
      classes: declared.flatMap(({ name, line, value }) =>
        isClass(value) ? [{ name: value.id?.name ?? name, line, methods: this.#methods(value) }] : []
      ),
      unexported: forgotten.map(({ name, line }) => ({ name, line })),
    };
  }

  /** A `testServer` that is called, or a `TestBase` that is extended, is there for the tests. */
  #isHelper({ name, value }: Declared): boolean {
    if (name.startsWith("test_")) return false;
    let isUsed = false;
    walk(this.source.program, (node) => {
      const used = isClass(node) ? node.superClass : "callee" in node ? node.callee : undefined;
      const isOutside = node.start < value!.start || node.start >= value!.end;
      if (used && isOutside && dottedName(used) === name) isUsed = true;
    });
    return isUsed;
  }

  #entry(name: string, node: Node, documented: Node = node): OutlineEntry {
    const doc = this.#docs.get(documented.start);
    return { name, line: this.source.lineAt(node.start), ...doc && { doc } };
  }

  #methods({ body }: Class): OutlineEntry[] {
    return body.body.flatMap((member) => {
      const name = (member.type === "MethodDefinition" || member.type === "PropertyDefinition") && nameOf(member.key);
      return name ? [this.#entry(name, member)] : [];
    });
  }

  /** Notes the names that a declaration makes, and returns them. `statement` is it, or the export around it. */
  #declare(node: Node, statement: Node): string[] {
    const note = (name: string, at: Node, value?: Node | null) => {
      this.#declared.set(name, { ...this.#entry(name, at, statement), value });
      return name;
    };
    if ("declare" in node && node.declare) return [];
    if (node.type === "VariableDeclaration") {
      return node.declarations.flatMap(({ id, init }) =>
        declaredBy(id).map((bound) => note(bound.name, bound, bound === id ? init : undefined))
      );
    }
    const named = node.type === "FunctionDeclaration" || node.type === "ClassDeclaration";
    if (!named && node.type !== "TSEnumDeclaration") return [];
    return [note(node.id?.name ?? "default", node.start < statement.start ? node : statement, node)];
  }

  #export(name: string, at: Node, value?: Node, documented?: Node): void {
    const entry = this.#entry(name, at, documented);
    if (value?.type === "Identifier") return void this.#aliases.push({ ...entry, local: value.name });
    if (!isClass(value)) return void this.#exports.push(entry);
    this.#declared.set(name, { ...entry, value });
    this.#aliases.push({ ...entry, local: name });
  }

  #statement(node: Node): void {
    if (node.type === "ExportNamedDeclaration") {
      if (node.exportKind === "type") return;
      for (const local of node.declaration ? this.#declare(node.declaration, node) : []) {
        this.#aliases.push({ name: local, local, line: this.source.lineAt(node.start) });
      }
      for (const part of node.specifiers) {
        if (part.exportKind === "type") continue;
        this.#export(nameOf(part.exported)!, node, node.source ? undefined : part.local);
      }
    } else if (node.type === "ExportAllDeclaration") {
      if (node.exported && node.exportKind !== "type") this.#export(nameOf(node.exported)!, node);
    } else if (node.type === "ExportDefaultDeclaration") {
      const [local] = this.#declare(node.declaration, node);
      if (local) this.#aliases.push({ name: "default", local, line: this.source.lineAt(node.start) });
      else this.#export("default", node, node.declaration);
    } else if (node.type === "TSExportAssignment") this.#exportAll(node.expression);
    else if (node.type === "ExpressionStatement" && node.expression.type === "AssignmentExpression") {
      const { left, right } = node.expression;
      const [target, name] = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(dottedName(left)) ?? [];
      if (name) this.#export(name, node, right);
      else if (target) this.#exportAll(right);
    } else this.#declare(node, node);
  }

  #exportAll(value: Node): void {
    for (const part of value.type === "ObjectExpression" ? value.properties : []) {
      const name = part.type !== "SpreadElement" && !part.computed && nameOf(part.key);
      if (name) this.#export(name, part, (part as { value: Node }).value);
    }
  }
}

export function outlineExports(source: ParsedSource): ExportsOutline {
  return new Outliner(source).outline();
}
