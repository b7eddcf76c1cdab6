/** Collects the command cases of a `.test` file. */

import { droppedLineWarnings } from "../../../data/commands/dropped_lines.ts";
import { readShared, SHARED_SECTIONS } from "../../../data/commands/shared.ts";
import { decodeLoosely, encodingOf } from "../../../data/encoding.ts";
import { itemsOf, straySections } from "../../../data/items.ts";
import type { Outline } from "../../../data/outline.ts";
import { readContents, tooLargeError } from "../../../data/read.ts";
import type { CollectContext, NodeSpec } from "../../../model/nodes.ts";
import { dataFileAt, readOutline } from "./file.ts";

/** Nothing, if the file has no `[cmd]` section: it may be a suite's, or not a data file at all. */
export function collectCommandCases(context: CollectContext): NodeSpec[] | undefined {
  const file = { ...dataFileAt(context.path, context), hasCommands: true };
  const contents = readContents(file);
  if (hasCommand(contents.bytes)) return casesOf(readOutline(file, contents, context), context);
  if (!contents.tooLarge) return undefined;
  // Only its start was read. It is a suite's to refuse if that shows cases, and may be anything if it does not.
  const error = tooLargeError(file);
  if (context.named && !contents.bytes.includes("[case ")) throw error;
  context.warn({ message: error.message, file: file.name });
}

function casesOf(outline: Outline, context: CollectContext): NodeSpec[] {
  const strays = straySections(outline, SHARED_SECTIONS);
  const shared = readShared(outline.file, outline.above.filter((section) => !strays.includes(section)), strays);
  for (const warning of droppedLineWarnings(outline)) context.warn(warning);
  return itemsOf(outline, {
    needs: [],
    marks: [],
    sharedSections: SHARED_SECTIONS,
    run: async (source, _fixtures, item) => {
      const { judgeCommandCase } = await import("../../../data/commands/driver.ts");
      return judgeCommandCase(source, shared, item);
    },
  }, context);
}

/** It forgives bad bytes, so that they are an error in a command file and none in, say, a Go test binary. */
function hasCommand(bytes: Buffer): boolean {
  const encoding = encodingOf(bytes);
  if (encoding.name === "utf-8" && !bytes.includes("[cmd")) return false;
  return /(?:^|[\r\n])\[cmd ?\][^\S\r\n]*(?:[\r\n#]|--|\/\/|$)/.test(decodeLoosely(bytes, encoding));
}
