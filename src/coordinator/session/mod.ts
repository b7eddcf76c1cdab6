/** One run from start to finish: collect, select, schedule, and decide the exit status. */

import { UsageError } from "../../base/errors.ts";
import { now, toJson, wallClock } from "../../base/originals.ts";
import { VERSION } from "../../base/version.ts";
import { filterFor } from "../../filters/items.ts";
import { runtime } from "../../host/runtime.ts";
import { ExitCode, type Failure, isFailing, type ItemResult } from "../../model/events.ts";
import type { Reporter, RunEvent, Summary } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { callInTime, HookError } from "../../plugins/hooks.ts";
import type { Narrowing } from "../select/narrowing.ts";
import { discoverFiles } from "./discovery.ts";
import { EventBus } from "./event_bus.ts";
import { History } from "./history.ts";
import { ResultStore } from "./result_store.ts";
import { type Plan, type RunOptions, RuntimeRun } from "./runtime_run.ts";
import { chooseRuntimes, type ChosenRuntime, joinShards, labelled } from "./runtimes.ts";
import { summaryOf } from "./summary.ts";
import { complain } from "./terminal.ts";

/** How many failures are looked at for signs of a difference between runtimes. */
const SAMPLED_FAILURES = 200;

export interface SessionOptions extends RunOptions {
  reporters: Reporter[];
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
  readonly #start = now();
  readonly #interruption = new AbortController();
  #runtimes: ChosenRuntime[] = [];
  /** One for each runtime that has had its turn. They go one after another, so that locks and ports mean the same. */
  readonly #runs: RuntimeRun[] = [];
  readonly #warnings = new Set<string>();
  readonly #failures: Failure[] = [];
  #isCollected = false;
  #isMisused = false;

  constructor(options: SessionOptions) {
    const { settings, plugins, reporters } = options;
    this.#options = options;
    this.#settings = settings;
    this.#eventBus = new EventBus(plugins.all, reporters, settings);
    this.#history = new History(settings.root);
    this.#resultStore = new ResultStore(settings, this.#history, (event) => {
      this.#eventBus.emit(event.type === "item" && !this.#isCollected ? { ...event, progress: this.#progress } : event);
    });
    plugins.onFault = (thrown, label) => this.#eventBus.fault(thrown, label);
  }

  async run(): Promise<ExitCode> {
    const { root, shuffle } = this.#settings;
    const eventBus = this.#eventBus;
    await this.#guarded(async () => this.#runtimes = await chooseRuntimes(this.#settings));
    const host = this.#runtimes.map(({ name }) => name).join(", ") || runtime.name;
    eventBus.emit({ type: "start", runner: VERSION, host, root, time: wallClock(), seed: shuffle });
    for (const fault of this.#options.plugins.earlyFaults.splice(0)) eventBus.fault(...fault);
    if (!this.#isMisused) await this.#guarded(async () => await this.#runOnEach(await this.#plan()));
    await this.#resultStore.finish(this.#interruption.signal);
    await this.#conclude();
    const summary = this.#summary();
    await this.#closeWorkers();
    return await eventBus.finish(summary);
  }

  /** Stops the run in good order. */
  interrupt(): void {
    this.#interruption.abort();
    this.#runs.at(-1)?.interrupt();
  }

  /** Kills the workers and their children, for a process that is about to end at once. */
  abort(): void {
    void this.#runs.at(-1)?.close({ keepFolders: false });
  }

  async #plan(): Promise<Plan> {
    const { settings, plugins } = this.#options;
    const filter = filterFor(settings);
    if (plugins.all.length > 0) await plugins.start(settings, this.#interruption.signal);
    const discovery = discoverFiles(settings);
    return { filter, discovery, narrowing: this.#options.narrowing ?? await changes(settings) };
  }

  async #runOnEach(plan: Plan): Promise<void> {
    // A listing needs only one of them.
    if (this.#options.purpose !== "run") this.#runtimes.splice(1);
    for (const chosen of this.#runtimes) {
      await this.#closeWorkers();
      const run = this.#startRun(chosen);
      await this.#guarded(async () => {
        if (await run.prepare(plan) && chosen === this.#runtimes.at(-1)) await this.#reportCollected(run);
      });
      await run.run();
      if (this.#isMisused || this.#isInterrupted || this.#failuresLeft <= 0) break;
    }
    const left = this.#runtimes.slice(this.#runs.length).map(({ label }) => label);
    if (left.length === 0 || this.#isMisused) return;
    await this.#reportCollected(this.#runs.at(-1)!);
    this.#eventBus.emit({ type: "summary", text: `The counts leave out ${left.join(" and ")}, where nothing ran.` });
  }

  #startRun({ settings, label }: ChosenRuntime): RuntimeRun {
    const noted = (result: ItemResult): ItemResult => {
      if (isFailing(result.outcome) && this.#failures.length < SAMPLED_FAILURES) {
        this.#failures.push(...result.failures?.slice(0, 1) ?? []);
      }
      return label === undefined ? result : { ...result, runtime: label };
    };
    const run = new RuntimeRun({ ...this.#options, settings }, {
      history: this.#history,
      interruption: this.#interruption.signal,
      result: (result) => this.#resultStore.add(noted(result)),
      broken: (result) => {
        this.#history.record(result);
        this.#eventBus.emit({ type: "item", result: noted(result) });
      },
      emit: (event) => label !== undefined && this.#isRepeated(event) || this.#eventBus.emit(labelled(event, label)),
      failuresLeft: () => this.#failuresLeft,
      quit: () => this.interrupt(),
      crash: this.#options.crash,
    });
    this.#runs.push(run);
    return run;
  }

  /** Most warnings are the same on every runtime. */
  #isRepeated(event: RunEvent): boolean {
    if (event.type !== "warning") return false;
    const known = this.#warnings.size;
    return this.#warnings.add(toJson(event.warning)).size === known;
  }

  async #closeWorkers(): Promise<void> {
    await this.#runs.at(-1)?.close({ keepFolders: this.#eventBus.failures > 0 });
  }

  async #reportCollected({ files, selection, hasStreamed }: RuntimeRun): Promise<void> {
    const { emit } = this.#eventBus;
    const { purpose, settings } = this.#options;
    const shard = joinShards(this.#runs.map(({ selection }) => selection.shard));
    const isLate = hasStreamed || this.#runtimes.length > 1 || undefined;
    this.#isCollected = true;
    emit({ type: "collected", ...this.#counts, shard, isLate });
    if (purpose === "run") return;
    const { describeFixtures, listingOf } = await import("./listing.ts");
    if (purpose === "collect") emit({ type: "listing", files: listingOf(selection.entries) });
    else emit({ type: "summary", text: describeFixtures(files, settings) });
  }

  /** All that comes after the last item. */
  async #conclude(): Promise<void> {
    const { settings, plugins, purpose } = this.#options;
    const eventBus = this.#eventBus;
    if (this.#runs.length > 0) this.#demandCompletion(this.#summary().notRun === 0 && !this.#hasFilesLeft);
    if (purpose === "run" && !this.#isMisused && !this.#options.isTrial && !settings.setupPlan) this.#history.save();
    if (settings.coverage && this.#resultStore.size > 0 && !this.#isInterrupted) {
      const { reportCoverage } = await import("../../coverage/report.ts");
      const { takeCoverage } = await import("../../coverage/mod.ts");
      // Plugins run on this thread too.
      const parts = [...this.#runs.flatMap(({ coverage }) => coverage), takeCoverage(settings)];
      await this.#guarded(() => reportCoverage(settings, parts, eventBus.emit));
    }
    if (this.#failures.length > 0 && settings.runtimes.length === 0) {
      const text = (await import("./runtime_hint.ts")).runtimeHint(this.#failures, runtime.id, settings);
      if (text) eventBus.emit({ type: "summary", text });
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
    if (isComplete || this.#isMisused || this.#isInterrupted || this.#failuresLeft <= 0) return;
    const message = "No worker is left, so the run is not complete";
    this.#eventBus.emit({ type: "error", failure: { phase: "call", message } });
  }

  get #isInterrupted(): boolean {
    return this.#interruption.signal.aborted;
  }

  get #hasFilesLeft(): boolean {
    return this.#runs.length < this.#runtimes.length || this.#runs.some(({ hasFilesLeft }) => hasFilesLeft);
  }

  get #counts(): RuntimeRun["counts"] {
    const sum = (name: keyof RuntimeRun["counts"]) => this.#runs.reduce((total, run) => total + run.counts[name], 0);
    return { selected: sum("selected"), deselected: sum("deselected"), focused: sum("focused") };
  }

  /** Each runtime counts for an equal share. */
  get #progress(): number {
    return (this.#runs.length - 1 + this.#runs.at(-1)!.progress) / this.#runtimes.length;
  }

  get #failuresLeft(): number {
    const { maxfail } = this.#settings;
    return maxfail > 0 ? maxfail - this.#eventBus.faults : Infinity;
  }

  #summary(): Summary {
    const { counts, faults } = this.#eventBus;
    const { selected, deselected } = this.#counts;
    const { purpose } = this.#options;
    const hasItemsElsewhere = this.#runs.some(({ selection }) => selection.elsewhere);
    const chosen = this.#settings.projects.filter(({ isLeftOut }) => !isLeftOut);
    const mayBeEmpty = purpose === "fixtures" || (chosen.length > 0 && chosen.every((each) => each.passesWithoutTests));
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
      isEmpty: selected === 0 && !counts.skipped && !hasItemsElsewhere && !mayBeEmpty,
    });
  }
}

/** What `--changed` narrows the run to. */
async function changes(settings: Settings): Promise<Narrowing | undefined> {
  return settings.changed === undefined
    ? undefined
    : (await import("../rerun/changed.ts")).affectedSince(settings.changed, settings);
}
