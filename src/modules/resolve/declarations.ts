/** Tells the imports that lead only to type declarations from those that lead nowhere. */

import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { installedFolders, splitPackage } from "./packages.ts";

export function hasDeclarations(specifier: string, importer: string): boolean {
  const folder = dirname(importer);
  if (!specifier.startsWith(".")) {
    const name = splitPackage(specifier).name.replace(/^@(.*)\//, "$1__");
    return [...installedFolders(`@types/${name}`, folder)].some(existsSync);
  }
  const stem = resolve(folder, specifier).replace(/\.js$/, "");
  return existsSync(`${stem}.d.ts`) || existsSync(resolve(stem, "index.d.ts"));
}
