/** Takes each result on its way to the reporters: through the updating of files, and into the history. */

import type { ItemResult, RunEvent } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import type { openRevisions } from "../update/mod.ts";
import type { History } from "./history.ts";

export class ResultStore {
  /** How many items have a result. */
  size = 0;
  readonly #settings: Settings;
  readonly #emit: (event: RunEvent) => void;
  #revisions: ReturnType<typeof openRevisions> | undefined;

  constructor(settings: Settings, history: History, emit: (event: RunEvent) => void) {
    this.#settings = settings;
    this.#emit = (event) => {
      if (event.type === "item") history.record(event.result);
      emit(event);
    };
  }

  add(result: ItemResult): void {
    this.size++;
    if (!result.revisions) return this.#emit({ type: "item", result });
    const revise: typeof import("../update/mod.ts") = require("../update/mod.ts");
    (this.#revisions ??= revise.openRevisions(this.#settings, this.#emit)).add(result);
  }

  /** Writes the files that items asked to change. */
  async finish(interruption: AbortSignal): Promise<void> {
    await this.#revisions?.finish(interruption);
  }
}
