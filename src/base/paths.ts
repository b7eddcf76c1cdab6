/** Paths as they appear in ids and reports: relative to the root, with `/` on every system. */

import { isAbsolute, relative, sep } from "node:path";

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
