/** Where workers come from. Threads, processes and other machines are all transports for the same messages. */

import type { ItemResult } from "../../model/events.ts";
import type { FromWorker, ToWorker, WorkerSetup } from "../../model/protocol.ts";

/** The part of a worker's setup that does not depend on the machine that it runs on. */
export type PortableSetup = Omit<WorkerSetup, "scratch" | "token">;

export type FinalOutput = Pick<ItemResult, "stdout" | "stderr">;

export type WorkerRole = "tests" | "run fixtures";

export interface LinkListener {
  message(message: FromWorker): void;
  /**
   * The worker is gone by no choice of the coordinator's. All its messages have been delivered. `isCutOff` says that
   * its whole machine is gone, so that the worker's code is not to blame.
   */
  lost(reason: string, isCutOff?: boolean): void;
}

/** The coordinator's end of one worker. */
export interface Link {
  send(message: ToWorker): void;
  /** Wakes a thread that has asked for `chdir`. Only threads have it. */
  wake?(): void;
  /** Ends the worker and its child processes, and gives the output that it had not reported yet. */
  end(): FinalOutput | Promise<FinalOutput>;
}

export interface Pool {
  /** How many workers may run items at once. It may shrink, as when a machine is lost. */
  readonly size: number;
  /** Whether a worker that is stuck can be ended. Not so on the coordinator's own thread. */
  readonly canEndWorkers: boolean;
  /** The host of `run` fixtures comes on top of `size`. */
  open(portableSetup: PortableSetup, listener: LinkListener, role: WorkerRole): Link;
  /** Makes the workers that it opens from now on processes, if they were to be threads. */
  useProcesses?(): void;
  /** Ends all that is left. It does at once whatever cannot wait, since a second Ctrl-C does not await it. */
  close(options: { keepFolders: boolean }): void | Promise<void>;
}
