/** Finds every place where a parsed module names another. */

import type { Node } from "oxc-parser";
import type { ParsedSource } from "../parse.ts";
import type { ImportKind } from "../resolve/packages.ts";
import { dottedName, nameOf, propertyName, textOf, walk } from "./syntax.ts";

export interface Reference {
  /** Absent if it is computed. */
  specifier?: string;
  line: number;
  /** A `url` is a file that lies beside the code, as in `new URL("./worker.ts", import.meta.url)`. */
  kind: ImportKind | "url";
  /** The exports that it asks for by name. Absent if it takes the module as a whole. */
  names?: string[];
}

/** Calls of other runners that load a module by its specifier. */
const LOADING_METHODS = ["importActual", "importMock", "requireActual", "requireMock"];

/** In the order of the source. Imports that are marked as needed for types only are left out. */
export function referencesOf({ program, lineAt }: ParsedSource): Reference[] {
  const found: Reference[] = [];
  /** Calls of `createRequire` whose result is named `require`, so that its own calls are seen. */
  const understood = new Set<Node | null>();

  function add(source: Node, kind: Reference["kind"], parts?: Node[]): void {
    const isWhole = !parts || parts.some((part) => part.type === "ImportNamespaceSpecifier");
    const names = isWhole ? undefined : parts.flatMap((part) => askedName(part) ?? []);
    found.push({ specifier: textOf(source), line: lineAt(source.start), kind, names });
  }

  function addCall(call: Node & { type: "CallExpression" }): void {
    const name = dottedName(call.callee);
    const [first = call] = call.arguments;
    if (name === "require") add(first, "require");
    else if (LOADING_METHODS.includes(propertyName(call.callee) ?? "")) add(first, "import");
    else if (name === "import.meta.glob") add(call, "import");
    else if (`.${name}`.endsWith(".createRequire") && !understood.has(call)) add(call, "require");
  }

  walk(program, (node) => {
    switch (node.type) {
      case "ImportDeclaration":
        return node.importKind === "type" || add(node.source, "import", node.specifiers);
      case "ExportNamedDeclaration":
        return node.exportKind === "type" || (node.source && add(node.source, "import", node.specifiers));
      case "ExportAllDeclaration":
        return node.exportKind === "type" || add(node.source, "import");
      case "ImportExpression":
        return add(node.source, "import");
      case "TSExternalModuleReference":
        return add(node.expression, "require");
      case "VariableDeclarator":
        return dottedName(node.id) === "require" && understood.add(node.init);
      case "CallExpression":
        return addCall(node);
      case "NewExpression": {
        const [path, base] = node.arguments;
        const isBeside = dottedName(node.callee) === "URL" && base && dottedName(base) === "import.meta.url";
        return isBeside && textOf(path) && add(path, "url");
      }
    }
  });
  return found;
}

function askedName(specifier: Node): string | undefined {
  if (specifier.type === "ImportDefaultSpecifier") return "default";
  if (specifier.type === "ImportSpecifier") return nameOf(specifier.imported);
  return specifier.type === "ExportSpecifier" ? nameOf(specifier.local) : undefined;
}

/** Every name that a module exports in its source, types too, and the modules of which it exports everything. */
export function exportedNamesOf({ program }: ParsedSource): { names: string[]; stars: string[] } {
  const [names, stars]: string[][] = [[], []];
  for (const node of program.body) {
    if (node.type === "ExportDefaultDeclaration") names.push("default");
    if (node.type === "ExportAllDeclaration" && !node.exported) stars.push(node.source.value);
    if (node.type !== "ExportNamedDeclaration") continue;
    names.push(...node.specifiers.map(({ exported }) => nameOf(exported)!));
    if (node.declaration && "id" in node.declaration) names.push(dottedName(node.declaration.id!));
  }
  return { names, stars };
}
