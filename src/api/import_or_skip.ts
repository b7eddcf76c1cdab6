/** Importing what may not be installed. */

import { Skipped } from "../base/errors.ts";
import { faultOf } from "../modules/errors.ts";
import { userFrames } from "../modules/positions.ts";
import { importStar } from "../modules/registry/interop.ts";
import { mainModule } from "../modules/registry/module.ts";
import { running } from "../modules/registry/registry.ts";
import { currentFile } from "../worker/isolation/test_file.ts";

/**
 * Imports a module, or skips the test if it is not installed. At the top of a test file, it skips the whole file. A
 * module that is there but fails to load is still an error.
 *
 * ```ts
 * import { assert, importOrSkip } from "runner";
 *
 * export async function test_digest() {
 *   const { createHash } = await importOrSkip<typeof import("node:crypto")>("node:crypto");
 *   assert(createHash("sha256").digest().length === 32);
 * }
 * ```
 */
export async function importOrSkip<M = Record<string, unknown>>(specifier: string): Promise<M> {
  if (typeof specifier !== "string") throw new TypeError("importOrSkip takes the name of a module");
  const { registry, path } = currentFile();
  const importer = userFrames(new Error())[0]?.file ?? running.at(-1)?.filename ?? path;
  try {
    const module = await registry.import({ specifier, importer, kind: "import" }, mainModule());
    return (module.namespace?.() ?? importStar(module.exports)) as M;
  } catch (error) {
    const fault = faultOf(error);
    const isAbsent = fault?.type === "unresolved" && fault.specifier === specifier && fault.file === importer;
    throw isAbsent ? new Skipped(`"${specifier}" is not installed`) : error;
  }
}
