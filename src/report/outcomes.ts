/** How reports name outcomes, failures and the end of a run. */

import type { Style } from "../base/style.ts";
import { count } from "../base/text.ts";
import { ExitCode, type Failure, type ItemResult, type Outcome, type Summary } from "../model/events.ts";

/** In the order of the totals. */
export const OUTCOMES: Readonly<Record<Outcome, { letter: string; word: string; color: keyof Style }>> = {
  failed: { letter: "F", word: "FAILED", color: "red" },
  passed: { letter: ".", word: "PASSED", color: "green" },
  skipped: { letter: "s", word: "SKIPPED", color: "yellow" },
  xfailed: { letter: "x", word: "XFAIL", color: "yellow" },
  xpassed: { letter: "X", word: "XPASS", color: "yellow" },
  flaky: { letter: "R", word: "FLAKY", color: "yellow" },
  updated: { letter: "u", word: "UPDATED", color: "cyan" },
  error: { letter: "E", word: "ERROR", color: "red" },
};

/** Stands where an id would, for a fault that belongs to no item. */
export const RUN_ID = "(the run)";

/** A fault of the run, in the shape of a result, for reports that have a place only for those. */
export function runError(failure: Failure): ItemResult {
  const { message, file = "", line } = failure;
  return { id: RUN_ID, outcome: "error", duration: 0, worker: "main", file, line, message, failures: [failure] };
}

export function headline(result: ItemResult): string {
  return result.message ?? result.failures?.[0]?.message ?? "";
}

/** Why a run is not green, where its results do not say. `explained` is whether a failure has been reported. */
export function verdict({ exitCode, stopped, notRun }: Summary, explained: boolean): string | undefined {
  if (exitCode === ExitCode.ok || exitCode === ExitCode.nothingCollected) return;
  if (exitCode === ExitCode.failed && explained) return;
  const why = stopped ?? (exitCode === ExitCode.interrupted ? "interrupted" : `ended with status ${exitCode}`);
  return notRun ? `${why}; ${count(notRun, "item")} did not run` : why;
}

type Part = [text: string, color: keyof Style];

export function countParts(counts: Summary["counts"]): Part[] {
  return (Object.keys(OUTCOMES) as Outcome[]).filter((outcome) => counts[outcome]).map((outcome) => [
    outcome === "error" ? count(counts.error!, "error") : `${counts[outcome]} ${outcome}`,
    OUTCOMES[outcome].color,
  ]);
}

/** What the totals need from events other than `finish`. */
export interface ExtraCounts {
  focused: number;
  runErrors: number;
  /** How many items `--collect-only` listed. */
  listed?: number;
}

/** `1 failed, 2 passed, 1 skipped in 0.12s` */
export function totals(summary: Summary, { focused, runErrors, listed }: ExtraCounts, style: Style): string {
  const parts = countParts(summary.counts);
  if (listed) parts.unshift([`${count(listed, "item")} collected`, "green"]);
  if (parts.length === 0) parts.push([listed === undefined ? "no tests ran" : "no tests collected", "yellow"]);
  if (runErrors) parts.push([`${count(runErrors, "error")} outside the tests`, "red"]);
  if (summary.notRun) parts.push([`${summary.notRun} not run`, "yellow"]);
  if (summary.deselected) parts.push([`${summary.deselected} deselected`, "yellow"]);
  if (focused) parts.push([`${focused} left out by .only`, "yellow"]);
  const text = parts.map(([part, color]) => style[color](part)).join(", ");
  return style.bold(`${text} in ${summary.duration.toFixed(2)}s`);
}
