/** Feeds the formats that know only test results. */

import {
  isFailing,
  type ItemResult,
  type Reporter,
  type RunEvent,
  type Summary,
  type Warning,
} from "../../model/events.ts";
import { type ExtraCounts, runError, verdict } from "../outcomes.ts";

interface ResultFormat {
  start?(event: Extract<RunEvent, { type: "start" }>): void;
  warning?(warning: Warning): void;
  result(result: ItemResult): void;
  finish(summary: Summary, extraCounts: ExtraCounts): void;
}

/** A fault of the run, or an end that no failure explains, becomes one more error: a red run never reads as green. */
export function resultsReporter(format: ResultFormat): Reporter {
  const extraCounts: ExtraCounts = { focused: 0, runErrors: 0 };
  let explained = false;
  const add = (result: ItemResult) => {
    explained ||= isFailing(result.outcome);
    format.result(result);
  };
  return (event) => {
    switch (event.type) {
      case "start":
        return void format.start?.(event);
      case "collected":
        extraCounts.focused = event.focused;
        return;
      case "listing":
        extraCounts.listed = event.files.reduce((sum, file) => sum + file.items.length, 0);
        return;
      case "warning":
        return void format.warning?.(event.warning);
      case "item":
        return add(event.result);
      case "error":
        extraCounts.runErrors++;
        return add(runError(event.failure));
      case "finish": {
        const message = verdict(event.summary, explained);
        if (message) format.result(runError({ phase: "call", message }));
        return format.finish(event.summary, extraCounts);
      }
    }
  };
}
