/** Which release of Jest or Vitest a suite was written for, where that changes what it relies on. */

import { dirname, join } from "node:path";
import { getOrAdd } from "../../base/maps.ts";
import { installedLoader } from "../../modules/loader.ts";
import { currentFile, type TestFile } from "../../worker/isolation/test_file.ts";

type Peer = "jest" | "vitest";

/** The packages whose version is that of the runner. A project may depend on Jest only through another package. */
const PACKAGES: Record<Peer, string[]> = { jest: ["jest", "jest-cli", "@jest/globals"], vitest: ["vitest"] };

function installedVersion(name: string, folder: string): unknown {
  const { shared, manifests } = installedLoader();
  const { path } = shared.locate({ specifier: `${name}/package.json`, importer: join(folder, "_"), kind: "require" });
  return path && manifests.read(path)?.data.version;
}

function declaredVersion(name: string, folder: string): unknown {
  const { root, manifests } = installedLoader();
  const { dependencies, devDependencies } = manifests.read(join(folder, "package.json"))?.data ?? {};
  const range = Reflect.get({ ...dependencies as object, ...devDependencies as object }, name);
  const isTop = folder === root || folder === dirname(folder);
  return range ?? (isTop ? undefined : declaredVersion(name, dirname(folder)));
}

function findMajor(peer: Peer, folder: string): number {
  for (const find of [installedVersion, declaredVersion]) {
    for (const name of PACKAGES[peer]) {
      const major = /^[\^~=v]?(\d+)(\.[\w.+-]*)?$/.exec(String(find(name, folder)))?.[1];
      if (major) return Number(major);
    }
  }
  return NaN;
}

const byFolder = new Map<string, number>();
let last: { file?: TestFile; jest?: number; vitest?: number } = {};

/**
 * That of the package that the present file would import, or else of the range in package.json. With neither, and in a
 * file of the runner's own kind, it is `NaN`. Since no comparison holds then, such a file gets the newest meaning of
 * each call, and keeps what only some versions allow.
 */
export function majorOf(peer: Peer): number {
  const file = currentFile();
  if (file.profile.dialect === "runner") return NaN;
  if (last.file !== file) last = { file };
  if (last[peer] !== undefined) return last[peer];
  const folder = file.path ? dirname(file.path) : installedLoader().root;
  return last[peer] = getOrAdd(byFolder, `${peer} ${folder}`, () => findMajor(peer, folder));
}

/** Before 27, Jest's fake timers were spies on the timer functions, and left the date alone. */
export function isOldJest(): boolean {
  return majorOf("jest") < 27;
}
