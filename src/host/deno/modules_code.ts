/** Writes the JavaScript that Deno is given: facades for values, and what an ES module needs around it. */

import { Buffer } from "node:buffer";
import { stripTypeScriptTypes } from "node:module";
import { pathToFileURL } from "node:url";
import { parseJson, toJson } from "../../base/originals.ts";

/** Generated code reaches the runner through this global. */
export const BRIDGE_KEY = "runner.modules";
const BRIDGE = `globalThis[Symbol.for("${BRIDGE_KEY}")]`;

/**
 * Deno shows no load hook a file that it takes for CommonJS, and refuses JSON that is imported without its type. Such
 * files go by a name with this ending. So does all TypeScript, whose source map hides the name: `deno run` then finds
 * no file to parse a second time for its own module graph.
 */
export const ALIAS = ".runner.mjs";

export function withoutAlias(path: string): string {
  return path.endsWith(ALIAS) ? path.slice(0, -ALIAS.length) : path;
}

/** Removing an import of types leaves an empty export, which CommonJS cannot hold. */
export function asCommonJs(code: string): string {
  return code.replace(/^export \{ ?\};$/m, "");
}

export function stripTypes(code: string, path: string): string {
  const stripped = stripTypeScriptTypes(code, { mode: "transform", sourceMap: true });
  const start = stripped.lastIndexOf(",") + 1;
  const { mappings, names } = parseJson(Buffer.from(stripped.slice(start), "base64").toString());
  const map = toJson({ version: 3, sources: [pathToFileURL(path).href], names, mappings });
  return stripped.slice(0, start) + Buffer.from(map).toString("base64");
}

/** A module that exports the properties of the value which `take(ticket)` gives. */
export function facade(ticket: number, names: string[]): string {
  const bindings = names.map((name, i) => `const v${i} = value[${toJson(name)}]; export { v${i} as ${toJson(name)} };`);
  return [`const value = ${BRIDGE}.take(${ticket});`, ...bindings].join("\n");
}

function usesUndeclared(code: string, name: string): boolean {
  const declared = `\\b(?:const|let|var|function|class|import|as)\\s+${name}\\b|` +
    `\\b(?:const|let|var|import)\\s*\\{[^}]*\\b${name}\\b|,\\s*${name}\\s*=[^=]`;
  return code.includes(name) && new RegExp(`(?<![\\w$]|[^.]\\.)${name}(?:[(.]\\S|(?<=name)\\b)`).test(code) &&
    !new RegExp(declared).test(code);
}

/**
 * Gives an ES module its true `import.meta`, and `require`, `__dirname` and `__filename` as Bun and the other runners
 * do. No line moves.
 */
export function withScope(code: string, path: string): string {
  const names = ["require", "__dirname", "__filename"].filter((name) => usesUndeclared(code, name));
  if (names.length === 0 && !code.includes("import.meta")) return code;
  return `const { ${names.join(", ")} } = ${BRIDGE}.scope(import.meta, ${toJson(path)});${code.replace(/^#!/, "//")}`;
}
