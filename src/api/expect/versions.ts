/** Which release of Jest or Vitest a suite was written for, where that changes what it relies on. */

import { dirname } from "node:path";
import { getOrAdd } from "../../base/maps.ts";
import { installedLoader } from "../../modules/loader.ts";
import { versionOf } from "../../modules/resolve/versions.ts";
import { currentFile, type TestFile } from "../../worker/isolation/test_file.ts";

type Peer = "jest" | "vitest";

/** A package of a monorepo may leave it to the root to name the runner. */
function findMajor(peer: Peer, folder: string): number {
  const { root, manifests } = installedLoader();
  return [folder, root].map((from) => versionOf(manifests, peer, from)).find(Number.isFinite) ?? NaN;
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
