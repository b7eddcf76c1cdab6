/** The saves that watch mode follows, and the tests that each affects. */

import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { join, posix } from "node:path";
import { checksum } from "../../base/digest.ts";
import { unlessThrows } from "../../base/errors.ts";
import { readIfPresent } from "../../base/files.ts";
import { isUnder, relativeId } from "../../base/paths.ts";
import { isSource } from "../../filters/files.ts";
import type { Settings } from "../../model/settings.ts";
import type { Narrowing } from "../select/narrowing.ts";
import { type FileTree, Impact, walkTree } from "./impact.ts";
import { Watcher } from "./watcher.ts";

/** Editors' swap files and backups, and drafts of atomic writes. */
const TEMPORARY_FILE = /^\.#|^#.*#$|~$|\.(sw[a-p]x?|tmp|bak)$|^\d+$|^\.DS_Store$/;

/** Printed after each round. A file that ends with these words is where the output goes. */
export const WAITING = "Watching for changes";

export interface Change {
  files: string[];
  /** Absent if everything is affected. */
  narrowing: Narrowing | undefined;
}

export class Changes {
  readonly #settings: Settings;
  readonly #impact: Impact;
  readonly #watcher: Watcher;
  #tree!: FileTree;
  #imported = new Set<string>();
  /** Of the files that changed while tests ran. A test that writes the same again must not start an endless loop. */
  readonly #contents = new Map<string, string>();
  /** The files that the runner's own output is redirected to. */
  readonly #logs = new Set<string>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#impact = new Impact(settings);
    this.#watcher = new Watcher(settings.root);
    // The first call notes how the files are now.
    this.#changedFiles();
    this.#watchImports();
  }

  /** Relative to the root. */
  get files(): readonly string[] {
    return this.#tree.files;
  }

  /** Resolves when something may have changed. */
  activity(): Promise<void> {
    return this.#watcher.activity();
  }

  /** What has changed since the last call, if it affects some test, or the file of one that has `failed`. */
  take(when: "after a round" | "while waiting", failed: readonly string[]): Change | undefined {
    let files = this.#changedFiles();
    if (when === "after a round") files = files.filter((file) => this.#isEditDuringRun(file));
    else {
      files = files.filter((file) => !this.#isLog(file));
      for (const file of files) this.#contents.delete(file);
    }
    const narrowing = this.#impact.of(files, this.#tree);
    this.#watchImports();
    const mayAffectTests = narrowing?.type !== "files" || narrowing.suites.length > 0 ||
      narrowing.whole.some(this.#mayHoldTests);
    const touchesFailed = files.some((file) => failed.some((id) => isUnder(id, file)));
    return mayAffectTests || touchesFailed ? { files, narrowing } : undefined;
  }

  /** Any file but plain source may be one that a plugin collects. */
  #mayHoldTests = (file: string): boolean =>
    !isSource(file) || this.#settings.doctest || this.#tree.modules.includes(file);

  #isCode(file: string): boolean {
    return isSource(file) || file.endsWith(".test") || this.#imported.has(file);
  }

  /** Tests write logs and other output into the project, so only code and data files count here. */
  #isEditDuringRun(file: string): boolean {
    if (!this.#isCode(file)) return false;
    const content = checksum(readIfPresent(join(this.#settings.root, file)) ?? "");
    return this.#contents.get(file) !== content && Boolean(this.#contents.set(file, content));
  }

  /** It goes by the content, since the output may pass through a pipe, as with `tee`. */
  #isLog(file: string): boolean {
    if (this.#isCode(file)) return false;
    if (unlessThrows(() => endOf(join(this.#settings.root, file)))?.includes(WAITING)) this.#logs.add(file);
    return this.#logs.has(file);
  }

  /** Starts to watch what is imported, or read as configuration, from outside the walk. */
  #watchImports(): void {
    const before = this.#imported;
    this.#imported = new Set([...this.#impact.importers(this.#tree).keys(), ...this.#settings.configFiles]);
    this.#watcher.adopt([...this.#imported].filter((file) => !before.has(file)));
  }

  /** Walks the project again, and gives the files that have changed since the last call. */
  #changedFiles(): string[] {
    this.#tree = walkTree(this.#settings);
    const { root, reportFiles, coverage } = this.#settings;
    const reports = Object.values(reportFiles).map((path) => path && relativeId(root, path));
    const isOwn = (file: string) => reports.includes(file) || (coverage !== undefined && file.startsWith("coverage/"));
    const files = this.#tree.files.filter((file) => !isOwn(file) && !TEMPORARY_FILE.test(posix.basename(file)));
    return this.#watcher.update(new Set([...files, ...this.#imported]), this.#tree.folders);
  }
}

function endOf(path: string): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const bytes = Buffer.alloc(4096);
    const start = Math.max(fstatSync(descriptor).size - bytes.length, 0);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
  } finally {
    closeSync(descriptor);
  }
}
