/** The ways in which a module can depend on files that it does not import, found in its parsed source. */

import { unlessThrows } from "../../base/errors.ts";
import { referencesOf } from "../../modules/analysis/references.ts";
import { dottedName, nameOf, propertyName, textOf, walk } from "../../modules/analysis/syntax.ts";
import { Cache } from "../../modules/cache.ts";
import { type ParsedSource, parseSource } from "../../modules/parse.ts";
import { isScript, readSource, syntaxOf } from "../../modules/source.ts";

export interface FileAccess {
  /** It may start a process or a thread, which can load any file. */
  spawns: boolean;
  reads: boolean;
  /** It may declare a suite, whose cases lie in data files. */
  hasSuite: boolean;
}

const SPAWNING_MODULES =
  /^(child_process|worker_threads|cluster|bun|execa|zx|tinyexec|(cross|nano)-spawn|shelljs|node-pty|@david\/dax)([@/]|$)/;
const READING_MODULES =
  /^(fs|fs-extra|graceful-fs|glob|fast-glob|globby|tinyglobby|@std\/fs)([@/]|$)|^https:\/\/deno\.land\/std[^/]*\/fs\//;
const SPAWNING_GLOBALS = /^((Bun|Deno)\.(spawn|Command$|run$|\$$)|Worker$)/;
const READING_GLOBALS = /^(Bun\.(file|Glob)$|Deno\.(read|open|l?stat|copyFile))/;

/** `path` is absolute. A file that cannot be parsed has none, as its imports count as uncertain already. */
export function fileAccessOf(root: string, path: string): FileAccess {
  function read(): FileAccess {
    const source = readSource(path);
    return new Cache(root).get(`file access ${path}`, source, () => accessIn(parseSource(source, syntaxOf(path))));
  }
  return (isScript(path) ? unlessThrows(read) : undefined) ?? { spawns: false, reads: false, hasSuite: false };
}

function accessIn(source: ParsedSource): FileAccess {
  const specifiers = referencesOf(source).flatMap(({ specifier }) => specifier ?? []);
  /** Such as `Worker` and `Deno.open`. */
  const names = new Set<string>();
  walk(source.program, (node) => {
    if (node.type === "Identifier" || node.type === "MemberExpression") names.add(withoutGlobal(dottedName(node)));
    else if (node.type === "CallExpression" && propertyName(node.callee) === "getBuiltinModule") {
      specifiers.push(textOf(node.arguments[0]) ?? "");
    } else if (node.type === "VariableDeclarator" && node.id.type === "ObjectPattern" && node.init) {
      const owner = dottedName(node.init);
      for (const part of node.id.properties) {
        if (part.type === "Property") names.add(withoutGlobal(`${owner}.${nameOf(part.key)}`));
      }
    }
  });
  const imports = (modules: RegExp) => specifiers.some((each) => modules.test(each.replace(/^(node|npm|jsr):/, "")));
  const uses = (globals: RegExp) => [...names].some((name) => globals.test(name));
  return {
    spawns: imports(SPAWNING_MODULES) || uses(SPAWNING_GLOBALS),
    reads: imports(READING_MODULES) || uses(READING_GLOBALS),
    hasSuite: names.has("DataSuite"),
  };
}

function withoutGlobal(name: string): string {
  return name.replace(/^(globalThis|global|self|window)\./, "");
}
