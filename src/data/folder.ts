/** The files of a case: their paths, which must stay inside its folder, and writing them there. */

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { codeOf, messageOf, type Place, PlainError } from "../base/errors.ts";
import { encodeExactly } from "./encoding.ts";
import type { Section } from "./parse.ts";
import { type DataFile, faultAt } from "./source.ts";

/** Judged by the rules of every system at once, so that a data file means the same everywhere. */
export function staysInside(path: string, base = ""): boolean {
  if (/^(?:[\\/]|[A-Za-z]:)/.test(path)) return false;
  if (!path.includes("..")) return true;
  return [base + path, base + path.replaceAll("\\", "/")].every((way) => !/^\.\.(?:\/|$)/.test(posix.normalize(way)));
}

/** The folder that a suite's `basePath` names inside the case's own, or nothing if it is some other prefix. */
export function baseFolder(basePath: string): string {
  return basePath.endsWith("/") && staysInside(basePath) && !/[:*?"<>|]/.test(basePath) ? basePath : "";
}

/** The path of a `[file]` or an `[outfile]`, which starts from the folder `base`. */
export function pathOf(file: DataFile, { id, arg, line }: Section, base = ""): string {
  if (arg === undefined) throw faultAt(file, line, `names no file; write "[${id} PATH]"`);
  if (!staysInside(arg, base)) {
    throw faultAt(file, line, `names "${arg}", which leaves the case's folder; give a relative path inside it`);
  }
  if (/(?:^|\/)\.{0,2}$/.test(arg)) throw faultAt(file, line, `names the folder "${arg}"; name a file inside it`);
  return arg;
}

export function writeCaseFile(folder: string, path: string, text: string, place: Place): void {
  const target = join(folder, path);
  try {
    if (path.includes("/")) mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, encodeExactly(text));
  } catch (error) {
    const clash = ["EEXIST", "ENOTDIR", "EISDIR"].includes(codeOf(error) ?? "");
    const why = clash ? "the case uses one name for both a file and a folder" : messageOf(error);
    throw new PlainError(`Cannot write the case's file "${path}": ${why}`, place);
  }
}
