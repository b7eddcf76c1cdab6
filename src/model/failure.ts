/** Failures as plain data: made on a worker, and printed anywhere without reading the user's files. */

export type Phase = "collect" | "setup" | "call" | "teardown";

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
}

export interface ThrownValue {
  name: string;
  message: string;
}
