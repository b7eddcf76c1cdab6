/** Reads a report log back, and refuses what is not one. */

import { readFileSync } from "node:fs";
import { messageOf, UsageError } from "../../base/errors.ts";
import { decodeText } from "../../base/files.ts";
import { parseRecord } from "../../base/lines.ts";
import { ExitCode } from "../../model/events.ts";
import { OUTCOMES } from "../outcomes.ts";
import { type ItemRecord, LOG_VERSION, type LogRecord } from "./records.ts";

type Fields = Record<string, unknown>;

/** The fields that readers count on. Records of other types are passed over, so that more can be added. */
const REQUIRED: Record<LogRecord["type"], Record<string, "string" | "number">> = {
  start: { version: "number" },
  run: { time: "number" },
  collected: { selected: "number", deselected: "number", focused: "number" },
  item: { id: "string", outcome: "string", duration: "number", file: "string" },
  warning: { message: "string" },
  error: { message: "string" },
  totals: { duration: "number", notRun: "number" },
  finish: { exitCode: "number" },
};

function faultOf(record: Fields): string | undefined {
  for (const [field, type] of Object.entries(REQUIRED[record.type as LogRecord["type"]])) {
    const found: string = typeof record[field];
    if (found !== type) return `has no ${type} for "${field}"`;
  }
  if (record.type === "item" && !Object.hasOwn(OUTCOMES, record.outcome as string)) {
    return `has the unknown outcome "${record.outcome}"`;
  }
  if (record.type === "finish" && !Object.values<unknown>(ExitCode).includes(record.exitCode)) {
    return `has the unknown exit code ${record.exitCode}`;
  }
}

/** The records of a log. Half a line at its end, as a run that was killed leaves, is dropped. */
export function readLog(path: string): LogRecord[] {
  const refuse = (why: string) => new UsageError(`Cannot read the report log "${path}": ${why}`);
  let lines: string[];
  try {
    lines = decodeText(readFileSync(path)).trimEnd().split("\n");
  } catch (error) {
    throw refuse(messageOf(error));
  }
  const records: LogRecord[] = [];
  for (const [at, line] of lines.entries()) {
    if (!line.trim()) continue;
    const record = parseRecord(line);
    if (records.length === 0 && record?.type !== "start") throw refuse("it was not written by --report-log");
    if (!record && at === lines.length - 1) break;
    if (!record) throw refuse(`line ${at + 1} is not a record`);
    if (!Object.hasOwn(REQUIRED, record.type as string)) continue;
    const fault = faultOf(record);
    if (fault) throw refuse(`line ${at + 1} ${fault}`);
    if (record.type === "start" && record.version !== LOG_VERSION) {
      throw refuse(`it has version ${record.version}, and this runner reads version ${LOG_VERSION}`);
    }
    records.push(record as LogRecord);
  }
  return records;
}

/** Seconds by id, for `--timings`. An item that ran several times gets its mean. A log that is cut off will do. */
export function readTimings(path: string): Map<string, number> {
  const items = readLog(path).filter((record) => record.type === "item");
  const meanOf = (runs: ItemRecord[]) => runs.reduce((sum, run) => sum + Math.max(run.duration, 0), 0) / runs.length;
  return new Map(Array.from(Map.groupBy(items, ({ id }) => id), ([id, runs]) => [id, meanOf(runs)]));
}
