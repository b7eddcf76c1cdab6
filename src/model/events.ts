/** The event stream. Every reporter is a function of these plain values, so a log of them can be replayed. */

import type { FileInfo } from "./listing.ts";

export type Outcome = "passed" | "failed" | "error" | "skipped" | "xfailed" | "xpassed" | "flaky" | "updated";

export const ExitCode = { ok: 0, failed: 1, interrupted: 2, bug: 3, usage: 4, nothingCollected: 5 } as const;
export type ExitCode = typeof ExitCode[keyof typeof ExitCode];

export function isFailing(outcome: Outcome): boolean {
  return outcome === "failed" || outcome === "error";
}

/** The result of an item whose earlier attempts failed. Only a pass makes up for that; a skip does not. */
export function afterFailures<T extends { outcome: Outcome }>(result: T, failures: Failure[]): T {
  const outcome = result.outcome === "passed" ? "flaky" : "failed";
  return { ...result, outcome, failures, message: failures[0]?.message };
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
  /** When its setup began, in milliseconds since 1970 on its worker's clock. Absent if it never ran. */
  started?: number;
  /** `main`, `w0`, `w1` and so on. */
  worker: string;
  /** Set in a run on several runtimes: `node`, `deno`, `bun`, or `node@24.1.0` for one that was given by its path. */
  runtime?: string;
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

/** How reports name a result: its id, and its runtime if the run has several. */
export function titleOf({ id, runtime }: Pick<ItemResult, "id" | "runtime">): string {
  return runtime ? `${id} [${runtime}]` : id;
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
  /** The items, and the files being loaded, that have been running for a while. It is for the progress line. */
  | { type: "running"; ids: string[] }
  /** Ctrl-C came while this item was running or this file was loading, and it had printed this. */
  | { type: "interrupted"; id: string; stdout?: string; stderr?: string }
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

/** A `change` to a text file. Offsets count from after any byte-order mark. Without `end`, it reaches to the end of the file. */
export interface TextEdit {
  start: number;
  end?: number;
  /** With `\n` for line ends. */
  text: string;
}

/** A `change` to a snapshot file. */
export interface SnapshotChange {
  key: string;
  text: string;
  /** The first line of a new file. */
  header?: string;
  /** The object that holds the entries. Deno's is `snapshot`. */
  holder?: "exports" | "snapshot";
  /** Whether a new entry goes where its key belongs, rather than at the end. */
  sorts: boolean;
}

export type Phase = "collect" | "setup" | "call" | "teardown";

/** Plain data: made on a worker, and printed anywhere without reading the user's files. */
export interface Failure {
  phase: Phase;
  /** The sub-test, step, fixture or hook in which it happened. */
  label?: string;
  /** One line, for summaries. */
  message: string;
  /** The failing line in the user's code or data file. `file` is relative to the root. */
  file?: string;
  line?: number;
  /** Absent where the message says it all, as when a worker dies. */
  error?: ThrownValue;
  /** Printed fixture values by name, for `--tb=long`. */
  fixtures?: Record<string, string>;
  /** For `-l`: printed variables by name, for each function on the way to the failure, outermost first. */
  locals?: { name: string; values: Record<string, string> }[];
}

/** Anything thrown. It holds what every traceback style needs, so a log can be replayed in another. */
export interface ThrownValue {
  /** `TypeError`. Empty where the message stands alone. */
  name: string;
  /** Without colours. It may have several lines. */
  message: string;
  /** Outermost first. Absent for a fault that has no traceback by design. */
  frames?: Frame[];
  /** The host's own text. */
  stack?: string;
  /** What follows the message: values, a diff, hints. Folded unless the run had `-vv`. */
  details?: DetailLine[];
  /** Lines that take the place of all the above, for an error that brings its own report. */
  report?: { plain: string[]; colored: string[] };
  /** Its cause, and the errors that it gathers. `relation` is a heading: `Caused by`, `Error 1 of 3`. */
  related?: { relation: string; error: ThrownValue }[];
}

export interface Frame {
  /** Whose code it is. A `library` lies in `node_modules`; the `host` is Bun, Deno or Node. */
  origin: "user" | "library" | "runner" | "host";
  /** Relative to the root for `user` and `library`; else as the stack has it. */
  file: string;
  line?: number;
  /** Of the function. */
  name: string;
  /** The function's source, down to and ending with `line`. */
  source?: string[];
}

export interface DetailLine {
  /** The last three are lines of a diff, without their sign. A `note` is a hint, or stands for lines left out. */
  type: "text" | "note" | "common" | "removed" | "added";
  text: string;
  /** The spans of `text` that differ from the line's counterpart. */
  marks?: [start: number, end: number][];
}
