/** `--watch` and `--looponfailing`: runs again at each save. */

import { join, posix } from "node:path";
import { checksum } from "../../base/digest.ts";
import { readIfPresent } from "../../base/files.ts";
import { isUnder, relativeId } from "../../base/paths.ts";
import { createStyle } from "../../base/style.ts";
import { isSource } from "../../filters/files.ts";
import { ExitCode } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import type { Narrowing } from "../select/narrowing.ts";
import { affectedSince } from "./changed.ts";
import { Impact, type Project, walkProject } from "./impact.ts";
import type { Rounds } from "./rounds.ts";
import { Watcher } from "./watcher.ts";

/** Editors' swap files and backups, and drafts of atomic writes. */
const TEMPORARY_FILE = /^\.#|^#.*#$|~$|\.(sw[a-p]x?|tmp|bak)$|^\d+$|^\.DS_Store$/;

export class Watch {
  readonly #settings: Settings;
  readonly #rounds: Rounds;
  readonly #write: (text: string) => void;
  readonly #impact: Impact;
  readonly #watcher: Watcher;
  #project!: Project;
  #imported = new Set<string>();
  /** Of the files that changed while tests ran. A test that writes the same again must not start an endless loop. */
  readonly #contents = new Map<string, string>();

  constructor(settings: Settings, rounds: Rounds, write: (text: string) => void) {
    this.#settings = settings;
    this.#rounds = rounds;
    this.#write = (text) => write(`\n${createStyle(settings.color).dim(text)}\n`);
    this.#impact = new Impact(settings);
    this.#watcher = new Watcher(settings.root);
    // The first call notes how the files are now.
    this.#changedFiles();
    this.#watchImports();
  }

  /** Runs what each change affects. */
  async follow(): Promise<ExitCode> {
    const { changed } = this.#settings;
    let narrowing = changed === undefined ? undefined : affectedSince(changed, this.#settings);
    for (;;) {
      await this.#rounds.run({ purpose: "run", narrowing });
      const next = await this.#nextChange("Watching for changes; Ctrl-C ends.");
      if (!next) return ExitCode.interrupted;
      ({ narrowing } = next);
    }
  }

  /** Runs the failing set until it passes, and then everything. */
  async loopOnFailing(): Promise<ExitCode> {
    let failed: string[] = [];
    for (;;) {
      if (failed.length > 0) {
        ({ failed } = await this.#rounds.run({ purpose: "run", narrowing: { type: "ids", ids: failed } }));
      }
      if (failed.length === 0 && !this.#rounds.isInterrupted) {
        ({ failed } = await this.#rounds.run({ purpose: "run" }));
      }
      const what = failed.length > 0 ? `the ${failed.length} that failed` : "everything";
      if (!await this.#nextChange(`Watching for changes, to run ${what} again; Ctrl-C ends.`, failed)) {
        return ExitCode.interrupted;
      }
    }
  }

  /** Waits for a change that affects some test, or the file of one that has `failed`. Nothing at Ctrl-C. */
  async #nextChange(notice: string, failed: string[] = []): Promise<{ narrowing: Narrowing | undefined } | undefined> {
    if (this.#rounds.isInterrupted) return undefined;
    let changed = this.#changedFiles().filter((file) => this.#isEditDuringRun(file));
    for (let isTold = false;; isTold = true) {
      const narrowing = this.#impact.of(changed, this.#project);
      this.#watchImports();
      const mayAffectTests = narrowing?.type !== "files" || narrowing.suites.length > 0 ||
        narrowing.whole.some(this.#mayHoldTests);
      if (mayAffectTests || changed.some((file) => failed.some((id) => isUnder(id, file)))) {
        const others = changed.length > 3 ? ` and ${changed.length - 3} more` : "";
        this.#write(`${changed.slice(0, 3).join(", ")}${others} changed`);
        return { narrowing };
      }
      if (!isTold) this.#write(notice);
      await Promise.race([this.#watcher.activity(), this.#rounds.interrupted]);
      if (this.#rounds.isInterrupted) return undefined;
      changed = this.#changedFiles();
      for (const file of changed) this.#contents.delete(file);
    }
  }

  /** Any file but plain source may be one that a plugin collects. */
  #mayHoldTests = (file: string): boolean =>
    !isSource(file) || this.#settings.doctest || this.#project.modules.includes(file);

  /** Tests write logs and other output into the project, so only code and data files count here. */
  #isEditDuringRun(file: string): boolean {
    if (!isSource(file) && !file.endsWith(".test") && !this.#imported.has(file)) return false;
    const content = checksum(readIfPresent(join(this.#settings.root, file)) ?? "");
    return this.#contents.get(file) !== content && Boolean(this.#contents.set(file, content));
  }

  /** Starts to watch what is imported from outside the walk. */
  #watchImports(): void {
    const before = this.#imported;
    this.#imported = new Set(this.#impact.importers(this.#project).keys());
    this.#watcher.adopt([...this.#imported].filter((file) => !before.has(file)));
  }

  /** Walks the project again, and gives the files that have changed since the last call. */
  #changedFiles(): string[] {
    this.#project = walkProject(this.#settings);
    const { root, reportFiles, coverage } = this.#settings;
    const reports = Object.values(reportFiles).map((path) => path && relativeId(root, path));
    const isOwn = (file: string) => reports.includes(file) || (coverage !== undefined && file.startsWith("coverage/"));
    const files = this.#project.files.filter((file) => !isOwn(file) && !TEMPORARY_FILE.test(posix.basename(file)));
    return this.#watcher.update(new Set([...files, ...this.#imported]), this.#project.folders);
  }
}
