/** Turns decorators, JSX and the rest of TypeScript into JavaScript, with TypeScript's compiler. */

import ts from "typescript";
import { parseJson } from "../base/originals.ts";
import { type Draft, SourceFault } from "./pipeline.ts";

export type JsxPlan = { source: string } | { factory: string; fragment: string };

export interface CompilePlan {
  legacyDecorators: boolean;
  metadata: boolean;
  defineFields: boolean;
  jsx: JsxPlan;
}

function jsxOptions(jsx: JsxPlan): ts.CompilerOptions {
  return "source" in jsx
    ? { jsx: ts.JsxEmit.ReactJSX, jsxImportSource: jsx.source }
    : { jsx: ts.JsxEmit.React, jsxFactory: jsx.factory, jsxFragmentFactory: jsx.fragment };
}

/** With `asCommonJs`, imports and exports are compiled too, between these transformers. */
export function compile(draft: Draft, plan: CompilePlan, path: string, asCommonJs?: ts.CustomTransformers): void {
  const { outputText, sourceMapText, diagnostics = [] } = ts.transpileModule(draft.code, {
    fileName: `module.${draft.syntax === "js" ? "jsx" : draft.syntax}`,
    reportDiagnostics: true,
    transformers: asCommonJs,
    compilerOptions: {
      // The newest target for which decorators are compiled away.
      target: ts.ScriptTarget.ES2024,
      module: asCommonJs ? ts.ModuleKind.CommonJS : ts.ModuleKind.Preserve,
      esModuleInterop: true,
      sourceMap: true,
      experimentalDecorators: plan.legacyDecorators,
      emitDecoratorMetadata: plan.legacyDecorators && plan.metadata,
      useDefineForClassFields: plan.defineFields,
      ...jsxOptions(plan.jsx),
    },
  });
  // The compiler writes something for any input. What it makes of a syntax error must not run.
  const fault = diagnostics.find((each) => each.file);
  if (fault) {
    const message = ts.flattenDiagnosticMessageText(fault.messageText, " ");
    const line = fault.file!.getLineAndCharacterOfPosition(fault.start ?? 0).line + 1;
    throw new SourceFault(message, path, line);
  }
  draft.code = outputText.replace(/\/\/# sourceMappingURL=\S*\s*$/, "");
  draft.syntax = "js";
  draft.maps.push({ mappings: parseJson(sourceMapText!).mappings });
}
