/** Reads `.env` files. */

import { resolve } from "node:path";
import { readIfPresent } from "../../base/files.ts";

/** A later file wins over an earlier one, and the real environment over all. One that is missing is passed over. */
export function readEnvFiles(folder: string, names: string[]): Record<string, string> {
  const texts = names.flatMap((name) => readIfPresent(resolve(folder, name)) ?? []);
  const entries = texts.flatMap((text) => Object.entries(process.getBuiltinModule("node:util").parseEnv(text)));
  return Object.fromEntries(entries.filter(([name]) => process.env[name] === undefined)) as Record<string, string>;
}
