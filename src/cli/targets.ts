/** Reads `PATH`, `PATH::name` and `PATH:LINE`. */

import { readdirSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { UsageError } from "../base/errors.ts";
import { statOf } from "../base/files.ts";
import { nearest } from "../base/text.ts";
import { resolveWritten, rootsAbove } from "../config/root.ts";
import type { Target } from "../model/settings.ts";

/** The folders that a relative path may start from, likeliest first. Called only as far as needed. */
export type Bases = () => Iterable<string>;

/** Ids are relative to a root, and must work as arguments from any folder below it. */
export function basesFrom(cwd: string, chosenRoot?: string): Bases {
  return function* () {
    yield cwd;
    if (chosenRoot) yield chosenRoot;
    yield* rootsAbove(cwd);
  };
}

/** The path in an argument, and the rest from its first `::` on. */
export function splitId(text: string): [path: string, rest: string] {
  const at = text.indexOf("::");
  return at < 0 ? [text, ""] : [text.slice(0, at), text.slice(at)];
}

/** What an argument names, with an absolute `path`; nothing if there is no such file. */
export function locate(text: string, bases: Bases): Target | undefined {
  const [written, rest] = splitId(text);
  if (!written) return;
  // Editors and compilers add a column.
  const place = rest ? null : /^(.+?):(\d+)(?::\d+)?:?$/s.exec(written);
  for (const base of bases()) {
    const path = resolveWritten(base, written);
    const stat = statOf(path);
    if (stat) return { text, path, isDirectory: stat.isDirectory(), ...rest && { name: rest.slice(2) } };
    if (!place) continue;
    const file = resolveWritten(base, place[1]);
    const found = statOf(file);
    if (found) return { text, path: file, isDirectory: found.isDirectory(), line: Number(place[2]) };
  }
}

/** As `locate`, but an argument that can name no item is an error. */
export function requireTarget(text: string, bases: Bases): Target {
  const target = locate(text, bases);
  if (!target) {
    const [base] = bases();
    throw notFound(splitId(text)[0].replace(/(:\d+)+$/, ""), base);
  }
  const refuse = (why: string) => new UsageError(`Cannot use "${text}": ${why}`);
  if (target.isDirectory && (target.name ?? target.line) !== undefined) {
    throw refuse("a name or a line must follow a file, and this is a folder");
  }
  if (target.name === "") throw refuse('a name must follow "::"');
  if (target.line === 0) throw refuse("lines are counted from 1");
  return target;
}

/** The error for a path that leads nowhere, with a neighbour of a like name if it has one. */
export function notFound(written: string, base: string, purpose = ""): UsageError {
  const name = basename(written);
  let neighbours: string[] = [];
  try {
    if (name) neighbours = readdirSync(dirname(resolve(base, written)));
  } catch {
    // The folder is missing too, so there is nothing to suggest.
  }
  const near = neighbours.find((other) => other.startsWith(`${name}.`)) ?? nearest(name, neighbours);
  const hint = near && near !== name ? `; did you mean "${written.slice(0, written.lastIndexOf(name))}${near}"?` : "";
  return new UsageError(`Cannot find "${written}"${purpose}: there is no such file or folder${hint}`);
}

/** The absolute path of a file or folder that a flag needs. */
export function existing(kind: "file" | "folder", written: string, base: string, flag: string): string {
  const path = resolveWritten(base, written);
  const stat = statOf(path);
  if (!stat) throw notFound(written, base, ` for ${flag}`);
  if (stat.isDirectory() !== (kind === "folder")) {
    throw new UsageError(`Cannot use "${written}" for ${flag}: it is not a ${kind}`);
  }
  return path;
}
