/** Cuts `addopts` and `RUNNER_ADDOPTS` into arguments, as a shell would but with nothing expanded. */

import { UsageError } from "../base/errors.ts";

/** A backslash escapes only spaces, quotes and itself, so that Windows paths can be written as they are. */
const PIECE = /(\s+)|'([^']*)'|"((?:\\.|[^"\\])*)"|\\([\s'"\\])|([^'"])|./gs;

export function splitWords(text: string, origin: string): string[] {
  const words: string[] = [];
  let open = false;
  for (const [piece, space, single, double, escaped, plain] of text.matchAll(PIECE)) {
    if (!space) {
      const part = single ?? double?.replace(/\\(["\\])/g, "$1") ?? escaped ?? plain;
      if (part === undefined) throw new UsageError(`Cannot read ${origin}: a ${piece} is never closed in: ${text}`);
      words.push(open ? words.pop() + part : part);
    }
    open = !space;
  }
  return words;
}
