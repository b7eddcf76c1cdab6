/** Finds every place where a parsed module names another. */

import type { Node, Program } from "@babel/types";
import type { ImportKind } from "../host/modules_types.ts";
import { lineOf, walk } from "./parse.ts";

export interface Reference {
  /** Absent if it is computed. */
  specifier?: string;
  line: number;
  kind: ImportKind;
  /** Whether it is marked as needed for types only. */
  typeOnly: boolean;
  /** The exports that it asks for by name. */
  names: string[];
}

export function nameOf(node: Node): string | undefined {
  return node.type === "Identifier" ? node.name : node.type === "StringLiteral" ? node.value : undefined;
}

function textOf(node: Node | undefined): string | undefined {
  if (node?.type === "TemplateLiteral" && node.expressions.length === 0) return node.quasis[0].value.cooked;
  return node?.type === "StringLiteral" ? node.value : undefined;
}

function askedName(specifier: Node): string | undefined {
  if (specifier.type === "ImportDefaultSpecifier") return "default";
  if (specifier.type === "ImportSpecifier") return nameOf(specifier.imported);
  return specifier.type === "ExportSpecifier" ? nameOf(specifier.local) : undefined;
}

/** Calls of other runners that load a module by its specifier. */
const LOADING_METHODS = /^(?:importActual|importMock|requireActual|requireMock)$/;

function referenceAt(node: Node): Reference | undefined {
  const at = (source: Node | undefined, kind: ImportKind, typeOnly = false, parts: Node[] = []): Reference => (
    {
      specifier: textOf(source),
      line: lineOf(source ?? node),
      kind,
      typeOnly,
      names: parts.flatMap((part) => askedName(part) ?? []),
    }
  );
  switch (node.type) {
    case "ImportDeclaration":
      return at(node.source, "import", node.importKind === "type", node.specifiers);
    case "ExportNamedDeclaration":
      return node.source ? at(node.source, "import", node.exportKind === "type", node.specifiers) : undefined;
    case "ExportAllDeclaration":
      return at(node.source, "import", node.exportKind === "type");
    case "TSImportType":
      return at(node.argument, "import", true);
    case "TSExternalModuleReference":
      return at(node.expression, "require");
    case "CallExpression": {
      const { callee, arguments: [first] } = node;
      if (callee.type === "Import") return at(first, "import");
      if (callee.type === "Identifier" && callee.name === "require") return at(first, "require");
      const method = callee.type === "MemberExpression" ? nameOf(callee.property) ?? "" : "";
      return LOADING_METHODS.test(method) ? at(first, "import") : undefined;
    }
  }
}

/** In the order of their lines. */
export function referencesOf(program: Program, source: string): Reference[] {
  const found: Reference[] = [];
  const visit = (node: Node) => {
    const reference = referenceAt(node);
    if (reference) found.push(reference);
  };
  if (/\bimport\s*\(|\brequire|\.import|\bdeclare\s+module/.test(source)) walk(program, visit);
  else program.body.forEach(visit);
  return found.sort((a, b) => a.line - b.line);
}
