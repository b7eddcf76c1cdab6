/**
 * Turns a module's JavaScript into a function that can be run again for each registry. CommonJS stays as it is. An ES
 * module becomes a generator: it declares its exports and pauses, so that the registry can bind its imports.
 */

import { parseJson, toJson } from "../../base/originals.ts";
import { oxc } from "../oxc.ts";
import { type Draft, nextDraft, SCOPE, type StepMap } from "./draft.ts";
import { compileText, functionText, isAccepted, opening, UNNAMED_DEFAULT } from "./function_text.ts";
import type { CompileOptions } from "./options.ts";
import { IMPORT_MARKER, type ImportDetails } from "./prepare.ts";

export interface StaticImport extends Pick<ImportDetails, "type" | "isDeferred"> {
  specifier: string;
  /** Absent if it takes the module as a whole. */
  names?: string[];
  /** Whether it is an `export *`. */
  isStar?: true;
  /** The exports of the importer that only pass on one of these names. */
  passedOn?: [name: string, exportedAs: string][];
}

export interface ModuleFunction {
  text: string;
  kind: "commonjs" | "module" | "async module";
  imports: StaticImport[];
  hasExports: boolean;
  hasUnnamedDefault?: boolean;
  /** Whether it names the types of decorated members at run time, and so may import what is only a type. */
  hasTypeMetadata?: boolean;
  maps: StepMap[];
}

/** Put in front of the code, so that the declarations which Oxc adds above it can be told from it. */
const BODY_MARKER = "__runner_body__;";
const EXPORT = /^.*Object\.defineProperty\(__vite_ssr_exports__, (".*"), \{\n.*\n.*\n.*\n\t\treturn (.*);$/gm;
const IMPORT =
  /const __vite_ssr_import_\d+__ = await __vite_ssr_import__\((".*?")(?:, \{ importedNames: (\[[^]*?\]) \})?\);$/gm;
const STAR = /__vite_ssr_exportAll__\(__vite_ssr_import_(\d+)__\);$/gm;
const IMPORTED_NAME = /^__vite_ssr_import_(\d+)__\.([^.]+)$/;

/** Names in Oxc's output, with the parts of the scope that they stand for. */
const CONSTANTS = { __vite_ssr_dynamic_import__: "import", __vite_ssr_import_meta__: "meta", babelHelpers: "helpers" };

/** Nothing if Oxc or the engine cannot read the code, which may still hold JSX or decorators. */
export function toFunction(
  given: Draft,
  details: ImportDetails[],
  options: CompileOptions,
  filename: string,
): ModuleFunction | undefined {
  const { isStrict } = options;
  const isTest = options.test !== undefined;
  const rewritten = /\b(import|export)\b/.test(given.code) ? rewriteModuleSyntax(given) : { draft: given, header: "" };
  if (!rewritten) return undefined;
  const { draft, header } = rewritten;
  const constants = Object.entries(CONSTANTS)
    .filter(([name]) =>
      draft.code.includes(name) && (name !== "babelHelpers" || draft.code.includes(`${name}.decorate`))
    )
    .map(([name, part]) => `const ${name}=${SCOPE}.${part};`);
  const head = opening(constants.join(""));

  const ifAccepted = (made: ModuleFunction) => isAccepted(made.text, filename, isTest) ? made : undefined;
  const commonJsHead = isStrict ? `${head}"use strict";` : head;
  const asCommonJs = header === "" ? ifAccepted(commonJsFunction(draft, commonJsHead)) : undefined;
  if (asCommonJs && !isStrict) return asCommonJs;
  // A script takes `await (x)` for a call, so being accepted as CommonJS does not rule out a top-level `await`.
  const isAsync = awaitsAtTop(draft.code);
  if (asCommonJs && !isAsync) return asCommonJs;
  return ifAccepted(
    generatorFunction(draft, head, readHeader(header, details), { isAsync, isTest }),
  );
}

/** Lets Oxc point each use of an import at the imported module's exports, which takes an analysis of the scopes. */
function rewriteModuleSyntax(given: Draft): { draft: Draft; header: string } | undefined {
  const marked = nextDraft(given, BODY_MARKER + given.code, { prefixLength: BODY_MARKER.length });
  for (const name of ["module.js", "module.cjs"]) {
    const { code, map, errors } = oxc("transform").moduleRunnerTransformSync(name, marked.code, { sourcemap: true });
    if (errors.length > 0) continue;
    const end = code.indexOf(BODY_MARKER);
    const header = code.slice(0, end);
    const body = code.slice(end + BODY_MARKER.length);
    if (header === "" && !body.includes("__vite_ssr_") && !/\bexport\s*\{/.test(given.code)) {
      return { draft: given, header };
    }
    // The header is written anew, on one line, and blank lines keep the body where the map has it.
    return { draft: nextDraft(marked, header.replace(/[^\n]+/g, "") + body, { mappings: map!.mappings }), header };
  }
}

interface Header {
  /** Each name is quoted, and has the expression that gives its value. */
  exports: [name: string, value: string][];
  imports: (StaticImport & ImportDetails)[];
}

/** Oxc writes a few escapes that JSON lacks, such as the `\0` that starts the name of a virtual module. */
function stringOf(literal: string): string {
  return literal.includes("\\") ? compileText(literal, "") as string : literal.slice(1, -1);
}

function readHeader(text: string, details: ImportDetails[]): Header {
  const exports: Header["exports"] = [...text.matchAll(EXPORT)].map(([, name, value]) => [name, value]);
  const imports: Header["imports"] = [...text.matchAll(IMPORT)].map(([, specifier, names], index) => (
    { specifier: stringOf(specifier), names: names && parseJson(names), ...details[index] }
  ));
  for (const [, index] of text.matchAll(STAR)) imports[Number(index)].isStar = true;
  for (const [exportedAs, value] of exports) {
    const [, index, name] = IMPORTED_NAME.exec(value) ?? [];
    if (name) (imports[Number(index)].passedOn ??= []).push([name, parseJson(exportedAs)]);
  }
  return { exports, imports };
}

/** A static block is the one place that refuses exactly the `await` that is outside any async function. */
function awaitsAtTop(code: string): boolean {
  return /\bawait\b/.test(code) && !isAccepted(`(function(){class A{static{${code}\n}}})`);
}

function commonJsFunction({ code, maps }: Draft, head: string): ModuleFunction {
  const text = functionText(head, code);
  return { text, kind: "commonjs", imports: [], hasExports: false, maps: [...maps, { prefixLength: head.length }] };
}

function generatorFunction(
  draft: Draft,
  outer: string,
  header: Header,
  { isAsync, isTest }: { isAsync: boolean; isTest: boolean },
): ModuleFunction {
  const keyword = isAsync ? "async function*" : "function*";
  const head = `${outer}return ${keyword}(){"use strict";${declarations(header, isTest)}yield;`;
  const markers = new RegExp(`${IMPORT_MARKER}(?=\\(\\d+\\))`, "g");
  const text = functionText(head, `${draft.code.replace(markers, "yield".padEnd(IMPORT_MARKER.length))}\n}()`);
  return {
    text,
    kind: isAsync ? "async module" : "module",
    imports: header.imports.map(({ locals: _, ...rest }) => rest),
    hasExports: header.exports.length > 0 || header.imports.some(({ isStar }) => isStar),
    hasTypeMetadata: draft.code.includes("babelHelpers.decorateMetadata"),
    hasUnnamedDefault: header.exports.some(([, value]) => value === UNNAMED_DEFAULT),
    maps: [...draft.maps, { prefixLength: head.length }],
  };
}

/**
 * An expression for the object of exports. A getter for each is the quickest to call again and again. The many exports
 * of a test module are read once, so there one function for them all is cheaper, as the engine has less to compile.
 */
function exportsObject(exports: Header["exports"], isTest: boolean): string {
  const guarded = (code: string) => `try{${code}}catch(${SCOPE}error){return ${SCOPE}.uninitialized(${SCOPE}error)}`;
  if (!isTest) return `{${exports.map(([name, value]) => `get ${name}(){${guarded(`return ${value}`)}}`)}}`;
  const cases = exports.map(([name, value]) => `case ${name}:return ${value};`).join("");
  const read = `${SCOPE}name=>{${guarded(`switch(${SCOPE}name){${cases}}`)}}`;
  return `${SCOPE}.gettersFor([${exports.map(([name]) => name)}],${read})`;
}

/** Hands the scope the exports, and a function for each import that binds it. */
function declarations({ exports, imports }: Header, isTest: boolean): string {
  const variables: string[] = [];
  const binders = imports.map(({ locals = [] }, index) => {
    const namespace = `__vite_ssr_import_${index}__`;
    variables.push(namespace, ...locals.map(([local]) => local));
    const copies = locals.map(([local, name]) =>
      `try{${local}=${namespace}${name === "*" ? "" : `[${toJson(name)}]`}}catch{}`
    );
    return `${SCOPE}value=>{${namespace}=${SCOPE}value;${copies.join("")}}`;
  });
  const declared = variables.length > 0 ? `var ${variables};` : "";
  return `${declared}${SCOPE}.declare(${exportsObject(exports, isTest)},[${binders}]);`;
}
