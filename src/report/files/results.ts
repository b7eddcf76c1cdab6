/** Feeds the formats that know only test results. */

import { isFailing, type ItemResult, type Reporter, type RunEvent, type Summary } from "../../model/events.ts";
import { runError, verdict } from "../outcomes.ts";

interface ResultFormat {
  start?(event: Extract<RunEvent, { type: "start" }>): void;
  result(result: ItemResult): void;
  finish(summary: Summary): void;
}

/** A fault of the run, or an end that no failure explains, becomes one more error: a red run never reads as green. */
export function resultsReporter(format: ResultFormat): Reporter {
  let explained = false;
  return (event) => {
    if (event.type === "start") format.start?.(event);
    else if (event.type === "item" || event.type === "error") {
      const result = event.type === "item" ? event.result : runError(event.failure);
      explained ||= isFailing(result.outcome);
      format.result(result);
    } else if (event.type === "finish") {
      const message = verdict(event.summary, explained);
      if (message) format.result(runError({ phase: "call", message }));
      format.finish(event.summary);
    }
  };
}
