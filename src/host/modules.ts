/** The module system of the host that is running. */

import { bunModules } from "./bun/modules.ts";
import { denoModules } from "./deno/modules.ts";
import type { ModuleHost } from "./modules_types.ts";

export const moduleHost: ModuleHost = process.versions.bun ? bunModules : denoModules;

/** A fingerprint in hexadecimal, the same on both hosts. It tells contents apart; it guards no secret. */
export function digest(data: string | Uint8Array): string {
  return moduleHost.digest(data);
}
