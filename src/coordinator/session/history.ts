/** What earlier runs have left in `.runner/`: which items failed, and which files are slow. */

import { join } from "node:path";
import { readIfPresent, stateFolder, writeAtomically } from "../../base/files.ts";
import { parseJson, toJson } from "../../base/originals.ts";
import { isUnder } from "../../base/paths.ts";
import type { CollectedFile, Entry } from "../../model/entry.ts";
import { isFailing, type ItemResult } from "../../model/events.ts";
import type { FileInfo } from "../../model/listing.ts";

const FILE = "history.json";
/** Quicker files are not worth starting early. */
const SLOW_SECONDS = 0.1;

function isFileOrGroup(id: string, { file, groups }: FileInfo): boolean {
  return id === file || groups.some(({ name }) => id.endsWith(`::${name}`));
}

export class History {
  /** Ids of items, or of files and groups that could not be collected. */
  readonly failed = new Set<string>();
  /** By file. */
  readonly seconds = new Map<string, number>();
  readonly #root: string;
  readonly #stored: string;
  /** Whether each item has failed in this run, on any runtime. `failed` stays as it is, for later runtimes to select by. */
  readonly #verdicts = new Map<string, boolean>();
  readonly #measured = new Map<string, number>();

  /** Whatever is damaged is dropped. */
  constructor(root: string) {
    this.#root = root;
    try {
      const { failed, seconds } = parseJson(readIfPresent(join(root, ".runner", FILE)) ?? '{"failed":[],"seconds":[]}');
      for (const id of failed) if (typeof id === "string") this.failed.add(id);
      for (const [file, time] of seconds) if (typeof time === "number") this.seconds.set(file, time);
    } catch { /* See above. */ }
    this.#stored = this.#text();
  }

  /** Forgets items that no longer exist, and moves an earlier error of a file or group to the items that it has now. */
  reconcile(files: readonly CollectedFile[], entries: readonly Entry[]): void {
    if (this.failed.size === 0) return;
    const whole = new Set(
      files.filter(({ request, report }) => !request.only && !request.isInSeveral && !report.results).map((
        { request },
      ) => request.file),
    );
    const ids = new Set(entries.map(({ id }) => id));
    for (const id of [...this.failed]) {
      if (ids.has(id) || !whole.has(id.split("::")[0])) continue;
      this.failed.delete(id);
      if (!files.some(({ report }) => isFileOrGroup(id, report.info))) continue;
      for (const entry of entries) if (isUnder(entry.id, id)) this.failed.add(entry.id);
    }
  }

  record({ id, outcome, duration }: ItemResult): void {
    if (isFailing(outcome)) this.#verdicts.set(id, true);
    else if (this.failed.has(id) && !this.#verdicts.has(id)) this.#verdicts.set(id, false);
    const file = id.slice(0, id.indexOf("::"));
    this.#measured.set(file, (this.#measured.get(file) ?? 0) + duration);
  }

  /** A project that cannot be written to does without. */
  save(): void {
    for (const [id, hasFailed] of this.#verdicts) {
      if (hasFailed) this.failed.add(id);
      else this.failed.delete(id);
    }
    for (const [file, seconds] of this.#measured) {
      if (seconds >= SLOW_SECONDS) this.seconds.set(file, Number(seconds.toPrecision(2)));
      else this.seconds.delete(file);
    }
    try {
      if (this.#text() !== this.#stored) writeAtomically(join(stateFolder(this.#root), FILE), this.#text());
    } catch { /* See above. */ }
  }

  #text(): string {
    return toJson({ failed: [...this.failed], seconds: [...this.seconds] });
  }
}
