/** Which files a conftest applies to. */

import { posix } from "node:path";

/** Both paths are relative to the root. */
export function governs(conftest: string, file: string): boolean {
  const folder = posix.dirname(conftest);
  // Folders above the root are written `..`, `../..` and so on.
  const levelsUp = (path: string) => /^(\.\.(\/|$))*/.exec(path)![0].split("..").length - 1;
  if (folder === "." || posix.basename(folder) === "..") return levelsUp(file) <= levelsUp(folder);
  return file.startsWith(folder + "/");
}
