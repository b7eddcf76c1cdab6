/**
 * The files of the bundle that runs on every runtime. The Deno build is that bundle. In the Bun build, this module is
 * replaced by one that names the copies inside the binary.
 */

import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export function workerFiles(): [name: string, path: string][] {
  const folder = dirname(fileURLToPath(import.meta.url));
  return readdirSync(folder).map((name) => [name, join(folder, name)]);
}
