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
  /** Whose code it is. A `library` lies in `node_modules`; the `host` is Bun or Deno. */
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
