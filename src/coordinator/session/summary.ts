/** How a run stands, and the exit status that follows from that. */

import { count } from "../../base/text.ts";
import { ExitCode, type Summary } from "../../model/events.ts";

export interface RunState extends Pick<Summary, "counts" | "deselected" | "notRun" | "duration"> {
  /** Failed items, files that could not be collected, and faults of the run. */
  faults: number;
  /** Whether it stopped before all files were loaded, so that `notRun` does not tell the whole of it. */
  hasFilesLeft: boolean;
  maxfail: number;
  isInterrupted: boolean;
  /** Whether it ended on a usage error. */
  isMisused: boolean;
  /** Whether it had nothing to do, and should have had. */
  isEmpty: boolean;
}

export function summaryOf(runState: RunState): Summary {
  const { duration, counts, deselected, notRun, faults, maxfail, isInterrupted } = runState;
  const hasGivenUp = maxfail > 0 && faults >= maxfail && (notRun > 0 || runState.hasFilesLeft);
  const stopped = isInterrupted ? "interrupted" : hasGivenUp ? `stopped after ${count(faults, "failure")}` : undefined;
  return { exitCode: exitCodeOf(runState), duration, counts: { ...counts }, deselected, notRun, stopped };
}

/** Green only if every selected item has a result and nothing has failed. */
function exitCodeOf({ isMisused, isInterrupted, faults, notRun, isEmpty }: RunState): ExitCode {
  if (isMisused) return ExitCode.usage;
  if (isInterrupted) return ExitCode.interrupted;
  if (faults > 0 || notRun !== 0) return ExitCode.failed;
  return isEmpty ? ExitCode.nothingCollected : ExitCode.ok;
}
