/** Everything that needs a parse of a module: its outline, its rewritten asserts, the modules that it names. */

import MagicString from "magic-string";
import type { Syntax } from "../host/modules_types.ts";
import { rewriteAsserts } from "./asserts/mod.ts";
import { outlineOf } from "./outliner.ts";
import { parseSource } from "./parse.ts";
import type { Draft } from "./pipeline.ts";
import { type Reference, referencesOf } from "./references.ts";

/** Leaves the draft as it is if it cannot be parsed, and its code if it cannot be rewritten: the host has the last word. */
export function analyseTestModule(draft: Draft, options: { pdb: boolean; rewrite: boolean }): void {
  try {
    const file = parseSource(draft.code, draft.syntax);
    draft.outline = outlineOf(file, draft.code);
    if (!options.rewrite) return;
    const edits = new MagicString(draft.code);
    rewriteAsserts(file.program, draft.code, edits, options);
    const code = edits.toString();
    if (code === draft.code) return;
    draft.maps.push({ mappings: edits.generateMap().mappings, keepsLines: true });
    draft.code = code;
  } catch {
    // See above.
  }
}

/** Nothing if the source cannot be parsed. */
export function findReferences(source: string, syntax: Syntax): Reference[] | undefined {
  try {
    return referencesOf(parseSource(source, syntax).program, source);
  } catch {
    return undefined;
  }
}
