/** Chooses projects by name, as `--project` does here and in Vitest. */

import { picomatch } from "../../modules/libraries.ts";
import { splitGlobs } from "./options.ts";

export function matchesName(name: string, glob: string): boolean {
  return name === glob || picomatch().isMatch(name, glob, { bash: true });
}

/** A glob that starts with `!` leaves projects out. If there are only such globs, or none, all others are chosen. */
export function isChosen(name: string, globs: string[]): boolean {
  const { include, exclude } = splitGlobs(globs);
  const matches = (glob: string) => matchesName(name, glob);
  return (include.length === 0 || include.some(matches)) && !exclude.some(matches);
}
