/** Where the native addons lie. The build replaces this module with one that names the copies inside the binary. */

import { createRequire } from "node:module";

const ABI: Record<string, string> = { linux: "-gnu", win32: "-msvc" };
const SYSTEM = `${process.platform}-${process.arch}${ABI[process.platform] ?? ""}`;

export function addonFile(name: "parser" | "transform"): string {
  return createRequire(import.meta.url).resolve(`@oxc-${name}/binding-${SYSTEM}`);
}
