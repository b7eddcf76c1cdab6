/** One run from start to finish: collect, select, schedule, and decide the exit status. */

import { UsageError } from "../base/errors.ts";
import { now, wallClock } from "../base/originals.ts";
import { VERSION } from "../base/version.ts";
import { runtime } from "../host/runtime.ts";
import { ExitCode, type Reporter, type Summary } from "../model/events.ts";
import type { Settings } from "../model/settings.ts";
import { callInTime, HookError } from "../plugins/dispatch.ts";
import { openPool, type Program } from "../pools/mod.ts";
import type { Pool } from "../pools/pool.ts";
import { Crew } from "../schedule/crew.ts";
import type { Unit } from "../schedule/queue.ts";
import { runsOf, slowestFirst, unitsOf } from "../schedule/units.ts";
import type { CollectedFile, Entry } from "../select/entry.ts";
import { filterFor } from "../select/filters.ts";
import { type Narrowing, narrowRequests } from "../select/narrowing.ts";
import { Audience } from "./audience.ts";
import { brokenParts, warningsOf, withoutClaimed } from "./findings.ts";
import { History } from "./history.ts";
import { Ledger } from "./ledger.ts";
import type { CoordinatorPlugins } from "./plugins.ts";
import { select, type Selection } from "./selection.ts";
import { summaryOf } from "./standing.ts";
import { requestsFor, surveyFor } from "./survey.ts";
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
  readonly #audience: Audience;
  readonly #history: History;
  readonly #ledger: Ledger;
  readonly #start = now();
  #pool: Pool | undefined;
  #crew: Crew | undefined;
  #selection: Selection = { entries: [], deselected: 0, isOrdered: false };
  readonly #interruption = new AbortController();
  #isMisused = false;

  constructor(options: SessionOptions) {
    const { settings, plugins, reporters } = options;
    this.#options = options;
    this.#settings = settings;
    this.#audience = new Audience([...plugins.all, ...reporters.map((event) => ({ hooks: { event } }))], settings);
    this.#history = new History(settings.root);
    this.#ledger = new Ledger(settings, this.#history, this.#audience.emit);
    plugins.onFault = (thrown, label) => this.#audience.fault(thrown, label);
  }

  async run(): Promise<ExitCode> {
    const { root, shuffle } = this.#settings;
    const audience = this.#audience;
    audience.emit({ type: "start", runner: VERSION, host: runtime.name, root, time: wallClock(), seed: shuffle });
    for (const fault of this.#options.plugins.earlyFaults.splice(0)) audience.fault(...fault);
    let units: Unit<Entry>[] = [];
    await this.#guarded(async () => units = await this.#prepare());
    await this.#crew?.run(units);
    await this.#ledger.finish(this.#interruption.signal);
    await this.#conclude();
    const summary = this.#summary();
    await this.#pool?.close({ keepFolders: audience.failures > 0 });
    audience.emit({ type: "finish", summary });
    await audience.settle();
    return summary.exitCode || (audience.errors > 0 ? ExitCode.failed : ExitCode.ok);
  }

  /** Stops the run in good order. */
  interrupt(): void {
    this.#interruption.abort();
    this.#crew?.interrupt();
  }

  /** Kills the workers and their children, for a process that is about to end at once. */
  abort(): void {
    void this.#pool?.close({ keepFolders: false });
  }

  /** All that comes before the first item. Gives the units to run. */
  async #prepare(): Promise<Unit<Entry>[]> {
    const { settings, plugins } = this.#options;
    const { emit } = this.#audience;
    const filter = filterFor(settings);
    if (plugins.all.length > 0) await plugins.start(settings, this.#interruption.signal);
    const survey = surveyFor(settings);
    const narrowing = this.#options.narrowing ?? await changes(settings);
    const everything = await requestsFor(settings, survey, plugins, this.#options.purpose === "fixtures");
    const requests = narrowing ? narrowRequests(everything, narrowing) : everything;
    const crew = await this.#openCrew(survey.conftests);
    const collected = this.#isInterrupted ? [] : await crew.collect(requests);
    if (this.#isInterrupted) return [];
    this.#demandCompletion(collected.length === requests.length);

    const files = withoutClaimed(collected);
    const broken = await brokenParts(files, survey, plugins, settings);
    this.#selection = await select(files, {
      settings,
      filter,
      broken,
      narrowing,
      plugins: plugins.all,
      history: this.#history,
    });
    const { entries, deselected, shard } = this.#selection;
    for (const warning of warningsOf(files, settings, narrowing !== undefined)) emit({ type: "warning", warning });
    for (const result of broken) {
      this.#history.record(result);
      emit({ type: "item", result });
    }
    const focused = files.reduce((sum, { report }) => sum + (report.info.focused ?? 0), 0);
    emit({ type: "collected", selected: entries.length, deselected, focused, shard });
    if (this.#options.purpose === "run") return this.#unitsToRun();
    await this.#list(files);
    return [];
  }

  async #openCrew(conftests: string[]): Promise<Crew> {
    const { settings, plugins, program, purpose, crash } = this.#options;
    const { emit } = this.#audience;
    const warn = (message: string) => emit({ type: "warning", warning: { message } });
    this.#pool = settings.transports.length > 0
      ? await (await import("../remote/pool.ts")).openRemotePool(settings, program, {
        warn,
        stop: this.#interruption.signal,
      })
      : await openPool(settings, program);
    const showsUses = purpose === "collect" && settings.verbosity > 0;
    const listing = purpose === "fixtures" ? purpose : showsUses ? "uses" : undefined;
    return this.#crew = new Crew(
      this.#pool,
      { settings, conftests, listing, environment: plugins.environmentChanges },
      {
        event: (event) => event.type === "item" ? this.#ledger.add(event.result) : emit(event),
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
    const { emit } = this.#audience;
    if (this.#options.purpose === "collect") emit({ type: "listing", files: listingOf(this.#selection.entries) });
    else emit({ type: "summary", text: describeFixtures(files, this.#settings) });
  }

  /** All that comes after the last item. */
  async #conclude(): Promise<void> {
    const { settings, plugins, purpose } = this.#options;
    const audience = this.#audience;
    this.#demandCompletion(this.#summary().notRun === 0);
    if (purpose === "run" && !this.#isMisused && !this.#options.isTrial) this.#history.save();
    if (settings.coverage && this.#ledger.size > 0 && !this.#isInterrupted) {
      const { reportCoverage } = await import("../coverage/report.ts");
      // Plugins run on this thread too.
      const parts = [...this.#crew!.coverage, (await import("../coverage/mod.ts")).takeCoverage(settings)];
      await this.#guarded(() => reportCoverage(settings, parts, audience.emit));
    }
    await audience.settle();
    const write = (text: string) => audience.emit({ type: "summary", text: String(text) });
    for (const plugin of plugins.all) {
      await this.#guarded(() => callInTime(settings.timeout, plugin, "terminalSummary", write));
    }
    for (const plugin of plugins.all) {
      await this.#guarded(() => callInTime(settings.timeout, plugin, "sessionFinish", this.#summary()));
    }
    await audience.settle();
  }

  /** A mistake of the user's ends this part of the run, but the reports are still finished. */
  async #guarded(part: () => unknown): Promise<void> {
    try {
      await part();
    } catch (error) {
      if (error instanceof HookError) return this.#audience.fault(error);
      if (!(error instanceof UsageError)) throw error;
      this.#isMisused = true;
      complain(error.message);
    }
  }

  /** Work that is left over without a reason is a fault. */
  #demandCompletion(isComplete: boolean): void {
    if (isComplete || this.#isInterrupted || this.#failuresLeft <= 0) return;
    const message = "No worker is left, so the run is not complete";
    this.#audience.emit({ type: "error", failure: { phase: "call", message } });
  }

  get #isInterrupted(): boolean {
    return this.#interruption.signal.aborted;
  }

  get #failuresLeft(): number {
    const { maxfail } = this.#settings;
    return maxfail > 0 ? maxfail - this.#audience.faults : Infinity;
  }

  #summary(): Summary {
    const { counts, faults } = this.#audience;
    const { entries, deselected, elsewhere } = this.#selection;
    const { purpose } = this.#options;
    return summaryOf({
      counts,
      faults,
      deselected,
      notRun: purpose === "run" ? entries.length - this.#ledger.size : 0,
      duration: (now() - this.#start) / 1000,
      maxfail: this.#settings.maxfail,
      isInterrupted: this.#isInterrupted,
      isMisused: this.#isMisused,
      isEmpty: entries.length === 0 && !counts.skipped && !elsewhere && purpose !== "fixtures",
    });
  }
}

/** What `--changed` narrows the run to. */
async function changes(settings: Settings): Promise<Narrowing | undefined> {
  return settings.changed === undefined
    ? undefined
    : (await import("../rerun/changed.ts")).affectedSince(settings.changed, settings);
}
