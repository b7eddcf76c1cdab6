/** The module system of the host that is running. */

import { bunModules } from "./bun/modules.ts";
import type { ModuleHost } from "./modules_types.ts";

/** Deno's side is a chunk of its own: it needs built-in modules that Bun lacks, or is slow to load. */
export const moduleHost: ModuleHost = process.versions.bun
  ? bunModules
  : (require("./deno/modules.ts") as typeof import("./deno/modules.ts")).denoModules;

/** A fingerprint in hexadecimal, the same on both hosts. It tells contents apart; it guards no secret. */
export function digest(data: string | Uint8Array): string {
  return moduleHost.digest(data);
}
