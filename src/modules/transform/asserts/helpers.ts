/** Lets the `assert` of "runner" show its values in a module that holds no tests. */

import MagicString from "magic-string";
import { tryParse } from "../../parse.ts";
import { type Draft, withEdits } from "../draft.ts";
import { rewriteAsserts } from "./mod.ts";

/** Nothing but those calls is touched, since the module may be the code under test. */
export function withHelperAssertsRewritten(draft: Draft): Draft {
  // This only saves the parse, which would find nothing without the words.
  const mayAssert = /["'`]runner["'`]/.test(draft.code) && draft.code.includes("assert");
  const parsed = mayAssert && tryParse(draft.code, draft.syntax);
  if (!parsed) return draft;
  const edits = new MagicString(draft.code);
  rewriteAsserts(parsed.program, draft.code, edits, { pdb: false, isHelper: true });
  return withEdits(draft, edits);
}
