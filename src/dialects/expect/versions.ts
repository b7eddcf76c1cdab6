/** Which release of Jest or Vitest a suite was written for, where that changes what it relies on. */

import { join } from "node:path";
import { readIfPresent } from "../../base/files.ts";
import { installedLoader } from "../../load/mod.ts";
import { currentFile, dialectOf } from "../current.ts";

const majors = new Map<string, number>();

/** That of the installed package. Without one, the suite is taken to be for the newest. */
function majorOf(name: "jest" | "vitest"): number {
  if (!majors.has(name)) {
    const loader = installedLoader();
    const found = loader.resolve(`${name}/package.json`, join(loader.root, "_"), "require");
    const manifest = found.type === "file" ? readIfPresent(found.path) : undefined;
    majors.set(name, Number(/"version":\s*"(\d+)/.exec(manifest ?? "")?.[1] ?? Infinity));
  }
  return majors.get(name)!;
}

/** Before 27, Jest's fake timers were spies on the timer functions, and left the date alone. */
export function isOldJest(): boolean {
  return majorOf("jest") < 27;
}

/** Before 3, Vitest compared errors and reset mocks as Jest does. */
export function isOldVitest(): boolean {
  return majorOf("vitest") < 3 && (dialectOf(currentFile() ?? "") ?? "runner") !== "runner";
}
