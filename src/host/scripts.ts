/** Has the engine compile and run a text as a script of the given name. */

import { dirname, join } from "node:path";
import { constants, runInThisContext } from "node:vm";
import { getOrAdd } from "../base/maps.ts";
import { hostId } from "./id.ts";

const realEval = globalThis.eval;
/** The names that a `sourceURL` comment can hold. */
const PLAIN_NAME = /^[^\s"']+$/;
/** By folder, since an `import()` in the evaluated code starts from the script that has called `eval`. */
const evaluators = new Map<string, (text: string) => unknown>();

export function runScript(text: string, filename: string): unknown {
  // Only an `import()` that is made from a string, as by `new Function`, gets to the host's loader.
  return runInThisContext(text, { filename, importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER });
}

/**
 * The same, for an expression whose code is to be freed once nothing uses it. Bun keeps the bytecode of its last 2,000
 * scripts, but not that of a direct `eval`.
 */
export function runDroppableScript(text: string, filename: string): unknown {
  if (hostId !== "bun" || !PLAIN_NAME.test(filename) || globalThis.eval !== realEval) return runScript(text, filename);
  const folder = dirname(filename);
  const make = () => runScript("(function(){return eval(arguments[0])})", join(folder, "_")) as typeof realEval;
  return getOrAdd(evaluators, folder, make)(`${text}\n//# sourceURL=${filename}`);
}
