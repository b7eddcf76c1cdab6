/** The messages between the coordinator and a worker: the same JSON for threads, processes and other machines. */

import type { EnvironmentChanges } from "../base/environment.ts";
import type { Failure, ItemResult, Phase, Warning } from "./events.ts";
import type { FileInfo } from "./listing.ts";
import type { Mark } from "./marks.ts";
import type { Settings } from "./settings.ts";

export interface WorkerSetup {
  id: string;
  settings: Settings;
  /** What the worker is asked for beyond running items. */
  listing?: "uses" | "fixtures";
  /** The conftest files of the run, relative to the root. */
  conftests: string[];
  /** What hooks on the coordinator did to the environment. */
  environment: EnvironmentChanges;
  /** The folder for captured output and temporary folders. Whoever first needs it makes it. */
  scratch: string;
  /** Goes into the environment, by which the worker's child processes are found again. */
  token: string;
}

/** A file to collect. */
export interface FileRequest {
  /** Relative to the root. */
  file: string;
  /** Whether it is a test module, by its name or because the command line named it. */
  isModule: boolean;
  named: boolean;
  /** Whether its items may run as soon as it has loaded, if it is a file that the worker would not keep. */
  mayStream?: boolean;
  /** Set if it may be streamed, and the run has too many files to keep them all loaded. */
  isInLargeRun?: boolean;
  /** If set, groups are opened only on the way to these ids, or if their data file is one of these. */
  only?: { ids: string[]; files: string[] };
  /** The position in `settings.projects` of the project that it runs in. */
  project?: number;
  /** Whether it runs in other projects too, so that its ids need the project's name. */
  isInSeveral?: boolean;
  /** No project's patterns take it, so it counts only if it was written for this runner. */
  isOwnOnly?: boolean;
}

/** Tells the requests of a run apart: one file may be asked for by several projects. */
export function keyOf({ file, project, isInSeveral }: FileRequest): string {
  return isInSeveral ? `${file}\0${project}` : file;
}

export interface FixtureInfo {
  name: string;
  scope: string;
  autouse: boolean;
  doc?: string;
  /** Relative to the root. Absent for built-in fixtures. */
  file?: string;
  line?: number;
}

export interface FileReport {
  info: FileInfo;
  /** One for each part that could not be collected, or that skipped itself as it loaded. */
  results?: Omit<ItemResult, "worker">[];
  warnings?: Warning[];
  /** The data files that its suites read, relative to the root. */
  dataFiles?: string[];
  fixtures?: FixtureInfo[];
  /** The worker drops it before it turns to another file, as it does with every isolated file. */
  isTransient?: boolean;
  /** Its hooks surround the tests of other files, so each worker that runs any of its project must load it. */
  hasRootHooks?: boolean;
  /** The positions of the selected items, if the worker runs them now. They count as the next tasks of its batch. */
  streamed?: number[];
  /** Seconds. */
  duration: number;
}

/** Some of the items of one file. */
export interface ItemSlice {
  request: FileRequest;
  /** Positions in the file's listing. */
  indexes: number[];
  /** The files with root hooks of the same project. */
  loadFirst?: FileRequest[];
  /** Marks that `modifyItems` added, by position. */
  marks?: Record<number, Mark[]>;
  /** For a worker that did not collect the file: if its own listing has another digest, it declines. */
  digest?: string;
  /** In place of the digest when nobody else is left to run them: all the ids, to be matched. A worker gets them once. */
  ids?: string[];
}

/** What a worker adds to what the coordinator knows of an item. */
export type Verdict = Pick<ItemResult, "outcome" | "duration"> & Partial<Omit<ItemResult, "worker">>;

/** Names one value of a `run` fixture: where it is exported, which of its `params`, and the same for its needs. */
export interface SharedAddress {
  home: { plugin: string } | { module: string } | undefined;
  name: string;
  choice?: number;
  args: Record<string, SharedAddress | "request">;
}

export type SharedReply =
  /** `value` is the structured clone, in base 64. */
  | { value: string; environment: EnvironmentChanges }
  | { skipped: string }
  | { failures: Failure[]; stdout?: string; stderr?: string };

/** Work. A worker gets the next only after it has said `idle`. Its tasks are answered in order, unless they overlap. */
export type Batch =
  | { type: "collect"; requests: FileRequest[] }
  /**
   * `leave` tears down after the last item, while its locks are still held: its file, its groups, or what the item at
   * this position of the same file does not share.
   */
  | { type: "run"; slices: ItemSlice[]; leave?: "file" | "groups" | number }
  /** Tears down all that is alive. */
  | { type: "close" };

export type ToWorker =
  | { type: "setup"; setup: WorkerSetup }
  | Batch
  /** Gives back the tasks that have not started, except the first `keep`. Only `splitsFiles` stops a streamed file. */
  | { type: "recall"; keep: number; splitsFiles: boolean }
  /** Gives back all tasks, the running one too, after tearing it down. */
  | { type: "interrupt" }
  /** The work of this `run` fixture has thrown an error. */
  | { type: "fixtureFailed"; name: string }
  /** To the host of `run` fixtures. */
  | { type: "provide"; address: SharedAddress; limit: number }
  | { type: "shared"; reply: SharedReply };

/** A piece of the user's code that has a time limit. */
export interface StepInfo {
  phase: Phase;
  label?: string;
  /** Seconds; 0 is none. */
  limit: number;
}

export type FromWorker =
  /** A step has begun. After a result, the call of the next item with the usual limit goes without saying. */
  | { type: "step"; step: StepInfo }
  | { type: "collected"; report: FileReport }
  /** An item of a concurrent group has begun. `index` is its position in the listing, and later messages name it so. */
  | { type: "started"; index: number }
  /** If `open`, wider fixtures are alive whose teardown may yet fail this item, and `settled` will follow. */
  | { type: "result"; verdict: Verdict; open?: boolean; index?: number }
  /** With a verdict if it has changed. */
  | { type: "settled"; verdict?: Verdict }
  /** The last `count` tasks will not be done. `declined` says that the first of them collected differently here. */
  | { type: "returned"; count: number; declined?: boolean }
  /** If `mustBeReplaced`, abandoned code may still be running in the worker, which should be closed and replaced. */
  | { type: "idle"; mustBeReplaced?: boolean }
  /** A fault that belongs to no running item. */
  | { type: "error"; failure: Failure }
  | { type: "warning"; warning: Warning }
  /** A child process is about to start, or has started with this id. */
  | { type: "spawn"; pid?: number }
  /** Native code is about to be loaded into the coordinator's process. */
  | { type: "native" }
  /** From a thread, which blocks until the coordinator has moved the process. `zone` is the thread's `TZ`. */
  | { type: "chdir"; path: string; zone?: string }
  /** `limit` is that of the item which asks, in seconds. */
  | { type: "share"; address: SharedAddress; limit: number }
  | { type: "provided"; reply: SharedReply }
  /** This worker holds the values of `run` fixtures, and `released` will tell how their teardown went. */
  | { type: "keeping" }
  | { type: "released"; failures: Failure[]; stdout?: string; stderr?: string }
  /** The work of this `run` fixture has thrown an error, which is reported by itself. */
  | { type: "fixtureFailed"; name: string }
  | { type: "coverage"; data: unknown }
  /** What the running item has failed with so far, in case the worker does not survive its teardown. */
  | { type: "failing"; failures: Failure[] }
  /** The post-mortem prompt is about to open for the running item. */
  | { type: "paused"; failures: Failure[]; stdout?: string; stderr?: string; index?: number }
  /** The interrupt came in the middle of a task, which had printed this. */
  | { type: "interrupted"; stdout?: string; stderr?: string; index?: number }
  /** The user quit the post-mortem prompt. */
  | { type: "quit" }
  /** A bug in the runner. */
  | { type: "crash"; stack: string };

/** What a worker thread is sent first. */
export interface ThreadStart {
  /** Brings the coordinator's messages. In the other direction it only says that the ring should be read now. */
  port: MessagePort;
  /** The memory of the `Ring` that takes the worker's messages. */
  ring: SharedArrayBuffer;
  /** The thread waits on it while the coordinator changes the directory. */
  gate: Int32Array<SharedArrayBuffer>;
}

/** The first argument of a process worker. Its token is the second. */
export const PROCESS_FLAG = "--internal-worker";

/** Set for a run that `--watch` or `--bisect` has started. Workers remove it, as their tests may start a runner too. */
export const ROUND_VARIABLE = "RUNNER_ROUND";

const DOING = { collect: "loading", setup: "setup", call: "the test", teardown: "teardown" };

/** The same words whether the worker or the coordinator has noticed. */
export function timeoutMessage({ phase, limit }: StepInfo): string {
  const way = phase === "collect" ? "--timeout" : "--timeout or mark.timeout";
  return `${DOING[phase]} did not end within ${limit}s; if it needs longer, raise ${way}`;
}
