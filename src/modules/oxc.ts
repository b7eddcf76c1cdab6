/** Loads Oxc's parser and transformer. A system can load a native addon only from a real file, so each is unpacked. */

import { readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { messageOf, PlainError } from "../base/errors.ts";
import { writeAtomically } from "../base/files.ts";
import { claimFolder, privateFolders } from "../base/private_folder.ts";
import { addonFile } from "./addon_files.ts";
import type * as Parser from "oxc-parser";
import type * as Transformer from "oxc-transform";

/** The addon's own result, which holds the tree as JSON. Each property can be read once. */
type RawParse = Omit<Parser.ParseResult, "program"> & { program: string };

interface Addons {
  parser: { parseSync(name: string, text: string, options: Parser.ParserOptions): RawParse };
  transform: typeof Transformer;
}

const { dlopen } = process;
const loaded: Partial<Addons> = {};
let projectRoot: string | undefined;

/** Offers the project's `.runner/` as the last place to unpack to. */
export function setProjectRoot(root: string): void {
  projectRoot = root;
}

export function oxc<Name extends keyof Addons>(name: Name): Addons[Name] {
  return loaded[name] ??= unpackAndLoad(addonFile(name)) as Addons[Name];
}

/** A folder may be read-only, or mounted `noexec`, which only loading from it shows. */
function unpackAndLoad(embedded: string): unknown {
  const refusals = [];
  for (const folder of privateFolders(projectRoot)) {
    try {
      const addon = { exports: {} };
      dlopen.call(process, addon, unpack(embedded, claimFolder(folder, projectRoot)));
      return addon.exports;
    } catch (error) {
      refusals.push(`\n  ${folder}: ${messageOf(error)}`);
    }
  }
  throw new PlainError(
    `Cannot unpack the parser: set TMPDIR to a folder that is writable and not mounted noexec${refusals.join("")}`,
  );
}

/** The build puts a digest of the content into the file's name, so a copy of that name and size is the same addon. */
function unpack(embedded: string, folder: string): string {
  const copy = join(folder, `${basename(embedded)}.node`);
  const isPresent = statSync(copy, { throwIfNoEntry: false })?.size === statSync(embedded).size;
  if (!isPresent) writeAtomically(copy, readFileSync(embedded));
  return copy;
}
