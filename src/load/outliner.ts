/** Draws the outline of a parsed module. */

import type { Class, File, Node } from "@babel/types";
import type { Outline, OutlineEntry } from "./outline.ts";
import { lineOf } from "./parse.ts";
import { nameOf, referencesOf } from "./references.ts";

/** A top-level name, where it is declared, and what it is set to. */
interface Declared extends OutlineEntry {
  value?: Node | null;
}

/** The identifiers that a pattern declares. */
export function boundNames(pattern: Node | null): Node[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern];
    case "ObjectPattern":
      return pattern.properties.flatMap((part) => boundNames(part.type === "RestElement" ? part : part.value));
    case "ArrayPattern":
      return pattern.elements.flatMap(boundNames);
    case "AssignmentPattern":
      return boundNames(pattern.left);
    case "RestElement":
      return boundNames(pattern.argument);
    default:
      return [];
  }
}

/** `a.b.c` as text, or nothing for any other expression. */
function dottedName(node: Node): string | undefined {
  if (node.type !== "MemberExpression") return node.type === "Identifier" ? node.name : undefined;
  const key = node.computed && node.property.type === "Identifier" ? undefined : nameOf(node.property);
  return key && `${dottedName(node.object)}.${key}`;
}

function isClass(node: Node | null | undefined): node is Class {
  return node?.type === "ClassDeclaration" || node?.type === "ClassExpression";
}

function looksLikeTest({ name, value }: Declared): boolean {
  if (isClass(value)) {
    return name.startsWith("Test") ||
      /^(TestCase|DataSuite)$/.test(value.superClass && dottedName(value.superClass) || "");
  }
  if (/Function/.test(value?.type ?? "")) {
    return /^test[_A-Z]/.test(name) || /^(set_?up|tear_?down)_?(module|function)$/i.test(name);
  }
  // A marked test is the result of a call, but so is `testData`.
  return value?.type === "CallExpression" && /^test[_A-Z]/.test(name) && isMark(value);
}

function isMark(node: Node): boolean {
  return node.type === "CallExpression" ? isMark(node.callee) : dottedName(node)?.startsWith("mark.") ?? false;
}

class Outliner {
  readonly #declared = new Map<string, Declared>();
  readonly #exports: OutlineEntry[] = [];
  /** Exports of local names, which may be declared further down. */
  readonly #aliases: (OutlineEntry & { local: string })[] = [];
  /** Doc comments, by the offset of the code that follows each. */
  readonly #docs = new Map<number, string>();

  constructor(readonly file: File, readonly source: string) {
    const space = /(?:\s|\/\/.*)*/y;
    for (const { type, value, end } of file.comments ?? []) {
      if (type !== "CommentBlock" || value[0] !== "*") continue;
      space.lastIndex = end!;
      this.#docs.set(end! + space.exec(source)![0].length, value.replace(/^[ \t]*\*+ ?/gm, "").trim());
    }
  }

  draw(): Outline {
    for (const statement of this.file.program.body) this.#statement(statement);
    const exportedLocals = new Set(this.#aliases.map((alias) => alias.local));
    const aliases = this.#aliases.map(({ local, ...alias }) => {
      const { line, doc } = this.#declared.get(local) ?? alias;
      return { name: alias.name, line, ...doc && { doc } };
    });
    const declared = [...this.#declared.values()];
    return {
      exports: [...aliases, ...this.#exports].sort((a, b) => a.line - b.line),
      classes: declared.flatMap(({ name, line, value }) =>
        isClass(value) ? [{ name: value.id?.name ?? name, line, methods: this.#methods(value) }] : []
      ),
      unexported: declared.filter((each) =>
        !exportedLocals.has(each.name) && looksLikeTest(each) && !this.#isHelper(each)
      )
        .map(({ name, line }) => ({ name, line })),
      imports: [...new Set(referencesOf(this.file.program, this.source).flatMap((each) => each.specifier ?? []))],
    };
  }

  /** A `testServer` that is called, or a `TestBase` that is extended, is there for the tests. */
  #isHelper({ name, value }: Declared): boolean {
    const use = new RegExp(`\\b(?:extends|new)\\s+${name}\\b|(?<![\\w.])${name}\\(`);
    return !name.startsWith("test_") && use.test(this.source.slice(0, value!.start!) + this.source.slice(value!.end!));
  }

  #entry(name: string, node: Node, documented: Node = node): OutlineEntry {
    const doc = this.#docs.get(documented.start!);
    return { name, line: lineOf(node), ...doc && { doc } };
  }

  #methods({ body }: Class): OutlineEntry[] {
    return body.body.flatMap((member) => {
      const name = (member.type === "ClassMethod" || member.type === "ClassProperty") && nameOf(member.key);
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
        boundNames(id).map((bound) => note(nameOf(bound)!, bound, bound === id ? init : undefined))
      );
    }
    const named = node.type === "FunctionDeclaration" || node.type === "ClassDeclaration";
    if (!named && node.type !== "TSEnumDeclaration") return [];
    return [note(node.id?.name ?? "default", node.start! < statement.start! ? node : statement, node)];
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
        this.#aliases.push({ name: local, local, line: lineOf(node) });
      }
      for (const part of node.specifiers) {
        if (part.type === "ExportSpecifier" && part.exportKind === "type") continue;
        this.#export(nameOf(part.exported)!, node, !node.source && "local" in part ? part.local : undefined);
      }
    } else if (node.type === "ExportDefaultDeclaration") {
      const [local] = this.#declare(node.declaration, node);
      if (local) this.#aliases.push({ name: "default", local, line: lineOf(node) });
      else this.#export("default", node, node.declaration);
    } else if (node.type === "TSExportAssignment") this.#exportAll(node.expression);
    else if (node.type === "ExpressionStatement" && node.expression.type === "AssignmentExpression") {
      const { left, right } = node.expression;
      const [target, name] = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(dottedName(left) ?? "") ?? [];
      if (name) this.#export(name, node, right);
      else if (target) this.#exportAll(right);
    } else this.#declare(node, node);
  }

  #exportAll(value: Node): void {
    for (const part of value.type === "ObjectExpression" ? value.properties : []) {
      const name = part.type !== "SpreadElement" && !part.computed && nameOf(part.key);
      if (name) this.#export(name, part, part.type === "ObjectProperty" ? part.value : undefined);
    }
  }
}

export function outlineOf(file: File, source: string): Outline {
  return new Outliner(file, source).draw();
}
