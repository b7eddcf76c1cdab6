/** Turns TypeScript, JSX and the older decorators into JavaScript, with Oxc. */

import type { TransformOptions } from "oxc-transform";
import { dottedName, walk } from "../analysis/syntax.ts";
import { oxc } from "../oxc.ts";
import { parseSource } from "../parse.ts";
import { type Draft, nextDraft } from "./draft.ts";
import type { LanguageOptions } from "./options.ts";

/** The helpers of Oxc's output that a module's scope has. */
const KNOWN_HELPERS = ["decorate", "decorateMetadata", "decorateParam"];

/** Nothing if Oxc cannot do it. It leaves standard decorators in place, which the engine then refuses. */
export function compileWithOxc(draft: Draft, options: LanguageOptions): Draft | undefined {
  const { transformSync } = oxc("transform");
  const settings = transformOptions(draft, options);
  // Only CommonJS may have a `return` at its top level.
  for (const sourceType of ["unambiguous", "commonjs"] as const) {
    const { code, map, errors, helpersUsed } = transformSync("module", draft.code, { ...settings, sourceType });
    if (errors.some(({ severity }) => severity === "Error")) continue;
    if (Object.keys(helpersUsed).some((name) => !KNOWN_HELPERS.includes(name))) return undefined;
    return mergesNamespaces(draft)
      ? undefined
      : nextDraft({ ...draft, syntax: "js" }, code, { mappings: map!.mappings });
  }
}

function transformOptions({ syntax }: Draft, options: LanguageOptions): TransformOptions {
  const { jsx, legacyDecorators, decoratorMetadata, strictNullChecks } = options;
  const assignsFields = syntax.startsWith("ts") && !options.definesFields;
  return {
    lang: syntax === "js" ? "jsx" : syntax,
    sourcemap: true,
    helpers: { mode: "External" } as TransformOptions["helpers"],
    assumptions: { setPublicClassFields: assignsFields },
    typescript: {
      removeClassFieldsWithoutInitializer: assignsFields,
      onlyRemoveTypeImports: options.keepsUnusedImports,
    },
    decorator: { legacy: legacyDecorators, emitDecoratorMetadata: decoratorMetadata, strictNullChecks },
    jsx: "source" in jsx
      ? { runtime: "automatic", importSource: jsx.source, throwIfNamespace: false, pure: false }
      : { runtime: "classic", pragma: jsx.factory, pragmaFrag: jsx.fragment, throwIfNamespace: false, pure: false },
  };
}

/** Oxc does not let one declaration of a namespace see what another exports. */
function mergesNamespaces({ code, syntax }: Draft): boolean {
  if (!syntax.startsWith("ts") || !/\bnamespace\s[^]*\bnamespace\s/.test(code)) return false;
  const names: string[] = [];
  walk(parseSource(code, syntax).program, (node) => {
    if (node.type === "TSModuleDeclaration" && !node.declare) names.push(dottedName(node.id));
  });
  return new Set(names).size < names.length;
}
