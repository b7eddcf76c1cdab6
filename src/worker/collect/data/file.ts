/** Reads one data file, for suites and command cases alike. */

import { digestOf } from "../../../base/digest.ts";
import { relativeId } from "../../../base/paths.ts";
import { type Outline, outlineOf } from "../../../data/outline.ts";
import { type Contents, textOf } from "../../../data/read.ts";
import type { DataFile } from "../../../data/source.ts";
import type { CollectContext } from "../../../model/nodes.ts";

export function dataFileAt(path: string, { settings }: CollectContext): DataFile {
  return { path, name: relativeId(settings.root, path) };
}

export function readOutline(file: DataFile, contents: Contents, context: CollectContext): Outline {
  const text = textOf(file, contents);
  const digest = context.settings.update === undefined ? undefined : digestOf(contents.bytes);
  return outlineOf({ ...file, digest }, text);
}
