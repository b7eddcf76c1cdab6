/** Reads `.env` files. */

import { resolve } from "node:path";
import { statOf } from "../../base/files.ts";
import { readSource } from "../../modules/source.ts";

/** A later file wins over an earlier one, and the real environment over all. One that is missing is passed over. */
export function readEnvFiles(folder: string, names: string[]): Record<string, string> {
  const texts = names.map((name) => resolve(folder, name)).filter((path) => statOf(path)?.isFile()).map(readSource);
  const entries = texts.flatMap((text) => Object.entries(process.getBuiltinModule("node:util").parseEnv(text)));
  return Object.fromEntries(entries.filter(([name]) => process.env[name] === undefined)) as Record<string, string>;
}
