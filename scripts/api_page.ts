/** Writes docs/api.md again, from the declarations that `scripts/build` makes of the doc comments. */

import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";

type Declaration = ts.DeclarationStatement | ts.VariableStatement;

const INTRODUCTION = `<!-- deno-fmt-ignore-file -->

# API reference

Everything that \`"runner"\` exports. For an introduction, start with [writing tests](writing-tests.md).

<!-- scripts/api_page.ts makes this page from the doc comments. -->`;

function nameOf(node: Declaration): string {
  return (ts.isVariableStatement(node) ? node.declarationList.declarations[0].name : node.name)?.getText() ?? "";
}

function docOf(node: ts.Node): string {
  const comment = ts.getJSDocCommentsAndTags(node).find(ts.isJSDoc)?.getText() ?? "";
  return comment.replace(/^\/\*\*|\*\/$/g, "").replace(/^ *\* ?/gm, "").replace(/\{@link\w* ([\w.]+)\}/g, "`$1`")
    .trim();
}

/** On one line, without comments. */
function signatureOf(node: ts.Node): string {
  return node.getText().replace(/\/\*\*[^]*?\*\//g, "").replace(/\s+/g, " ").replace(/^export |;$/g, "")
    .replace(/; \}/g, " }").replace(/\[ (.*?) \]/g, "[$1]").replace(/\$\d+\b/g, "");
}

/** The names of the types from which a declaration or a type takes all its members. */
function basesOf(node: ts.Node | undefined): string[] {
  if (!node) return [];
  if (ts.isTypeReferenceNode(node)) return [node.typeName.getText()];
  if (ts.isIntersectionTypeNode(node)) return node.types.flatMap(basesOf);
  if (ts.isVariableStatement(node)) return basesOf(node.declarationList.declarations[0].type);
  if (ts.isTypeAliasDeclaration(node)) return basesOf(node.type);
  const clauses = ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) ? node.heritageClauses : undefined;
  return clauses?.flatMap(({ types }) => types.map(({ expression }) => expression.getText())) ?? [];
}

const labelOf = (member: ts.Node) => (member as ts.NamedDeclaration).name?.getText();

class Reference {
  readonly #declarations: Map<string, Declaration[]>;
  /** The types whose members the page has listed, and the heading under which it did. */
  readonly #listed = new Map<string, string>();

  constructor(text: string) {
    const file = ts.createSourceFile("runner.d.ts", text, ts.ScriptTarget.Latest, true);
    const { statements } = file.statements.find(ts.isModuleDeclaration)!.body as ts.ModuleBlock;
    this.#declarations = Map.groupBy(statements as readonly ts.Node[] as Declaration[], nameOf);
    // The bundler renames a declaration whose name is taken, and exports it under the right one.
    for (const [, local, name] of text.matchAll(/^ +(\w+\$\d+) as (\w+),$/gm)) {
      this.#declarations.set(name, this.#declarations.get(local)!);
    }
  }

  /** `names` are the exports, each in the group of its heading. */
  page(groups: Record<string, string[]>): string {
    const index = Object.entries(groups).map(([title, names]) =>
      `**${title}:** ${names.map((name) => `[\`${name}\`](#${this.#headingOf(name, groups).anchor})`).join(", ")}`
    );
    const sections = Object.entries(groups).flatMap(([title, names]) => [
      `## ${title}`,
      ...names.flatMap((
        name,
      ) => [`### ${this.#headingOf(name, groups).text}`, ...this.#entry(name, title === "Types")]),
    ]);
    return `${[INTRODUCTION, ...index, ...sections].filter(Boolean).join("\n\n")}\n`;
  }

  /** An anchor has no capitals, so a type with the name of a function needs a longer heading. */
  #headingOf(name: string, { Types, ...values }: Record<string, string[]>): { text: string; anchor: string } {
    const clashes = Types.includes(name) && Object.values(values).flat().includes(name.toLowerCase());
    const text = clashes ? `${name} type` : name;
    return { text, anchor: text.toLowerCase().replace(" ", "-") };
  }

  #entry(name: string, isType: boolean): string[] {
    const declarations = this.#declarations.get(name);
    if (!declarations) throw new Error(`The declarations lack ${name}; run scripts/build`);
    const [first] = declarations;
    const isListedWhole = ts.isFunctionDeclaration(first) || ts.isTypeAliasDeclaration(first) ||
      this.#membersOf(name).length === 0;
    // The members of a class that is exported only as a type are for the runner itself.
    if (ts.isClassDeclaration(first) && isType) return [docOf(first)];
    const signatures = isListedWhole ? `\`\`\`ts ignore\n${declarations.map(signatureOf).join("\n")}\n\`\`\`` : "";
    const doc = declarations.map(docOf).find(Boolean) ?? "";
    return [doc, signatures, isListedWhole ? "" : this.#table(name)];
  }

  #membersOf(name: string): ts.Node[] {
    const [node] = this.#declarations.get(name) ?? [];
    if (!node) return [];
    const own = ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) ? [...node.members] : [];
    const isPublic = (member: ts.Node) => !/^(#|private |constructor\b)/.test(member.getText());
    return [...own.filter(isPublic), ...basesOf(node).flatMap((base) => this.#membersOf(base))];
  }

  #table(name: string): string {
    const cell = (text: string) => text.replace(/\s+/g, " ").replaceAll("|", "\\|");
    // A further overload or a bare call says nothing that its first, or the example above it, does not.
    const isWorthARow = (member: ts.Node, at: number, all: ts.Node[]) =>
      docOf(member) || (labelOf(member) && all.findIndex((other) => labelOf(other) === labelOf(member)) === at);
    const rows = this.#membersOf(name).filter(isWorthARow).map((member) => {
      const [summary] = docOf(member).split("\n\n");
      return `| \`${cell(signatureOf(member).replace(/^readonly /, ""))}\` | ${cell(summary)} |`;
    });
    const table = ["| Member | Meaning |", "| --- | --- |", ...rows].join("\n");
    const earlier = this.#listed.get(table);
    if (!earlier) this.#listed.set(table, name);
    return earlier ? `It has the members of [\`${earlier}\`](#${earlier.toLowerCase()}).` : table;
  }
}

/** The names that src/mod.ts exports, sorted, with the types apart. */
function exportedNames(source: string): Record<string, string[]> {
  const file = ts.createSourceFile("mod.ts", source, ts.ScriptTarget.Latest, true);
  const [values, types]: string[][] = [[], []];
  for (const { exportClause, isTypeOnly } of file.statements.filter(ts.isExportDeclaration)) {
    for (const element of (exportClause as ts.NamedExports).elements) {
      (isTypeOnly || element.isTypeOnly ? types : values).push(element.name.text);
    }
  }
  const sorted = (names: string[]) => names.sort((a, b) => a.localeCompare(b, "en"));
  return { "Functions and classes": sorted(values), Types: sorted(types) };
}

export function apiPage(): string {
  const read = (path: string) => readFileSync(new URL(path, import.meta.url), "utf8");
  return new Reference(read("../dist/declarations.txt")).page(exportedNames(read("../src/mod.ts")));
}

if (import.meta.main) writeFileSync(new URL("../docs/api.md", import.meta.url), apiPage());
