/** Collects the cases of one data file, for suites and command cases alike. */

import { digestOf } from "../../../base/digest.ts";
import { relativeId } from "../../../base/paths.ts";
import { type CaseRunner, itemsOf } from "../../../data/items.ts";
import { type Contents, textOf } from "../../../data/read.ts";
import type { DataFile } from "../../../data/source.ts";
import type { CollectContext, ItemSpec } from "../../../model/nodes.ts";

export function dataFileAt(path: string, { settings }: CollectContext): DataFile {
  return { path, name: relativeId(settings.root, path) };
}

export function casesOf(file: DataFile, contents: Contents, runner: CaseRunner, context: CollectContext): ItemSpec[] {
  const text = textOf(file, contents);
  const digest = context.settings.update === undefined ? undefined : digestOf(contents.bytes);
  return itemsOf({ ...file, digest }, text, runner, context);
}
