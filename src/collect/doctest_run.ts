/** Runs one example, as a module beside its file, with that file's exports in scope. */

import { basename, dirname } from "node:path";
import type { File, Node } from "@babel/types";
import { PlainError } from "../base/errors.ts";
import { toJson } from "../base/originals.ts";
import { importModule, installedLoader } from "../load/mod.ts";
import { boundNames, outlineOf } from "../load/outliner.ts";
import { parseSource, walk } from "../load/parse.ts";
import { excerptPath } from "../load/positions.ts";
import { nameOf } from "../load/references.ts";
import { isScript, readSource, syntaxOf } from "../load/source.ts";
import type { Syntax } from "../host/modules_types.ts";
import type { Example } from "./doctest_blocks.ts";
import { REACHED, withChecks } from "./doctest_checks.ts";

/** How often each example has run. A module runs only once, so each attempt needs a name of its own. */
const attempts = new WeakMap<Example, number>();

/** The loader explains a syntax error, when it meets it. */
function tryParse(code: string, syntax: Syntax): File | undefined {
  try {
    return parseSource(code, syntax);
  } catch {
    return undefined;
  }
}

function declaredBy(node: Node | null | undefined): Node[] {
  if (!node) return [];
  if (node.type === "ImportDeclaration") return node.specifiers.map((specifier) => specifier.local);
  if (node.type === "VariableDeclaration") return node.declarations.flatMap(({ id }) => boundNames(id));
  if ("declaration" in node) return declaredBy(node.declaration);
  return "id" in node && node.id ? [node.id] : [];
}

/** The names that an example uses and does not declare at its top level. */
function freeNames({ program }: File): Set<string> {
  const labels = new Set<unknown>();
  const names = new Set<string>();
  walk(program, (node) => {
    if ("computed" in node && !node.computed) labels.add("property" in node ? node.property : node.key);
    if (node.type === "JSXIdentifier" || (node.type === "Identifier" && !labels.has(node))) names.add(node.name);
  });
  for (const id of program.body.flatMap(declaredBy)) names.delete(nameOf(id)!);
  return names;
}

/** The parts of an import clause for what the example uses of the module. It is not run unless that takes running it. */
async function importsFor(path: string, used: Set<string>): Promise<string[]> {
  const source = readSource(path);
  const parsed = tryParse(source, syntaxOf(path));
  const known = parsed?.program.sourceType === "module" &&
    !parsed.program.body.some(({ type }) => type === "ExportAllDeclaration" || type === "TSExportAssignment");
  const names = known
    ? outlineOf(parsed, source).exports.map(({ name }) => name)
    : Object.keys(await importModule(path, dirname(path)));
  const parts = names.filter((name) => used.has(name));
  const main =
    /^(?:export\s+default|(?:export|module\.exports)\s*=)\s*(?:(?:async|abstract|function|class)[\s*]+)*([\w$]+)/m
      .exec(source)?.[1];
  return main && used.has(main) && !parts.includes(main) ? [...parts, `default as ${main}`] : parts;
}

export async function runExample(path: string, example: Example): Promise<void> {
  // The code keeps the lines that it has in its file, and imports are added below it.
  let code = "\n".repeat(example.line) + example.code;
  const parsed = tryParse(code, example.ending);
  const { checked, lines } = parsed ? withChecks(parsed, code, path) : { checked: code, lines: [] };
  if (parsed) {
    const imports = isScript(path) ? await importsFor(path, freeNames(parseSource(checked, example.ending))) : [];
    const from = toJson(`./${basename(path)}`);
    code = `${checked}\n;import { assert as $$assert } from "runner"; export var $$reached;` +
      `function ${REACHED}(line) { ($$reached ??= new Set()).add(line); return $$assert; }` +
      (imports.length > 0 ? `import { ${imports.join(", ")} } from ${from};` : "");
  }
  const attempt = (attempts.get(example) ?? 0) + 1;
  attempts.set(example, attempt);
  const { exports } = await installedLoader().importTest(
    excerptPath(path, `${example.line}-${attempt}`, example.ending),
    code,
  );
  const line = lines.find((each) => !(exports.$$reached as Set<number> | undefined)?.has(each));
  if (line) {
    throw new PlainError("The example ended without reaching this check; await it, or take the arrow out", {
      file: path,
      line,
    });
  }
}
