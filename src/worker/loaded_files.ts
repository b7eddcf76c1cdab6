/** The files that a worker has loaded. It keeps those that share modules, and any other only while it is at work on it. */

import { join } from "node:path";
import { Skipped, SupportError } from "../base/errors.ts";
import { now } from "../base/originals.ts";
import { relativeId } from "../base/paths.ts";
import type { ItemResult } from "../model/events.ts";
import { needsScheduler } from "../model/listing.ts";
import { type FileReport, type FileRequest, type FixtureInfo, keyOf } from "../model/protocol.ts";
import type { Output } from "./capture/mod.ts";
import { collectFile } from "./collect/file.ts";
import { isTestName } from "./collect/functions.ts";
import type { Item, Module } from "./collect/item.ts";
import type { BrokenPart, Tree } from "./collect/tree.ts";
import type { WorkerContext } from "./context.ts";
import { Interrupted, Unfinished } from "./execute/faults.ts";
import { describe } from "./failures/describe.ts";
import { filesWithRootHooks } from "./isolation/mod.ts";
import { currentFile, leaveFile } from "./isolation/test_file.ts";

export interface LoadedFile {
  /** That of its request. */
  key: string;
  report: FileReport;
  items: readonly Item[];
  /** In the order of another worker's listing, if this one has taken its place. */
  matched?: readonly (Item | undefined)[];
}

/** Whether the current file exports nothing but test functions. Mocha's files may count on all being loaded first. */
function canBeDropped({ exports }: Module): boolean {
  if (!exports || currentFile().profile.dialect === "mocha") return false;
  return Object.keys(exports).every((name) => isTestName(name) && typeof exports[name] === "function");
}

export class LoadedFiles {
  readonly #worker: WorkerContext;
  readonly #files = new Map<string, LoadedFile>();
  readonly #everLoaded = new Set<string>();
  /** The names of the files whose modules are still loaded, so that their timers may fire. */
  readonly #kept = new Set<string>();
  #loading: { file: string; fault?: Error } | undefined;

  constructor(worker: WorkerContext) {
    this.#worker = worker;
  }

  find(request: FileRequest): LoadedFile | undefined {
    return this.#files.get(keyOf(request));
  }

  /** Whether it has been loaded here, even if it has been dropped since. */
  hasLoaded(request: FileRequest): boolean {
    return this.#everLoaded.has(keyOf(request));
  }

  /** Attributes an exit to the file that is loading, unless its stack points to an earlier file's timer. Gives whether it did. */
  takeFault(fault: Error): boolean {
    const isNamed = (file: string) => fault.stack?.replaceAll("\\", "/").includes(`/${file}`);
    const loading = this.#loading;
    if (!loading || (!isNamed(loading.file) && [...this.#kept].some(isNamed))) return false;
    loading.fault ??= fault;
    return true;
  }

  /** Rejects only if the run is interrupted. */
  async load(request: FileRequest): Promise<LoadedFile> {
    const { setup, folders, guard, capture, directory, settings } = this.#worker;
    const { file } = request;
    const start = now();
    const home = directory.current;
    const report: FileReport = { info: { file, kind: "Module", groups: [], items: [] }, duration: 0 };
    let items: readonly Item[] = [];
    let broken: BrokenPart[] = [];
    const loading: { file: string; fault?: Error } = this.#loading = { file };
    directory.scope = undefined;
    // A wide fixture may have moved since the first files were loaded.
    directory.restore(settings.cwd);
    try {
      const step = { phase: "collect", limit: settings.timeout } as const;
      const { tree, module, warnings } = await guard.run(step, () => collectFile(request, setup, folders));
      if (loading.fault) throw loading.fault;
      if (directory.current !== settings.cwd) module.directory = directory.current;
      report.info = tree.finish();
      ({ items, broken } = tree);
      if (request.isInLargeRun && canBeDropped(module) && !report.info.items.some(needsScheduler)) {
        report.isTransient = true;
      }
      if (warnings.length > 0) report.warnings = warnings;
      if (tree.dataFiles.length > 0) report.dataFiles = tree.dataFiles;
      if (setup.listing === "fixtures") report.fixtures = this.#fixturesOf(tree);
    } catch (thrown) {
      if (thrown instanceof Interrupted) {
        leaveFile({ drop: true });
        throw thrown;
      }
      broken = [this.#wholeFile(file, thrown instanceof Unfinished ? loading.fault : thrown)];
    } finally {
      this.#loading = undefined;
      directory.restore(home);
    }
    const output = capture.take();
    if (broken.length > 0) report.results = await Promise.all(broken.map((part) => this.#resultOf(part, output)));
    if (currentFile().hasChanges) report.isTransient = true;
    if (filesWithRootHooks.has(currentFile())) report.hasRootHooks = true;
    report.duration = (now() - start) / 1000;
    const loaded = { key: keyOf(request), report, items };
    this.#files.set(loaded.key, loaded);
    this.#everLoaded.add(loaded.key);
    if (!report.isTransient) this.#kept.add(file);
    return loaded;
  }

  /**
   * Undoes what the current file has changed, and drops it if it is transient. Its items go too if all of them `ran`.
   * Gives a reason if the undoing has failed.
   */
  async leave({ key, report, items }: LoadedFile, ran: number): Promise<string | undefined> {
    await currentFile().backgroundWork?.waitForTimers(1);
    if (report.isTransient || (ran > 0 && ran === items.length)) this.#files.delete(key);
    return leaveFile({ drop: report.isTransient === true });
  }

  #wholeFile(file: string, thrown: unknown): BrokenPart {
    return thrown instanceof SupportError
      ? { id: thrown.id, file: thrown.id, thrown: thrown.cause }
      : { id: file, file, thrown };
  }

  async #resultOf({ id, file, line, thrown }: BrokenPart, output?: Output): Promise<Omit<ItemResult, "worker">> {
    const { settings } = this.#worker;
    if (thrown instanceof Skipped) return { id, file, line, outcome: "skipped", duration: 0, message: thrown.message };
    const fallback = { file: join(settings.root, file), line };
    const failures = await describe(thrown, { settings, phase: "collect", fallback });
    const [first] = failures;
    const at = line ?? (first.file === file ? first.line : undefined);
    return { id, file, line: at, outcome: "error", duration: 0, message: first.message, failures, ...output };
  }

  #fixturesOf({ registries }: Tree): FixtureInfo[] {
    const { root } = this.#worker.settings;
    return [...new Set(registries.flatMap((registry) => registry.all()))].map((definition) => {
      const { name, scope, autouse, doc, place, home } = definition;
      const file = place ? relativeId(root, place.file) : home && "plugin" in home ? home.plugin : undefined;
      return { name, scope, autouse, doc, file, line: place?.line };
    });
  }
}
