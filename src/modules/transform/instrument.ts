/** Adds istanbul's counters to a module, before its types are removed, so that they count the source as written. */

import type { FileCoverageData } from "istanbul-lib-coverage";
import { createInstrumenter, type InstrumenterOptions } from "istanbul-lib-instrument";
import { unlessThrows } from "../../base/errors.ts";
import { COUNTERS } from "../measured.ts";
import type { Syntax } from "../source.ts";
import { type Draft, nextDraft } from "./draft.ts";

/** The grammars to try. Istanbul parses with Babel, which has one for each kind of decorator. */
function grammarsOf(syntax: Syntax): string[][] {
  const language = syntax === "ts" ? ["typescript"] : syntax === "tsx" ? ["typescript", "jsx"] : ["jsx"];
  const common = [...language, "decoratorAutoAccessors", "deprecatedImportAssert"];
  return [[...common, "decorators"], [...common, "decorators-legacy"]];
}

/** `places` are those that are counted, with all counts at zero. Code that cannot be parsed stays as it is. */
export function instrument(
  draft: Draft,
  id: string,
): { draft: Draft; places: FileCoverageData | "ignored" | "broken" } {
  // A map that the file brought along would no longer fit.
  const code = draft.code.replace(/^\/\/# sourceMappingURL=.*$/gm, "");
  for (const esModules of [true, false]) {
    for (const parserPlugins of grammarsOf(draft.syntax)) {
      const instrumenter = createInstrumenter({
        coverageVariable: COUNTERS,
        coverageGlobalScope: "globalThis",
        coverageGlobalScopeFunc: false,
        esModules,
        autoWrap: true,
        compact: false,
        preserveComments: true,
        produceSourceMap: true,
        parserPlugins,
      } as Partial<InstrumenterOptions>);
      const counting = unlessThrows(() => instrumenter.instrumentSync(code, id));
      if (counting === undefined) continue;
      if (counting === code) return { draft, places: "ignored" };
      // The counters' function now comes first, and JSX pragmas count only at the very top.
      const pragmas = /^(?:\s*\/\*[^]*?\*\/|\s*\/\/.*)*/.exec(code)![0].match(/@jsx\w*[ \t]+[^\s*]+/g) ?? [];
      const counted = pragmas.map((pragma) => `/** ${pragma} */ `).join("") + counting;
      const { mappings } = instrumenter.lastSourceMap();
      return { draft: nextDraft(draft, counted, { mappings }), places: instrumenter.lastFileCoverage() };
    }
  }
  return { draft, places: "broken" };
}
