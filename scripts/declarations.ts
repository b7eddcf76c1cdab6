/** Makes dist/declarations.txt from src/mod.ts: the types of "runner" as one ambient module that needs no package. */

import { generateDtsBundle } from "dts-bundle-generator";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import ts from "typescript";
import lock from "../package-lock.json" with { type: "json" };
import { writeAtomically } from "../src/base/files.ts";

const top = resolve(import.meta.dirname!, "..");
/** The user's formatter and linter are to leave the file alone. */
const AMBIENT_HEAD = `// The types of the matchers are those of Vitest and Chai, under the MIT licence.
// deno-fmt-ignore-file
// deno-lint-ignore-file
/* eslint-disable */
/// <reference lib="es2020" />
`;

function bundle(filePath: string, inlinedLibraries: string[]): string {
  const output = { noBanner: true, exportReferencedTypes: false };
  const options = { preferredConfigPath: join(top, "scripts/lib/declarations.json") };
  return generateDtsBundle([{ filePath, libraries: { inlinedLibraries }, output }], options)[0];
}

/** The members of Chai's global namespace that `text` needs. Kept global, they would clash with the user's own. */
function chaiFor(text: string): string {
  const path = join(top, "node_modules/@types/chai/index.d.ts");
  const file = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);
  const inside = (statements: readonly ts.Statement[]) =>
    (statements.find(ts.isModuleDeclaration)!.body as ts.ModuleBlock).statements;
  const members = inside(inside(file.statements))
    .filter((node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node));
  const names = new Set([...text.matchAll(/\bChai\.(\w+)/g)].map(([, name]) => name));
  const note = (node: ts.Node): void => {
    if (ts.isTypeReferenceNode(node)) names.add(node.typeName.getText(file));
    if (ts.isExpressionWithTypeArguments(node)) names.add(node.expression.getText(file));
    node.forEachChild(note);
  };
  for (const name of names) members.filter((member) => member.name.text === name).forEach(note);
  const needed = members.filter((member) => names.has(member.name.text))
    .map((member) => `\t${member.getText(file).replace(/^ {4}/gm, "").replaceAll("    ", "\t")}`);
  return needed.length ? `namespace Chai {\n${needed.join("\n")}\n}\n` : "";
}

const packages = Object.keys(lock.packages).filter(Boolean).map((path) => path.split("node_modules/").at(-1)!);
const text = bundle(
  join(top, "src/mod.ts"),
  packages.filter((name) => name !== "typescript" && !name.startsWith("@types/")),
);
const body = (text + chaiFor(text)).replace(/^\/\/.*\n/gm, "").replace(/^(export )?declare /gm, "$1");
const indented = body.trim().replace(/^(?=.)/gm, "\t").replaceAll("\t", "  ");
writeAtomically(join(top, "dist/declarations.txt"), `${AMBIENT_HEAD}\ndeclare module "runner" {\n${indented}\n}\n`);
