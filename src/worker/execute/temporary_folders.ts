/** Makes and removes the temporary folders of one worker. */

import { mkdirSync, realpathSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { codeOf, unlessThrows } from "../../base/errors.ts";
import type { WorkerSetup } from "../../model/protocol.ts";

export class TemporaryFolders {
  readonly #setup: WorkerSetup;
  #base: string | undefined;
  #made = 0;

  constructor(setup: WorkerSetup) {
    this.#setup = setup;
  }

  /** The path has its links resolved, so that it equals what a child process reports as its directory. */
  make(name: string): string {
    const { scratch, id, settings: { basetemp } } = this.#setup;
    // Workers have a folder each, since the system lets only one thread at a time change a folder.
    const base = join(basetemp ?? scratch, id);
    if (this.#base === undefined) mkdirSync(base, { recursive: true, mode: 0o700 });
    this.#base ??= realpathSync(base);
    for (;;) {
      const path = join(this.#base, `${name.replace(/\W+/g, "_").slice(0, 30)}-${this.#made++}`);
      try {
        mkdirSync(path);
        return path;
      } catch (error) {
        // Another run has used the same `--basetemp`.
        if (codeOf(error) !== "EEXIST") throw error;
      }
    }
  }

  /** A folder that resists is left for the end of the run; it is no fault of the item. `--basetemp` keeps all. */
  remove(path: string): void {
    if (this.#setup.settings.basetemp !== undefined) return;
    try {
      rmdirSync(path);
    } catch {
      unlessThrows(() => rmSync(path, { recursive: true, force: true }));
    }
  }
}
