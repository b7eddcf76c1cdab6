/** The text around a module's code that makes it a function, and the compiling of that text by the engine. */

import { runDroppableScript, runScript } from "../../host/scripts.ts";
import { SCOPE } from "./draft.ts";

/** The name that Oxc gives to a default export that has none. */
export const UNNAMED_DEFAULT = "__vite_ssr_export_default__";

const CLOSING = "\n}})";

/** What comes before the code. `constants` are declarations that the code may use. */
export function opening(constants = ""): string {
  return `(function(${SCOPE}){${constants}return function(exports,require,module,__filename,__dirname){`;
}

/** The engine would apply a map that the file brought along, and so disagree with the lines that are shown. */
export function functionText(head: string, body: string): string {
  return head + body.replace(/^#!/, "//").replace(/\n\/\/# sourceMappingURL=\S*\s*$/, "") + CLOSING;
}

/** A module that is not in the cache is compiled to see whether the engine accepts it, and right after that to run. */
let accepted: { text: string; filename: string; value: unknown } | undefined;

/** Throws `SyntaxError` if the engine refuses the text. */
export function compileText(text: string, filename: string, isTest = false): unknown {
  if (accepted?.filename === filename && accepted.text === text) return accepted.value;
  return (isTest ? runDroppableScript : runScript)(text, filename);
}

export function isAccepted(text: string, filename = "", isTest = false): boolean {
  try {
    accepted = { text, filename, value: compileText(text, filename, isTest) };
    return true;
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}
