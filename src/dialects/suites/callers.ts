/** The frames of the present stack that are not the runner's own. */

import { dirname } from "node:path";
import { parseStack, type RawFrame } from "../../base/stack.ts";
import { framePath } from "../../load/positions.ts";

/** The bundle's folder, or `src` when the runner is run from its source. */
const OWN_FOLDER = dirname(framePath(import.meta.url)).replace(/[\\/]dialects[\\/]suites$/, "");

/** Innermost first. */
export function callers(): RawFrame[] {
  return parseStack(String(new Error().stack), "").filter(({ file }) => !framePath(file).startsWith(OWN_FOLDER));
}
