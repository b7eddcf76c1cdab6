/** Which release of Jest or Vitest a suite was written for, where that changes what it relies on. */

import { join } from "node:path";
import { installedLoader } from "../../modules/loader.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";

const majors = new Map<string, number>();

/** That of the installed package. Without one it is `NaN`, so the suite is taken to be for the newest. */
function majorOf(name: "jest" | "vitest"): number {
  if (!majors.has(name)) {
    const { root, shared, manifests } = installedLoader();
    const { path } = shared.locate({ specifier: `${name}/package.json`, importer: join(root, "_"), kind: "require" });
    majors.set(name, Number.parseInt(String(path && manifests.read(path)?.data.version)));
  }
  return majors.get(name)!;
}

/** Before 27, Jest's fake timers were spies on the timer functions, and left the date alone. */
export function isOldJest(): boolean {
  return majorOf("jest") < 27;
}

/** Before 3, Vitest compared errors and reset mocks as Jest does. */
export function isOldVitest(): boolean {
  return majorOf("vitest") < 3 && currentFile().profile.dialect !== "runner";
}
