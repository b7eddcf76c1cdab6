/** `--report-log`: the events as JSON Lines, written as they come. */

import { toJson } from "../../base/originals.ts";
import { isFailing, type ItemResult, type Reporter } from "../../model/events.ts";
import { ReportFile } from "../files/report_file.ts";
import { type ItemRecord, LOG_VERSION, type LogRecord } from "./records.ts";

function lineOf(record: LogRecord): string {
  const json = toJson(record);
  // JSON allows these as they are, but some readers end a line at them.
  return `${json.replace(/[\x85\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16).padStart(4, "0")}`)}\n`;
}

function itemRecord(result: ItemResult): ItemRecord {
  const { id, outcome, duration, worker, file, line = null, message = "" } = result;
  const { failures, stdout, stderr, steps, keptFolders, trace, started, runtime } = result;
  const record = { id, outcome, duration: Math.round(duration * 1e6) / 1e6, worker, file, line, message };
  return { type: "item", ...record, failures, stdout, stderr, steps, keptFolders, trace, started, runtime };
}

export function logReporter(path: string): Reporter {
  const file = new ReportFile(path, "--report-log");
  return (event) => {
    switch (event.type) {
      case "start":
        return file.flush(lineOf({ type: "start", version: LOG_VERSION }) + lineOf({ ...event, type: "run" }));
      case "collected":
        return file.flush(lineOf(event));
      case "item": {
        const line = lineOf(itemRecord(event.result));
        return isFailing(event.result.outcome) ? file.flush(line) : file.add(line);
      }
      case "warning":
        return file.add(lineOf({ type: "warning", ...event.warning }));
      case "error":
        return file.flush(lineOf({ type: "error", ...event.failure }));
      case "finish": {
        const { exitCode, ...totals } = event.summary;
        return file.close(lineOf({ type: "totals", ...totals }) + lineOf({ type: "finish", exitCode }));
      }
    }
  };
}
