/** Takes a module's source through the steps that make it a function. Loaded only when the cache lacks a module. */

import MagicString from "magic-string";
import type { Transformed } from "../../model/tools.ts";
import { outlineCalls } from "../analysis/calls.ts";
import { outlineExports } from "../analysis/exports.ts";
import type { Outline } from "../analysis/outline.ts";
import { referencesOf } from "../analysis/references.ts";
import { type ParsedSource, parseSource, tryParse } from "../parse.ts";
import { isInPackage, syntaxOf } from "../source.ts";
import { withHelperAssertsRewritten } from "./asserts/helpers.ts";
import { rewriteAsserts } from "./asserts/mod.ts";
import { type Draft, withEdits } from "./draft.ts";
import type { CompileOptions } from "./options.ts";
import { prepare } from "./prepare.ts";
import { type ModuleFunction, toFunction } from "./to_function.ts";
import { compileWithOxc } from "./with_oxc.ts";

export interface CompiledModule extends ModuleFunction {
  /** Only for a test module. */
  outline?: Outline;
  /** Whether it has a call such as `vi.mock` or `mock.module`. */
  mocksModules?: boolean;
  usesDenoTest?: boolean;
}

const instrumenter = (): typeof import("./instrument.ts") => require("./instrument.ts");
const scopes = (): typeof import("./scopes.ts") => require("./scopes.ts");
const typeScript = (): typeof import("./with_typescript.ts") => require("./with_typescript.ts");

/**
 * `made` is what the project's tools made of the source, and `filename` the name under which the result is about to be
 * compiled. Throws `SyntaxError`, and a `ParseError` where it can tell the place.
 */
export function compileModule(
  path: string,
  source: string,
  options: CompileOptions,
  made?: Transformed,
  filename = "",
): CompiledModule {
  const syntax = made ? made.syntax : syntaxOf(path);
  const code = (made?.code ?? source).replace(/^#!/, "//");
  let draft: Draft = { code, syntax, maps: made?.maps.map((mappings) => ({ mappings })) ?? [] };
  // The source itself may have syntax that only the project's tools know.
  const parsed = options.test && ((made && tryParse(source, syntaxOf(path))) || parseSource(code, syntax));
  if (!parsed && !isInPackage(path)) draft = withHelperAssertsRewritten(draft);
  // A module that is named for its doctests is measured, and coverage must see it as it was written.
  if (options.coverageId) draft = instrumenter().instrument(draft, options.coverageId).draft;
  else if (parsed && !made) draft = withAssertsRewritten(draft, parsed, options.test!);
  if (options.test?.keepsScopes) draft = scopes().withScopes(draft, path, options.test);

  for (const javaScript of attempts(draft, options)) {
    if (!javaScript) continue;
    const { draft, imports, ...facts } = prepare(javaScript, { host: options.host, isPackage: isInPackage(path) });
    const compiled = toFunction(draft, imports, options, filename);
    if (compiled) return { ...compiled, ...facts, outline: parsed && outlineOf(parsed) };
  }
  parseSource(code, syntax, true);
  throw new SyntaxError("The engine does not accept this module's code");
}

export function outlineOf(source: ParsedSource): Outline {
  return { ...outlineExports(source), ...outlineCalls(source), references: referencesOf(source) };
}

function withAssertsRewritten(draft: Draft, { program }: ParsedSource, options: { pdb: boolean }): Draft {
  const edits = new MagicString(draft.code);
  rewriteAsserts(program, draft.code, edits, options);
  return withEdits(draft, edits);
}

/** The ways to make plain JavaScript of the code, cheapest first. The first whose result can be compiled counts. */
function* attempts(draft: Draft, options: CompileOptions): Generator<Draft | undefined> {
  if (draft.syntax === "js") yield draft;
  yield compileWithOxc(draft, options);
  if (tryParse(draft.code, draft.syntax)) yield typeScript().compileWithTypeScript(draft, options);
}
