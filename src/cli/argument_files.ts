/** Puts the lines of a file in the place of an argument `@FILE`. */

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { UsageError } from "../base/errors.ts";
import { decodeText, statOf } from "../base/files.ts";
import { type Option, OPTIONS } from "./options.ts";

/** The value of a flag stays as it is, as in `-p @scope/plugin`, and so does a path that starts with `@`. */
export function withArgumentFiles(args: string[], cwd: string): string[] {
  const takesValue = (flag: string) =>
    Object.values<Option>(OPTIONS).some(({ flags, value, optional }) => value && !optional && flags.includes(flag));
  return args.flatMap((word, at) => {
    if (!word.startsWith("@") || takesValue(args[at - 1]) || statOf(resolve(cwd, word))) return word;
    const path = resolve(cwd, word.slice(1));
    if (statOf(path)?.isDirectory() !== false) return word;
    const lines = decodeText(readFileSync(path)).split(/\r\n?|\n/).filter((line) => line.trim() !== "");
    // Without any argument everything would run, which is not what an empty list of tests asks for.
    if (lines.length === 0) {
      throw new UsageError(`Cannot use "${word}": the file is empty; give one argument on each line`);
    }
    return lines;
  });
}
