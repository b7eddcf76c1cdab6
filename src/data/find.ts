/** Finds the files that an entry of a suite's `files` names. */

import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { statOf } from "../base/files.ts";

/** Absolute paths, in name order. */
export async function findFiles(folder: string, pattern: string): Promise<string[]> {
  const plain = resolve(folder, pattern);
  if (statOf(plain)?.isDirectory() === false) return [plain];

  const parts = pattern.split("/");
  const firstWild = parts.findIndex((part) => /[*?[{(]/.test(part));
  if (firstWild < 0) return [];
  const base = resolve(folder, parts.slice(0, firstWild).map((part) => part + "/").join(""));
  const rest = parts.slice(firstWild).join("/");
  const matches = await matcherOf(rest);

  const found: string[] = [];
  const walk = (directory: string, way: string, depth: number, above: string[]) => {
    for (const entry of entriesOf(directory)) {
      const [path, name] = [join(directory, entry.name), way + entry.name];
      const isFolder = entry.isDirectory() || (!entry.isFile() && statOf(path)?.isDirectory());
      // A link that leads nowhere is found too, so that reading it is an error and its cases are not just missing.
      if (!isFolder && matches(name)) found.push(path);
      if (!isFolder || depth === 1 || (isSkipped(entry.name) && !parts.includes(entry.name))) continue;
      const real = realpathSync(path);
      if (!above.includes(real)) walk(path, name + "/", depth - 1, [...above, real]);
    }
  };
  if (!statOf(base)?.isDirectory()) return [];
  walk(base, "", rest.includes("**") ? Infinity : parts.length - firstWild, [realpathSync(base)]);
  return found;
}

async function matcherOf(pattern: string): Promise<(name: string) => boolean> {
  // Nearly every pattern is like "check-*.test", and is not worth loading a library for.
  const [, start, end] = /^([\w.-]*)\*([\w.-]*)$/.exec(pattern) ?? [];
  if (start === undefined) return (await import("picomatch")).default(pattern, { nonegate: true });
  return (name) =>
    name.startsWith(start) && name.slice(start.length).endsWith(end) && (start !== "" || name[0] !== ".");
}

function isSkipped(name: string): boolean {
  return name === "node_modules" || name.startsWith(".");
}

function entriesOf(directory: string): Dirent[] {
  return readdirSync(directory, { withFileTypes: true }).sort((a, b) => a.name < b.name ? -1 : 1);
}
