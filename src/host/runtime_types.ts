/** The seam for processes, output and the working directory. Each host fills it in its own way. */

import type { HostId } from "./id.ts";

/** Standard output or standard error. */
export type Stream = 1 | 2;

/** Where a worker's output goes, and who is told of its child processes. */
export interface OutputSink {
  readonly isCapturing: boolean;
  write(stream: Stream, data: string | Uint8Array): void;
  /** The descriptor that stands in for a stream now. */
  descriptorFor(stream: Stream): number;
  /** Called before a child starts, and again with its id if it is left running. */
  noteChild(pid?: number): void;
}

export interface Runtime {
  readonly id: HostId;
  /** `Bun 1.5.0`. */
  readonly name: string;
  /** The export conditions that the host's own flags add. */
  readonly conditions: readonly string[];
  /** The host's own functions that start a server, and give an object that has `unref`. */
  readonly serverFunctions: [holder: object, name: string][];
  /** The objects whose `dlopen` loads native code. */
  readonly libraryLoaders: object[];
  /** A fingerprint in hexadecimal, the same on all hosts. It tells contents apart; it guards no secret. */
  digest(data: string | Uint8Array): string;
  /** Plain JavaScript as the host's own compiler prints it. Throws if it cannot read the code. */
  transpile(code: string): string;
  /** The command that starts this program, given the URL of its main module. */
  selfCommand(entry: string): string[];
  /** Ends the process at once. No listener runs, so none can change the status. */
  exit(status: number): never;
  /** Moves the whole process, whatever has been put in the place of `process.chdir`. */
  chdir(path: string): void;
  /** Makes the host's own ways to write and to spawn use the sink, and this thread's environment and directory. */
  redirect(sink: OutputSink): void;
  /** Readies a stream of `process` for being replaced. */
  dropStream(name: "stdin" | "stdout" | "stderr"): void;
  /** Makes the host's own ways to exit and to change directory call those of `process`, which the worker replaces. */
  routeThroughProcess(): void;
  /** Gives this thread an environment of its own, whose `TZ` goes to `threadZone`. */
  separateEnvironment(): void;
  /** Sets the time zone of the whole process as `TZ` would, and makes this thread forget the last one. */
  setTimeZone(zone: string | undefined): void;
  /** Makes the host's own ways to read standard input find it empty. */
  emptyInput(): void;
  /**
   * Calls `report` in the async context of a callback that throws, where the host would have lost that context. The
   * host's own listeners for such errors count only while the result of `watchOwner`, as they were added, holds.
   */
  keepOrigins(report: (thrown: unknown) => void, watchOwner: () => () => boolean): void;
}
