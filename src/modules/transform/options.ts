/** Everything beside a module's path and text that its compiled code depends on. It is part of the cache's key. */

import type { CompilerOptions } from "../resolve/tsconfig.ts";

export interface LanguageOptions {
  legacyDecorators: boolean;
  decoratorMetadata: boolean;
  strictNullChecks: boolean;
  /** Whether class fields follow the standard, or are assignments in the constructor. */
  definesFields: boolean;
  keepsUnusedImports: boolean;
  jsx: { source: string } | { factory: string; fragment: string };
}

export interface CompileOptions extends LanguageOptions {
  host: string;
  /** Whether it runs in strict mode even if it has no `import` or `export`. */
  isStrict: boolean;
  /** Set for test modules, conftest files and doctests, which are outlined and have their asserts rewritten. */
  test?: { pdb: boolean; keepsScopes: boolean };
  /** Its name in the coverage counters, if it is measured. */
  coverageId?: string;
}

export function languageOptions(options: CompilerOptions): LanguageOptions {
  const hasOldTarget = /^es([356]|201\d|202[01])$/i.test(options.target ?? "");
  return {
    legacyDecorators: options.experimentalDecorators === true,
    decoratorMetadata: options.experimentalDecorators === true && options.emitDecoratorMetadata === true,
    strictNullChecks: options.strictNullChecks ?? options.strict ?? false,
    definesFields: options.useDefineForClassFields ?? !hasOldTarget,
    keepsUnusedImports: options.verbatimModuleSyntax === true,
    jsx: jsxOptions(options),
  };
}

function jsxOptions({ jsx, jsxFactory, jsxFragmentFactory, jsxImportSource }: CompilerOptions): LanguageOptions["jsx"] {
  const isClassic = jsx === "react" || (jsxFactory !== undefined && !jsx?.startsWith("react-jsx"));
  if (!isClassic) return { source: jsxImportSource ?? "react" };
  return { factory: jsxFactory ?? "React.createElement", fragment: jsxFragmentFactory ?? "React.Fragment" };
}
