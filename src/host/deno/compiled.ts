/** A compiled Deno runs only the program inside it, so a test that spawns "the runtime" must get an installed one. */

import { delimiter, join } from "node:path";
import { statOf } from "../../base/files.ts";

/** Makes `process.execPath` name the installed Node. Without one, spawning it fails as a missing program does. */
export function pointToInstalledNode(): void {
  const name = process.platform === "win32" ? "node.exe" : "node";
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  process.execPath = folders.map((folder) => join(folder, name)).find((path) => statOf(path)?.isFile()) ?? name;
}
