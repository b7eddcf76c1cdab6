/** The records of the report log, one on each line. docs/reports.md describes them. */

import type { Failure, ItemResult, RunEvent, Summary, Warning } from "../../model/events.ts";

export const LOG_VERSION = 1;

type Event<Type> = Extract<RunEvent, { type: Type }>;

/** `line` and `message` are always there, so that readers need not ask. */
export type ItemRecord =
  & { type: "item"; line: number | null; message: string }
  & Omit<ItemResult, "line" | "message" | "revisions">;

export type LogRecord =
  | { type: "start"; version: number }
  | { type: "run" } & Omit<Event<"start">, "type">
  | Event<"collected">
  | ItemRecord
  | { type: "warning" } & Warning
  | { type: "error" } & Failure
  | { type: "totals" } & Omit<Summary, "exitCode">
  | { type: "finish"; exitCode: Summary["exitCode"] };
