/** Paths as they appear in ids and reports: relative to the root, with `/` on every system. */

import { isAbsolute, posix, relative, sep } from "node:path";

export function toPosix(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

/** An absolute path as an id. A path outside the root starts with `../`. */
export function relativeId(root: string, path: string): string {
  const below = path.startsWith(root) && path[root.length] === sep;
  return toPosix(below ? path.slice(root.length + 1) : relative(root, path));
}

/** Whether `path` is `folder` or lies below it. Both are absolute. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(".." + sep) && !isAbsolute(way);
}

/** Whether a path lies in a folder, both relative to the root, which is the empty path. */
export function isInFolder(path: string, folder: string): boolean {
  return folder === "" || isUnder(path, folder);
}

/** Whether an id is `prefix` or lies inside it: in a folder, a file, a group, or among a test's parameters. */
export function isUnder(id: string, prefix: string): boolean {
  if (!id.startsWith(prefix)) return false;
  const rest = id.slice(prefix.length);
  return rest === "" || rest.startsWith("::") || rest[0] === (prefix.includes("::") ? "[" : "/");
}

/** Whether a conftest applies to a file. Both paths are relative to the root. */
export function governs(conftest: string, file: string): boolean {
  const folder = posix.dirname(conftest);
  // Folders above the root are written `..`, `../..` and so on.
  const levelsUp = (path: string) => /^(\.\.(\/|$))*/.exec(path)![0].split("..").length - 1;
  if (folder === "." || posix.basename(folder) === "..") return levelsUp(file) <= levelsUp(folder);
  return file.startsWith(folder + "/");
}
