/** The steps that a file may go through, in order, and when each applies. */

import { relativeId } from "../base/paths.ts";
import { moduleHost } from "../host/modules.ts";
import type { Settings } from "../model/settings.ts";
import type { CompilePlan, JsxPlan } from "./compile.ts";
import { analysis, compiler, instrumenter, libraries } from "./lazy.ts";
import { measuredFiles } from "./measured.ts";
import type { Draft, Step } from "./pipeline.ts";
import type { CompilerOptions } from "./resolve/tsconfig.ts";
import { hasTypeScriptCommonJs, mayHaveDecorators, mayHaveJsx, mayLoseFrames, needsAnalysis } from "./scan.ts";
import { syntaxOf } from "./source.ts";
import { typeExportsStep } from "./type_exports.ts";

type IsMeasured = (path: string) => boolean;

function testStep({ pdb }: Settings, isMeasured?: IsMeasured): Step<{ pdb: boolean; rewrite: boolean }> {
  return {
    plan(file) {
      if (!file.isTest || !(needsAnalysis(file.text) || mayLoseFrames(file.text))) return undefined;
      // A module that is named for its doctests is measured, and coverage must see it as it was written.
      return { pdb, rewrite: !isMeasured?.(file.path) };
    },
    run: (draft, plan) => analysis().analyseTestModule(draft, plan),
  };
}

function coverageStep(settings: Settings, isMeasured: IsMeasured): Step<string> {
  return {
    plan: (file) => isMeasured(file.path) ? relativeId(settings.root, file.path) : undefined,
    run: (draft, id) => instrumenter().instrument(draft, id),
  };
}

function jsxPlan({ jsx, jsxFactory, jsxFragmentFactory, jsxImportSource }: CompilerOptions): JsxPlan {
  if (jsx !== "react" && (jsx?.startsWith("react-jsx") || !jsxFactory)) return { source: jsxImportSource ?? "react" };
  return { factory: jsxFactory ?? "React.createElement", fragment: jsxFragmentFactory ?? "React.Fragment" };
}

export function compilePlan(options: CompilerOptions): CompilePlan {
  const { experimentalDecorators, emitDecoratorMetadata, useDefineForClassFields, target } = options;
  return {
    legacyDecorators: experimentalDecorators === true,
    metadata: emitDecoratorMetadata === true,
    defineFields: useDefineForClassFields ?? !/^es([356]|201\d|202[01])$/i.test(target ?? ""),
    jsx: jsxPlan(options),
  };
}

function hasDecorators({ code, syntax }: Draft): boolean {
  for (const token of libraries().tokenize(code, { jsx: syntax !== "ts" })) if (token.value === "@") return true;
  return false;
}

/**
 * What a host cannot do with code from a hook goes through TypeScript's own compiler, which is exact but slow to load.
 * Bun lacks the older decorators. Deno, once compiled, has neither kind, nor JSX.
 */
const compileStep: Step<CompilePlan & { ifDecorated: boolean }> = {
  plan(file) {
    const syntax = syntaxOf(file.path);
    const typed = syntax.startsWith("ts");
    const bare = moduleHost.stripTypes !== undefined;
    // Bun reads most files itself, and it is faster at that.
    if (
      !bare && !file.isTest && !file.options.experimentalDecorators && file.options.useDefineForClassFields !== false
    ) {
      return undefined;
    }
    const { text } = file;
    const certain = (typed && /\bclass\b/.test(text) && file.options.useDefineForClassFields === false) ||
      (bare && (syntax === "ts" ? hasTypeScriptCommonJs(text) : syntax === "tsx" || mayHaveJsx(text)));
    if (!certain && !(mayHaveDecorators(text) && (bare || file.options.experimentalDecorators))) return undefined;
    return { ifDecorated: !certain, ...compilePlan(file.options) };
  },
  run(draft, plan, file) {
    if (!plan.ifDecorated || hasDecorators(draft)) compiler().compile(draft, plan, file.path);
  },
};

/** Bun takes its JSX options from the working directory alone, unless the file states its own. */
const jsxPragmaStep: Step<JsxPlan> = {
  plan(file) {
    const possible = file.path.endsWith("x") || (syntaxOf(file.path) === "js" && (file.isTest || file.options.jsx));
    return possible && mayHaveJsx(file.text) && !/@jsx(Runtime|ImportSource)?\s/.test(file.text)
      ? jsxPlan(file.options)
      : undefined;
  },
  run(draft, jsx) {
    draft.code += "source" in jsx
      ? `\n/** @jsxRuntime react-jsx @jsxImportSource ${jsx.source} */`
      : `\n/** @jsxRuntime classic @jsx ${jsx.factory} @jsxFrag ${jsx.fragment} */`;
  },
};

const stripStep: Step<true> = {
  plan: (file) => syntaxOf(file.path).startsWith("ts") || undefined,
  run(draft, _, file) {
    draft.code = moduleHost.stripTypes!(draft.code, file.path);
    draft.syntax = "js";
  },
};

/** The steps that work on the source as it was written. */
export function sourceSteps(settings: Settings): Step[] {
  const isMeasured = settings.coverage && measuredFiles(settings);
  return [testStep(settings, isMeasured), ...isMeasured ? [coverageStep(settings, isMeasured)] : []];
}

/** The steps that make of it what the host can run. */
export const HOST_STEPS: readonly Step[] = [
  typeExportsStep,
  compileStep,
  moduleHost.stripTypes ? stripStep : jsxPragmaStep,
];
