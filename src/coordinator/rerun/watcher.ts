/** Tells which files have changed. An event only says where to look: editors save in too many ways to trust more. */

import { type FSWatcher, statSync, watch } from "node:fs";
import { join, posix } from "node:path";
import { codeOf, messageOf, UsageError } from "../../base/errors.ts";
import { statOf } from "../../base/files.ts";
import { sleep } from "../../base/originals.ts";

/** Milliseconds of quiet that end a save, and the longest that a stream of events can put a run off. */
const DEBOUNCE = 30;
const MOST_DELAY = 1000;

/** Its paths are relative to the root. */
export class Watcher {
  readonly #root: string;
  readonly #watchers = new Map<string, { watcher: FSWatcher; identity: string }>();
  /** By file: its size, time and inode. */
  readonly #stamps = new Map<string, string>();
  readonly #touched = new Set<string>();
  /** The folders whose watchers have only just been closed. Deno would take a new one for the old. */
  readonly #closing = new Set<string>();
  #events = 0;
  #wake = (): void => {};

  constructor(root: string) {
    this.#root = root;
  }

  /** Resolves once something has happened since the last `update`, and has gone quiet again. */
  async activity(): Promise<void> {
    if (this.#touched.size === 0) await new Promise<void>((resolve) => this.#wake = resolve);
    for (let waited = 0, seen = -1; seen !== this.#events && waited < MOST_DELAY; waited += DEBOUNCE) {
      seen = this.#events;
      await sleep(DEBOUNCE);
    }
  }

  /** Watches these from now on, and gives the files that are new, gone or changed since the last call. */
  update(files: ReadonlySet<string>, folders: readonly string[]): string[] {
    const touched = new Set(this.#touched);
    this.#touched.clear();
    const wanted = new Set([...folders.map((folder) => folder || "."), ...[...files].map(posix.dirname)]);
    for (const folder of new Set([...wanted, ...this.#watchers.keys()])) {
      if (this.#watch(folder, wanted.has(folder))) touched.add(folder);
    }
    const changed = [];
    for (const file of new Set([...files, ...this.#stamps.keys()])) {
      const before = this.#stamps.get(file);
      if (before !== undefined && files.has(file) && !touched.has(posix.dirname(file))) continue;
      const stamp = this.#stampOf(file);
      if (stamp !== before) changed.push(file);
      if (stamp !== undefined && files.has(file)) this.#stamps.set(file, stamp);
      else this.#stamps.delete(file);
    }
    return changed;
  }

  /** Watches further files, as they are now. */
  adopt(files: readonly string[]): void {
    for (const file of files) {
      const stamp = this.#stamps.has(file) ? undefined : this.#stampOf(file);
      if (stamp === undefined) continue;
      this.#stamps.set(file, stamp);
      this.#watch(posix.dirname(file), true);
    }
  }

  /** Gives whether the watcher is new. A folder that was removed and made again needs one. */
  #watch(folder: string, isWanted: boolean): boolean {
    const path = join(this.#root, folder);
    const found = isWanted ? statSync(path, { throwIfNoEntry: false }) : undefined;
    const identity = found && `${found.ino} ${found.birthtimeMs}`;
    const known = this.#watchers.get(folder);
    if (known?.identity === identity) return false;
    if (known) this.#close(folder);
    if (identity === undefined || this.#closing.has(folder)) return true;
    const notice = (event: unknown, name?: string | null) => {
      // A folder that is made again may get the inode of the old one, whose watcher hears nothing more.
      const entry = event === "rename" && name ? posix.join(folder, name) : "";
      if (this.#watchers.has(entry)) {
        for (const other of [...this.#watchers.keys()]) if (`${other}/`.startsWith(`${entry}/`)) this.#close(other);
      }
      this.#touch(folder);
    };
    try {
      this.#watchers.set(folder, { identity, watcher: watch(path, notice).on("error", notice) });
    } catch (error) {
      if (codeOf(error) === "ENOENT") return true;
      throw new UsageError(`Cannot watch ${path}: ${messageOf(error)}; leave large folders out with --ignore`);
    }
    return true;
  }

  #close(folder: string): void {
    this.#watchers.get(folder)!.watcher.close();
    this.#watchers.delete(folder);
    this.#closing.add(folder);
    void sleep(DEBOUNCE).then(() => {
      this.#closing.delete(folder);
      this.#touch(folder);
    });
  }

  #touch(folder: string): void {
    this.#touched.add(folder);
    this.#events++;
    this.#wake();
  }

  #stampOf(file: string): string | undefined {
    const stats = statOf(join(this.#root, file));
    return stats && `${stats.size} ${stats.mtimeMs} ${stats.ino}`;
  }
}
