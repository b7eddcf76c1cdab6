/** The event stream. Every reporter is a function of these plain values, so a log of them can be replayed. */

import type { Failure } from "./failure.ts";
import type { FileInfo } from "./listing.ts";

export type Outcome = "passed" | "failed" | "error" | "skipped" | "xfailed" | "xpassed" | "flaky" | "updated";

export const ExitCode = { ok: 0, failed: 1, interrupted: 2, bug: 3, usage: 4, nothingCollected: 5 } as const;
export type ExitCode = typeof ExitCode[keyof typeof ExitCode];

export function isFailing(outcome: Outcome): boolean {
  return outcome === "failed" || outcome === "error";
}

/** The result of an item whose earlier attempts failed. Only a pass makes up for that; a skip does not. */
export function afterFailures<T extends { outcome: Outcome }>(result: T, failures: Failure[]): T {
  return {
    ...result,
    outcome: result.outcome === "passed" ? "flaky" : "failed",
    failures,
    message: failures[0]?.message,
  };
}

/** A sub-test or step, reported inside its item. */
export interface StepResult {
  /** Nested steps are joined by ` > `. */
  label: string;
  outcome: "passed" | "failed" | "skipped";
}

/** A change to one of the user's files that an item asks for. Only the coordinator writes. */
export interface Revision {
  /** Names the reviser that understands `change`. */
  kind: string;
  /** Relative to the root. */
  file: string;
  /** Of the bytes that the worker read; empty if there was no file. */
  digest: string;
  /** Whether it replaces what the item expected, which makes the item `updated`. A new snapshot does not. */
  corrects: boolean;
  change: unknown;
}

/** The one result of an item, or of a file that could not be collected. */
export interface ItemResult {
  id: string;
  outcome: Outcome;
  /** Seconds, over setup, call and teardown. */
  duration: number;
  /** `main`, `w0`, `w1` and so on. */
  worker: string;
  /** Where the item is defined, relative to the root. */
  file: string;
  line?: number;
  /** The first failure in one line, or the reason for a skip or an expected failure. */
  message?: string;
  /** For `flaky`, those of the attempts that failed. For `updated`, the mismatches that the revisions fix. */
  failures?: Failure[];
  stdout?: string;
  stderr?: string;
  steps?: StepResult[];
  /** Temporary folders that were kept because the item failed. */
  keptFolders?: string[];
  /** The lines of `--setup-show`. */
  trace?: string[];
  /** Taken off by the coordinator before reporters see the result. */
  revisions?: Revision[];
}

export interface Warning {
  message: string;
  /** Relative to the root. */
  file?: string;
  line?: number;
}

/** One machine's part of a run. */
export interface ShardInfo {
  index: number;
  count: number;
  /** Of all selected ids and their split, so that shards of different runs are not merged. */
  digest: string;
}

export interface Summary {
  exitCode: ExitCode;
  /** Seconds. */
  duration: number;
  counts: Partial<Record<Outcome, number>>;
  deselected: number;
  /** Selected items that have no result because the run stopped early. */
  notRun: number;
  /** Why it did: `interrupted`, `stopped after 1 failure`. */
  stopped?: string;
}

export type RunEvent =
  /** `time` is in milliseconds since 1970. */
  | { type: "start"; runner: string; host: string; root: string; time: number; seed?: number }
  /**
   * Follows the results of files that could not be collected. `focused` counts items left out by `.only`. With `isLate`
   * it also follows the results of streamed files, which never happens in a run that has an `event` hook.
   */
  | { type: "collected"; selected: number; deselected: number; focused: number; shard?: ShardInfo; isLate?: true }
  /** `--collect-only`: the files, with the selected items only. No item runs after it. */
  | { type: "listing"; files: FileInfo[] }
  /** `progress` is set for an item that comes before `collected`: the share of the files that have been streamed. */
  | { type: "item"; result: ItemResult; progress?: number }
  /** `--pdb`: the prompt is about to open for this failure. The item's own event follows once it is torn down. */
  | { type: "paused"; result: ItemResult }
  | { type: "warning"; warning: Warning }
  /** A fault of the run as a whole, such as an error thrown after its item had ended. The run is red. */
  | { type: "error"; failure: Failure }
  /** Lines for the terminal's summary, above the totals: a coverage table, a patch, a plugin's words. */
  | { type: "summary"; text: string }
  | { type: "finish"; summary: Summary };

/** Sees every event in order. Only its promise for `finish` is awaited. If it throws, the run is red. */
export type Reporter = (event: RunEvent) => void | Promise<void>;

export interface ShardRecord extends ShardInfo {
  /**
   * For each module that lies in several shards, a digest of its ids in no order. One load cannot tell rows that are
   * shuffled from rows that are drawn at random, but the merge can: only the first have the same ids in every shard.
   */
  divided?: Record<string, string>;
}
