/** Compiles what Oxc cannot, such as standard decorators. TypeScript's compiler is exact, but slow to load and to run. */

import ts from "typescript";
import { parseJson } from "../../base/originals.ts";
import { type Draft, nextDraft } from "./draft.ts";
import type { LanguageOptions } from "./options.ts";

/** Nothing if the code has a syntax error. */
export function compileWithTypeScript(draft: Draft, options: LanguageOptions): Draft | undefined {
  const { jsx } = options;
  const { outputText, sourceMapText, diagnostics = [] } = ts.transpileModule(draft.code, {
    fileName: `module.${draft.syntax === "js" ? "jsx" : draft.syntax}`,
    reportDiagnostics: true,
    compilerOptions: {
      // The newest target for which decorators are compiled away.
      target: ts.ScriptTarget.ES2024,
      module: ts.ModuleKind.Preserve,
      sourceMap: true,
      experimentalDecorators: options.legacyDecorators,
      emitDecoratorMetadata: options.decoratorMetadata,
      strictNullChecks: options.strictNullChecks,
      useDefineForClassFields: options.definesFields,
      verbatimModuleSyntax: options.keepsUnusedImports,
      ..."source" in jsx
        ? { jsx: ts.JsxEmit.ReactJSX, jsxImportSource: jsx.source }
        : { jsx: ts.JsxEmit.React, jsxFactory: jsx.factory, jsxFragmentFactory: jsx.fragment },
    },
  });
  // The compiler writes something for any input. What it makes of a syntax error must not run.
  if (diagnostics.some((each) => each.file)) return undefined;
  return nextDraft({ ...draft, syntax: "js" }, outputText, { mappings: parseJson(sourceMapText!).mappings });
}
