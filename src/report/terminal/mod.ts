/** The report on standard output. */

import { count } from "../../base/text.ts";
import { isFailing, type ItemResult, type Reporter, type RunEvent } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { runError } from "../outcomes.ts";
import { Closing } from "./closing.ts";
import { Progress } from "./progress.ts";
import type { Output, Service } from "./screen.ts";
import { View } from "./view.ts";

// Loaded on first use, and without waiting: under `-n 0` the next test starts at once, and may never yield.
const blocks = (): typeof import("./failure_block.ts") => require("./failure_block.ts");
const listings = (): typeof import("./listing.ts") => require("./listing.ts");

function collectedLine({ selected, deselected, shard }: RunEvent & { type: "collected" }): string {
  const part = shard ? ` in shard ${shard.index}/${shard.count}` : "";
  return `collected ${count(selected, "item")}${part}${deselected ? `, ${deselected} deselected` : ""}\n`;
}

export function terminalReporter(settings: Settings, output: Output, service?: Service): Reporter {
  const view = new View(settings, output, service);
  const { screen } = view;
  const progress = new Progress(view, output.isTerminal && output.env.TERM !== "dumb");
  const closing = new Closing(view);
  const paused = new Map<string, ItemResult>();

  function print(text: string, about?: RunEvent): void {
    if (text || service) progress.endRow();
    screen.print(text, about);
  }

  function fail(result: ItemResult, event: RunEvent): void {
    print(blocks().failureBlock(result, view), event);
  }

  /** Prints only what is new since the prompt: failures of the teardown, and the folders that were kept. */
  function resume(shown: ItemResult, event: RunEvent & { type: "item" }): void {
    paused.delete(shown.id);
    if (isFailing(event.result.outcome)) print(blocks().remainderBlock(event.result, shown, view), event);
  }

  return (event) => {
    switch (event.type) {
      case "start":
        progress.start();
        if (event.seed !== undefined) print(`shuffled with --shuffle=${event.seed}\n`);
        return;
      case "collected":
        progress.collected(event.selected);
        closing.collected(event);
        if (settings.verbosity >= 0 && event.selected) print(collectedLine(event));
        return;
      case "listing":
        closing.extraCounts.listed = event.files.reduce((sum, file) => sum + file.items.length, 0);
        return print(listings().listing(event.files, view));
      case "item":
        progress.item(event.result, event.progress);
        closing.item(event.result, event.progress !== undefined);
        if (paused.size > 0 && paused.has(event.result.id)) return resume(paused.get(event.result.id)!, event);
        return isFailing(event.result.outcome) ? fail(event.result, event) : undefined;
      case "paused":
        paused.set(event.result.id, event.result);
        return fail(event.result, event);
      case "running":
        return progress.running(event.ids);
      case "interrupted":
        return print(blocks().interruptionBlock(event, view));
      case "error":
        closing.item(runError(event.failure));
        return fail(runError(event.failure), event);
      case "warning":
        closing.warning(event.warning);
        return service && print("", event);
      case "summary":
        return closing.text(event.text);
      case "finish":
        progress.finish();
        return print(closing.render(event.summary));
    }
  };
}
