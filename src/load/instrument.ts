/** Adds istanbul's counters to a module, before its types are removed, so that they count the source as written. */

import type { FileCoverageData } from "istanbul-lib-coverage";
import { createInstrumenter, type InstrumenterOptions } from "istanbul-lib-instrument";
import { COUNTERS } from "./counters.ts";
import { grammarsOf } from "./parse.ts";
import type { Draft } from "./pipeline.ts";

/**
 * Returns the places that are counted, with all counts at zero. If the code cannot be parsed, the draft stays as it is
 * and the host has the last word.
 */
export function instrument(draft: Draft, id: string): FileCoverageData | "ignored" | "broken" {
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
      let counting;
      try {
        counting = instrumenter.instrumentSync(code, id);
      } catch {
        continue;
      }
      if (counting === code) return "ignored";
      // The counters' function now comes first, and JSX pragmas count only at the very top.
      const pragmas = /^(?:\s*\/\*[^]*?\*\/|\s*\/\/.*)*/.exec(code)![0].match(/@jsx\w*[ \t]+[^\s*]+/g) ?? [];
      draft.code = pragmas.map((pragma) => `/** ${pragma} */ `).join("") + counting;
      draft.maps.push({ mappings: instrumenter.lastSourceMap().mappings });
      return instrumenter.lastFileCoverage();
    }
  }
  return "broken";
}
