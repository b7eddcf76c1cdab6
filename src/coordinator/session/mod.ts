/** One run from start to finish: collect, select, schedule, and decide the exit status. */

import { UsageError } from "../../base/errors.ts";
import { now, wallClock } from "../../base/originals.ts";
import { count } from "../../base/text.ts";
import { VERSION } from "../../base/version.ts";
import { filterFor } from "../../filters/items.ts";
import { runtime } from "../../host/runtime.ts";
import { type CollectedFile, entriesOf, type Entry } from "../../model/entry.ts";
import { ExitCode, type ItemResult, type Reporter, type Summary } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { callInTime, HookError } from "../../plugins/hooks.ts";
import { openPool, type Program } from "../pools/mod.ts";
import type { Pool } from "../pools/pool.ts";
import type { Unit } from "../schedule/queue.ts";
import { Scheduler } from "../schedule/scheduler.ts";
import { runsOf, slowestFirst, unitsOf } from "../schedule/units.ts";
import { type Narrowing, narrowRequests } from "../select/narrowing.ts";
import { discoverFiles, type Discovery, requestsFor } from "./discovery.ts";
import { EventBus } from "./event_bus.ts";
import { brokenParts, warningsOf, withoutClaimed } from "./findings.ts";
import { History } from "./history.ts";
import type { CoordinatorPlugins } from "./plugins.ts";
import { ResultStore } from "./result_store.ts";
import { select, type Selection } from "./selection.ts";
import { Streaming } from "./streaming.ts";
import { summaryOf } from "./summary.ts";
import { complain } from "./terminal.ts";

export interface SessionOptions {
  purpose: "run" | "collect" | "fixtures";
  settings: Settings;
  plugins: CoordinatorPlugins;
  reporters: Reporter[];
  program: Program;
  narrowing?: Narrowing;
  /** A trial leaves the history as it is. */
  isTrial?: boolean;
  /** For a bug in the runner. It ends the process. */
  crash(error: unknown): void;
}

export class Session {
  readonly #options: SessionOptions;
  readonly #settings: Settings;
  readonly #eventBus: EventBus;
  readonly #history: History;
  readonly #resultStore: ResultStore;
  readonly #streaming: Streaming;
  readonly #start = now();
  #pool: Pool | undefined;
  #scheduler: Scheduler | undefined;
  #selection: Selection = { entries: [], deselected: 0, isOrdered: false };
  readonly #interruption = new AbortController();
  #isMisused = false;
  #hasFilesLeft = false;

  constructor(options: SessionOptions) {
    const { settings, plugins, reporters } = options;
    this.#options = options;
    this.#settings = settings;
    this.#eventBus = new EventBus(plugins.all, reporters, settings);
    this.#history = new History(settings.root);
    this.#streaming = new Streaming(settings);
    this.#resultStore = new ResultStore(settings, this.#history, (event) => {
      const { progress } = this.#streaming;
      this.#eventBus.emit(event.type === "item" && progress !== undefined ? { ...event, progress } : event);
    });
    plugins.onFault = (thrown, label) => this.#eventBus.fault(thrown, label);
  }

  async run(): Promise<ExitCode> {
    const { root, shuffle } = this.#settings;
    const eventBus = this.#eventBus;
    eventBus.emit({ type: "start", runner: VERSION, host: runtime.name, root, time: wallClock(), seed: shuffle });
    for (const fault of this.#options.plugins.earlyFaults.splice(0)) eventBus.fault(...fault);
    let units: Unit<Entry>[] = [];
    await this.#guarded(async () => units = await this.#prepare());
    await this.#scheduler?.run(units);
    await this.#resultStore.finish(this.#interruption.signal);
    await this.#conclude();
    const summary = this.#summary();
    await this.#pool?.close({ keepFolders: eventBus.failures > 0 });
    return await eventBus.finish(summary);
  }

  /** Stops the run in good order. */
  interrupt(): void {
    this.#interruption.abort();
    this.#scheduler?.interrupt();
  }

  /** Kills the workers and their children, for a process that is about to end at once. */
  abort(): void {
    void this.#pool?.close({ keepFolders: false });
  }

  /** All that comes before the first item. Gives the units to run. */
  async #prepare(): Promise<Unit<Entry>[]> {
    const { settings, plugins } = this.#options;
    const filter = filterFor(settings);
    if (plugins.all.length > 0) await plugins.start(settings, this.#interruption.signal);
    const discovery = discoverFiles(settings);
    const narrowing = this.#options.narrowing ?? await changes(settings);
    const files = await this.#collect(discovery, narrowing);
    if (this.#isInterrupted && !this.#streaming.hasBegun) return [];
    const broken = (await brokenParts(files, discovery, plugins, settings)).filter(({ id }) =>
      !this.#streaming.hasReported(id)
    );
    const criteria = { settings, filter, broken, narrowing, plugins: plugins.all, history: this.#history };
    this.#selection = await select(files.filter(({ report }) => !report.streamed), criteria);
    for (const warning of warningsOf(files, settings, narrowing !== undefined || this.#hasFilesLeft)) {
      this.#eventBus.emit({ type: "warning", warning });
    }
    this.#reportBroken(broken);
    this.#reportCollected(files);
    if (this.#options.purpose === "run") return this.#unitsToRun();
    await this.#list(files);
    return [];
  }

  /** Has the workers load the files. Those that are streamed have also run when it ends. */
  async #collect(discovery: Discovery, narrowing: Narrowing | undefined): Promise<CollectedFile[]> {
    const { settings, plugins, purpose } = this.#options;
    let requests = await requestsFor(settings, discovery, plugins, purpose === "fixtures");
    if (narrowing) requests = narrowRequests(requests, narrowing);
    if (purpose === "run") requests = this.#streaming.allow(requests, plugins.all, narrowing);
    const scheduler = await this.#openScheduler(discovery.conftests);
    const collected = this.#isInterrupted ? [] : await scheduler.collect(requests, this.#history.seconds);
    const left = requests.length - collected.length;
    this.#hasFilesLeft = left > 0;
    if (left > 0 && this.#streaming.hasBegun) {
      this.#eventBus.emit({ type: "summary", text: `The counts leave out ${count(left, "file")} that never loaded.` });
    }
    this.#demandCompletion(!this.#hasFilesLeft);
    return withoutClaimed(collected);
  }

  #reportBroken(results: ItemResult[]): void {
    for (const result of results) {
      this.#history.record(result);
      this.#eventBus.emit({ type: "item", result });
    }
  }

  #reportCollected(files: CollectedFile[]): void {
    const { selected, deselected } = this.#counts;
    const focused = files.reduce((sum, { report }) => sum + (report.info.focused ?? 0), 0);
    const isLate = this.#streaming.selected > 0 || undefined;
    this.#streaming.isUnderWay = false;
    this.#eventBus.emit({ type: "collected", selected, deselected, focused, shard: this.#selection.shard, isLate });
  }

  async #openScheduler(conftests: string[]): Promise<Scheduler> {
    const { settings, plugins, program, purpose, crash } = this.#options;
    const { emit } = this.#eventBus;
    const warn = (message: string) => emit({ type: "warning", warning: { message } });
    this.#pool = settings.transports.length > 0
      ? await (await import("../remote/pool.ts")).openRemotePool(settings, program, {
        warn,
        stop: this.#interruption.signal,
      })
      : await openPool(settings, program);
    const showsUses = purpose === "collect" && settings.verbosity > 0;
    const listing = purpose === "fixtures" ? purpose : showsUses ? "uses" : undefined;
    return this.#scheduler = new Scheduler(
      this.#pool,
      { settings, conftests, listing, environment: plugins.environmentChanges },
      {
        event: (event) => event.type === "item" ? this.#resultStore.add(event.result) : emit(event),
        streamed: (file) => {
          if (this.#history.failed.size > 0) this.#history.reconcile([file], entriesOf(file));
          this.#reportBroken(this.#streaming.add(file));
        },
        failuresLeft: () => this.#failuresLeft,
        quit: () => this.interrupt(),
        crash,
      },
    );
  }

  #unitsToRun(): Unit<Entry>[] {
    const { entries, isOrdered } = this.#selection;
    if (this.#pool?.size === 1) return runsOf(entries);
    const units = unitsOf(entries, this.#settings.dist);
    return isOrdered || this.#history.seconds.size === 0 ? units : slowestFirst(units, this.#history.seconds);
  }

  async #list(files: CollectedFile[]): Promise<void> {
    const { describeFixtures, listingOf } = await import("./listing.ts");
    const { emit } = this.#eventBus;
    if (this.#options.purpose === "collect") emit({ type: "listing", files: listingOf(this.#selection.entries) });
    else emit({ type: "summary", text: describeFixtures(files, this.#settings) });
  }

  /** All that comes after the last item. */
  async #conclude(): Promise<void> {
    const { settings, plugins, purpose } = this.#options;
    const eventBus = this.#eventBus;
    this.#demandCompletion(this.#summary().notRun === 0);
    if (purpose === "run" && !this.#isMisused && !this.#options.isTrial) this.#history.save();
    if (settings.coverage && this.#resultStore.size > 0 && !this.#isInterrupted) {
      const { reportCoverage } = await import("../../coverage/report.ts");
      // Plugins run on this thread too.
      const parts = [...this.#scheduler!.coverage, (await import("../../coverage/mod.ts")).takeCoverage(settings)];
      await this.#guarded(() => reportCoverage(settings, parts, eventBus.emit));
    }
    await eventBus.settle();
    const write = (text: string) => eventBus.emit({ type: "summary", text: String(text) });
    for (const plugin of plugins.all) {
      await this.#guarded(() => callInTime(settings.timeout, plugin, "terminalSummary", write));
    }
    for (const plugin of plugins.all) {
      await this.#guarded(() => callInTime(settings.timeout, plugin, "sessionFinish", this.#summary()));
    }
    await eventBus.settle();
  }

  /** A mistake of the user's ends this part of the run, but the reports are still finished. */
  async #guarded(part: () => unknown): Promise<void> {
    try {
      await part();
    } catch (error) {
      if (error instanceof HookError) return this.#eventBus.fault(error);
      if (!(error instanceof UsageError)) throw error;
      this.#isMisused = true;
      complain(error.message);
    }
  }

  /** Work that is left over without a reason is a fault. */
  #demandCompletion(isComplete: boolean): void {
    if (isComplete || this.#isInterrupted || this.#failuresLeft <= 0) return;
    const message = "No worker is left, so the run is not complete";
    this.#eventBus.emit({ type: "error", failure: { phase: "call", message } });
  }

  get #isInterrupted(): boolean {
    return this.#interruption.signal.aborted;
  }

  /** Of the items that were streamed, and of those that were selected afterwards. */
  get #counts(): { selected: number; deselected: number } {
    const { entries, deselected } = this.#selection;
    return { selected: entries.length + this.#streaming.selected, deselected: deselected + this.#streaming.deselected };
  }

  get #failuresLeft(): number {
    const { maxfail } = this.#settings;
    return maxfail > 0 ? maxfail - this.#eventBus.faults : Infinity;
  }

  #summary(): Summary {
    const { counts, faults } = this.#eventBus;
    const { selected, deselected } = this.#counts;
    const { purpose } = this.#options;
    return summaryOf({
      counts,
      faults,
      deselected,
      notRun: purpose === "run" ? selected - this.#resultStore.size : 0,
      hasFilesLeft: this.#hasFilesLeft,
      duration: (now() - this.#start) / 1000,
      maxfail: this.#settings.maxfail,
      isInterrupted: this.#isInterrupted,
      isMisused: this.#isMisused,
      isEmpty: selected === 0 && !counts.skipped && !this.#selection.elsewhere && purpose !== "fixtures",
    });
  }
}

/** What `--changed` narrows the run to. */
async function changes(settings: Settings): Promise<Narrowing | undefined> {
  return settings.changed === undefined
    ? undefined
    : (await import("../rerun/changed.ts")).affectedSince(settings.changed, settings);
}
