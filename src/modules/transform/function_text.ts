/** The text around a module's code that makes it a function, and the compiling of that text by the engine. */

import { constants, runInThisContext } from "node:vm";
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
export function compileText(text: string, filename: string): unknown {
  if (accepted?.filename === filename && accepted.text === text) return accepted.value;
  // Only an `import()` that is made from a string, as by `new Function`, gets here.
  return runInThisContext(text, { filename, importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER });
}

export function isAccepted(text: string, filename = ""): boolean {
  try {
    accepted = { text, filename, value: compileText(text, filename) };
    return true;
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}
