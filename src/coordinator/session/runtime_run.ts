/** The part of a run that happens on one runtime: its workers collect the files, and run the items that are selected. */

import { count } from "../../base/text.ts";
import type { Filter } from "../../filters/items.ts";
import { type CollectedFile, entriesOf, type Entry } from "../../model/entry.ts";
import type { ItemResult, RunEvent } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { openPool, type Program } from "../pools/mod.ts";
import type { Pool } from "../pools/pool.ts";
import type { Unit } from "../schedule/queue.ts";
import { Scheduler, type SchedulerListener } from "../schedule/scheduler.ts";
import { runsOf, slowestFirst, unitsOf } from "../schedule/units.ts";
import { type Narrowing, narrowRequests } from "../select/narrowing.ts";
import { type Discovery, requestsFor } from "./discovery.ts";
import { brokenParts, warningsOf, withoutClaimed } from "./findings.ts";
import type { History } from "./history.ts";
import type { CoordinatorPlugins } from "./plugins.ts";
import { select, type Selection } from "./selection.ts";
import { Streaming } from "./streaming.ts";

export interface RunOptions {
  purpose: "run" | "collect" | "fixtures";
  /** They name one runtime at most. */
  settings: Settings;
  plugins: CoordinatorPlugins;
  program: Program;
}

/** What is the same on every runtime. */
export interface Plan {
  filter: Filter;
  discovery: Discovery;
  narrowing: Narrowing | undefined;
}

export interface RunListener extends Omit<SchedulerListener, "event" | "streamed"> {
  history: History;
  interruption: AbortSignal;
  result(result: ItemResult): void;
  /** The result of a file or a group that could not be collected. */
  broken(result: ItemResult): void;
  emit(event: RunEvent): void;
}

export class RuntimeRun {
  files: CollectedFile[] = [];
  selection: Selection = { entries: [], deselected: 0, isOrdered: false };
  /** Whether it stopped before all files were loaded. */
  hasFilesLeft = false;
  readonly #options: RunOptions;
  readonly #listener: RunListener;
  readonly #streaming: Streaming;
  #pool: Pool | undefined;
  #scheduler: Scheduler | undefined;
  #results = 0;

  constructor(options: RunOptions, listener: RunListener) {
    this.#options = options;
    this.#listener = listener;
    this.#streaming = new Streaming(options.settings);
  }

  /** Of the items that were streamed, and of those that were selected afterwards. */
  get counts(): { selected: number; deselected: number; focused: number } {
    return {
      selected: this.#selected,
      deselected: this.selection.deselected + this.#streaming.deselected,
      focused: this.files.reduce((sum, { report }) => sum + (report.info.focused ?? 0), 0),
    };
  }

  /** Whether items were run while the files were being collected. */
  get hasStreamed(): boolean {
    return this.#streaming.selected > 0;
  }

  /** The share that is done: of the items that are known, and while files are streamed, of those files. */
  get progress(): number {
    return (this.#streaming.progress ?? 1) * this.#results / (this.#selected || 1);
  }

  get coverage(): unknown[] {
    return this.#scheduler?.coverage ?? [];
  }

  /** Collects and selects. Gives false if it was interrupted before there was anything to report. */
  async prepare(plan: Plan): Promise<boolean> {
    const { settings, plugins } = this.#options;
    const { history, interruption, emit } = this.#listener;
    const { filter, discovery, narrowing } = plan;
    const files = this.files = await this.#collect(plan);
    if (interruption.aborted && !this.#streaming.hasBegun) return false;
    const broken = (await brokenParts(files, discovery, plugins, settings)).filter(({ id }) =>
      !this.#streaming.hasReported(id)
    );
    const criteria = { settings, filter, broken, narrowing, plugins: plugins.all, history };
    this.selection = await select(files.filter(({ report }) => !report.streamed), criteria);
    for (const warning of warningsOf(files, settings, narrowing !== undefined || this.hasFilesLeft)) {
      emit({ type: "warning", warning });
    }
    broken.forEach(this.#listener.broken);
    this.#streaming.isUnderWay = false;
    return true;
  }

  /** Runs the selected items, if that is the purpose, and tears everything down. */
  async run(): Promise<void> {
    await this.#scheduler?.run(this.#options.purpose === "run" ? this.#unitsToRun() : []);
  }

  interrupt(): void {
    this.#scheduler?.interrupt();
  }

  close(options: { keepFolders: boolean }): void | Promise<void> {
    const pool = this.#pool;
    this.#pool = undefined;
    return pool?.close(options);
  }

  get #selected(): number {
    return this.selection.entries.length + this.#streaming.selected;
  }

  /** Has the workers load the files. Those that are streamed have also run when it ends. */
  async #collect({ discovery, narrowing }: Plan): Promise<CollectedFile[]> {
    const { settings, plugins, purpose } = this.#options;
    const { history, interruption, emit } = this.#listener;
    let requests = await requestsFor(settings, discovery, plugins, purpose === "fixtures");
    if (narrowing) requests = narrowRequests(requests, narrowing);
    if (purpose === "run") requests = this.#streaming.allow(requests, plugins.all, narrowing);
    const scheduler = await this.#openScheduler(discovery.conftests);
    const collected = interruption.aborted ? [] : await scheduler.collect(requests, history.seconds);
    const left = requests.length - collected.length;
    this.hasFilesLeft = left > 0;
    if (left > 0 && this.#streaming.hasBegun) {
      emit({ type: "summary", text: `The counts leave out ${count(left, "file")} that never loaded.` });
    }
    return withoutClaimed(collected);
  }

  async #openScheduler(conftests: string[]): Promise<Scheduler> {
    const { settings, plugins, program, purpose } = this.#options;
    const { history, interruption, emit, result, broken, failuresLeft, quit, crash } = this.#listener;
    const warn = (message: string) => emit({ type: "warning", warning: { message } });
    this.#pool = settings.transports.length > 0
      ? await (await import("../remote/pool.ts")).openRemotePool(settings, program, { warn, stop: interruption })
      : await openPool(settings, program);
    const showsUses = purpose === "collect" && settings.verbosity > 0;
    const listing = purpose === "fixtures" ? purpose : showsUses ? "uses" : undefined;
    return this.#scheduler = new Scheduler(
      this.#pool,
      { settings, conftests, listing, environment: plugins.environmentChanges },
      {
        event: (event) => {
          if (event.type !== "item") return emit(event);
          this.#results++;
          result(event.result);
        },
        streamed: (file) => {
          if (history.failed.size > 0) history.reconcile([file], entriesOf(file));
          this.#streaming.add(file).forEach(broken);
        },
        failuresLeft,
        quit,
        crash,
      },
    );
  }

  #unitsToRun(): Unit<Entry>[] {
    const { entries, isOrdered } = this.selection;
    const { seconds } = this.#listener.history;
    if (this.#pool?.size === 1) return runsOf(entries);
    const units = unitsOf(entries, this.#options.settings.dist);
    return isOrdered || seconds.size === 0 ? units : slowestFirst(units, seconds);
  }
}
