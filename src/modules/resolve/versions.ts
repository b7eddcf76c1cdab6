/** Which release of a package a project uses. */

import { join } from "node:path";
import { asObject, type Manifests, PACKAGE_JSON } from "./manifests.ts";
import { installedFolders } from "./packages.ts";

/** The major version that is installed, or else the one that a package.json asks for, or else `Infinity`. */
export function versionOf(manifests: Manifests, name: string, folder: string): number {
  const majorIn = (text: unknown) => Number(/\d+/.exec(String(text))?.[0] ?? Infinity);
  for (const installed of installedFolders(name, folder)) {
    const manifest = manifests.read(join(installed, "package.json"));
    if (manifest) return majorIn(manifest.data.version);
  }
  const { dependencies, devDependencies } = manifests.nearest(folder, PACKAGE_JSON)?.data ?? {};
  return majorIn(asObject(devDependencies)[name] ?? asObject(dependencies)[name]);
}
