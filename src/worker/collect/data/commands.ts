/** Collects the command cases of a `.test` file. */

import { decodeLoosely, encodingOf } from "../../../data/encoding.ts";
import type { CaseRunner } from "../../../data/items.ts";
import { readContents, tooLargeError } from "../../../data/read.ts";
import type { CollectContext, NodeSpec } from "../../../model/nodes.ts";
import { casesOf, dataFileAt } from "./file.ts";

const COMMANDS: CaseRunner = {
  needs: [],
  marks: [],
  run: async (source, shared, _fixtures, context) => {
    const { judgeCommandCase } = await import("../../../data/commands/driver.ts");
    return judgeCommandCase(source, shared, context);
  },
};

/** Nothing, if the file has no `[cmd]` section: it may be a suite's, or not a data file at all. */
export function collectCommandCases(context: CollectContext): NodeSpec[] | undefined {
  const file = dataFileAt(context.path, context);
  const contents = readContents(file);
  if (hasCommand(contents.bytes)) return casesOf(file, contents, COMMANDS, context);
  if (!contents.tooLarge) return undefined;
  // Only its start was read. It is a suite's to refuse if that shows cases, and may be anything if it does not.
  const error = tooLargeError(file);
  if (context.named && !contents.bytes.includes("[case ")) throw error;
  context.warn({ message: error.message, file: file.name });
}

/** It forgives bad bytes, so that they are an error in a command file and none in, say, a Go test binary. */
function hasCommand(bytes: Buffer): boolean {
  const encoding = encodingOf(bytes);
  if (encoding.name === "utf-8" && !bytes.includes("[cmd")) return false;
  return /(?:^|[\r\n])\[cmd ?\][^\S\r\n]*(?:[\r\n#]|--|\/\/|$)/.test(decodeLoosely(bytes, encoding));
}
