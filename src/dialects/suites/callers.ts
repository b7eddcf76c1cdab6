/** The frames of the present stack that are not the runner's own. */

import { dirname } from "node:path";
import { framePath } from "../../load/positions.ts";

export interface Caller {
  name?: string;
  /** As the host writes it: a path, a URL, or a word such as `native`. */
  file: string;
  line?: number;
  column?: number;
}

/** The bundle's folder, or `src` when the runner is run from its source. */
const OWN_FOLDER = dirname(framePath(import.meta.url)).replace(/[\\/]dialects[\\/]suites$/, "");
const FRAME = /^\s+at (?:async )?(?:(.*?) \((.*?)(?::(\d+):(\d+))?\)|(.*?)(?::(\d+):(\d+))?)$/gm;

/** Innermost first. */
export function callers(): Caller[] {
  const { stack } = new Error();
  return [...String(stack).matchAll(FRAME)].map(([, name, ...place]): Caller => {
    const [file, line, column] = place.slice(name === undefined ? 3 : 0);
    return { name, file, line: Number(line) || undefined, column: Number(column) || undefined };
  }).filter(({ file }) => !framePath(file).startsWith(OWN_FOLDER));
}
