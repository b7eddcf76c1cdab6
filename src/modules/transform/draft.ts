/** A module's code on its way through the steps of compiling, with the maps that lead back to its source. */

import type MagicString from "magic-string";
import type { Syntax } from "../source.ts";

/** Leads from the code after a step back to the code before it. */
export type StepMap =
  /** As in a source map. With `keepsLines`, text only moved along its lines, and there is a segment only at each cut. */
  | { mappings: string; keepsLines?: true }
  /** So many characters were put in front of the first line. */
  | { prefixLength: number };

export interface Draft {
  code: string;
  syntax: Syntax;
  /** In the order of the steps. */
  maps: StepMap[];
}

/** The name by which compiled code reaches the `ModuleScope` that the registry gives it. */
export const SCOPE = "__runner__";

export function nextDraft(draft: Draft, code: string, map: StepMap): Draft {
  return { ...draft, code, maps: [...draft.maps, map] };
}

export function withEdits(draft: Draft, edits: MagicString, { movesLines = false } = {}): Draft {
  if (!edits.hasChanged()) return draft;
  const { mappings } = edits.generateMap({ hires: movesLines && "boundary" });
  return nextDraft(draft, edits.toString(), movesLines ? { mappings } : { mappings, keepsLines: true });
}
