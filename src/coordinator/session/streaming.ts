/** Lets workers run a file's items as soon as it has loaded, and keeps the count of those. */

import { isUnder } from "../../base/paths.ts";
import { startsAtFirstMatch } from "../../filters/items.ts";
import type { CollectedFile } from "../../model/entry.ts";
import type { ItemResult } from "../../model/events.ts";
import type { FileRequest } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";
import type { Registered } from "../../plugins/hooks.ts";
import type { Narrowing } from "../select/narrowing.ts";

/** A file of twenty tests takes about 140 KB while it is kept. */
const MOST_KEPT_FILES = 1000;

/** Whether anything in the run has to see all the items before the first may start. */
function needsWholeList(settings: Settings, plugins: readonly Registered[], narrowing: Narrowing | undefined): boolean {
  const { shard, shuffle, lastFailed, failedFirst, dist, keyword = "", targets } = settings;
  const choosesAmongAll = shard !== undefined || lastFailed || startsAtFirstMatch(keyword) || narrowing?.type === "ids";
  const ordersAll = shuffle !== undefined || failedFirst || settings.newFirst || settings.stepwise || dist === "load";
  // An id that does not exist is a usage error, before anything runs.
  const namesItems = targets.some(({ name, line }) => name !== undefined || line !== undefined);
  return choosesAmongAll || ordersAll || namesItems || plugins.some(({ hooks }) => hooks.modifyItems || hooks.event);
}

export class Streaming {
  selected = 0;
  deselected = 0;
  /** Whether `collected` has yet to be told. */
  isUnderWay = true;
  readonly #settings: Settings;
  #files = 0;
  #requests = 0;
  /** The ids of what could not be collected. Every file of a run may fail by the same set-up file. */
  readonly #reported = new Set<string>();
  readonly #skipped = new Set<string>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  get hasBegun(): boolean {
    return this.#files > 0;
  }

  get progress(): number | undefined {
    return this.isUnderWay && this.hasBegun ? this.#files / this.#requests : undefined;
  }

  /** Marks the requests whose files may be streamed. A worker keeps the last file that it loaded, so one alone needs none. */
  allow(requests: FileRequest[], plugins: readonly Registered[], narrowing: Narrowing | undefined): FileRequest[] {
    this.#requests = requests.length;
    if (requests.length < 2 || needsWholeList(this.#settings, plugins, narrowing)) return requests;
    const whole = narrowing?.type === "files" ? new Set(narrowing.whole) : undefined;
    return requests.map((request) => {
      const mayStream = !request.only && whole?.has(request.file) !== false;
      return { ...request, mayStream, isInLargeRun: mayStream && requests.length > MOST_KEPT_FILES };
    });
  }

  /** Gives the results of the file's parts that could not be collected. */
  add({ report, worker }: CollectedFile): ItemResult[] {
    this.#files++;
    this.selected += report.streamed!.length;
    this.deselected += report.info.items.length - report.streamed!.length;
    const isDeselected = (id: string) => this.#settings.deselect.some((prefix) => isUnder(id, prefix));
    // A file may skip itself in one project, and fail to load in another.
    const idsOf = (outcome: string) => outcome === "skipped" ? this.#skipped : this.#reported;
    const broken = (report.results ?? []).filter(({ id, outcome }) => !idsOf(outcome).has(id) && !isDeselected(id));
    for (const { id, outcome } of broken) idsOf(outcome).add(id);
    return broken.map((result) => ({ ...result, worker }));
  }

  hasReported(id: string): boolean {
    return this.#reported.has(id) || this.#skipped.has(id);
  }
}
