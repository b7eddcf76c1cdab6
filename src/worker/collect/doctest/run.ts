/** Runs one example, as a module beside its file, with that file's exports in scope. */

import { basename, dirname } from "node:path";
import type { Node } from "oxc-parser";
import { PlainError } from "../../../base/errors.ts";
import { toJson } from "../../../base/originals.ts";
import { outlineExports } from "../../../modules/analysis/exports.ts";
import { declaredBy, dottedName, walk } from "../../../modules/analysis/syntax.ts";
import { exportsOf, installedLoader } from "../../../modules/loader.ts";
import { type ParsedSource, parseSource, tryParse } from "../../../modules/parse.ts";
import { excerptPath } from "../../../modules/positions.ts";
import { isScript, readSource, syntaxOf } from "../../../modules/source.ts";
import type { Example } from "./blocks.ts";
import { REACHED, withChecks } from "./checks.ts";

/** The names that an example uses and does not declare at its top level. */
function freeNames({ program }: ParsedSource): Set<string> {
  const labels = new Set<unknown>();
  const names = new Set<string>();
  walk(program, (node) => {
    if ("computed" in node && !node.computed) {
      labels.add("key" in node ? node.key : "property" in node && node.property);
    }
    if (node.type === "JSXIdentifier" || (node.type === "Identifier" && !labels.has(node))) names.add(node.name);
  });
  for (const { name } of program.body.flatMap(declaredBy)) names.delete(name);
  return names;
}

/** The parts of an import clause for what the example uses of the module. It is not run unless that takes running it. */
async function importsFor(path: string, used: Set<string>): Promise<string[]> {
  const source = readSource(path);
  const parsed = tryParse(source, syntaxOf(path));
  const known = parsed?.program.sourceType === "module" &&
    !parsed.program.body.some(({ type }) => type === "ExportAllDeclaration" || type === "TSExportAssignment");
  const names = known
    ? outlineExports(parsed).exports.map(({ name }) => name)
    : Object.keys(exportsOf(await installedLoader().import(path, dirname(path))));
  const parts = names.filter((name) => used.has(name));
  const main = parsed?.program.body.map(mainExportOf).find(Boolean);
  return main && used.has(main) && !parts.includes(main) ? [...parts, `default as ${main}`] : parts;
}

/** The name of what a statement exports as the module's default or as its whole. */
function mainExportOf(statement: Node): string | undefined {
  let value: Node | undefined;
  if (statement.type === "ExportDefaultDeclaration") value = statement.declaration;
  else if (statement.type === "TSExportAssignment") value = statement.expression;
  else if (statement.type === "ExpressionStatement" && statement.expression.type === "AssignmentExpression") {
    if (dottedName(statement.expression.left) === "module.exports") value = statement.expression.right;
  }
  return value && dottedName("id" in value && value.id ? value.id : value);
}

export async function runExample(path: string, example: Example): Promise<void> {
  // The code keeps the lines that it has in its file, and imports are added below it.
  let code = "\n".repeat(example.line) + example.code;
  const parsed = tryParse(code, example.ending);
  const { checked, lines } = parsed ? withChecks(parsed, path) : { checked: code, lines: [] };
  if (parsed) {
    const imports = isScript(path) ? await importsFor(path, freeNames(parseSource(checked, example.ending))) : [];
    const from = toJson(`./${basename(path)}`);
    code = `${checked}\n;import { assert as $$assert } from "runner"; export var $$reached;` +
      `function ${REACHED}(line) { ($$reached ??= new Set()).add(line); return $$assert; }` +
      (imports.length > 0 ? `import { ${imports.join(", ")} } from ${from};` : "");
  }
  const exports = await installedLoader().runExcerpt(excerptPath(path, `${example.line}`, example.ending), code);
  const line = lines.find((each) => !(exports.$$reached as Set<number> | undefined)?.has(each));
  if (line) {
    throw new PlainError("The example ended without reaching this check; await it, or take the arrow out", {
      file: path,
      line,
    });
  }
}
