/** `--merge-reports`: turns report logs into the events of one run. */

import { toJson } from "../../base/originals.ts";
import { ExitCode, isFailing, type RunEvent, type Summary } from "../../model/events.ts";
import type { LogRecord } from "./records.ts";
import { nameOf, readShards, type WholeLog } from "./shards.ts";

function eventOf(record: LogRecord): RunEvent | undefined {
  const { type, ...fields } = record;
  if (type === "item") {
    const { type: _, line, message, ...result } = record;
    return { type, result: { ...result, ...line ? { line } : {}, ...message ? { message } : {} } };
  }
  if (type === "warning") return { type, warning: fields as typeof record };
  if (type === "error") return { type, failure: fields as typeof record };
}

function isRed(event: RunEvent): boolean {
  return event.type === "error" || event.type === "item" && isFailing(event.result.outcome);
}

/** In a run on several runtimes, such results lie among those of the items. */
function isOfCollection(record: LogRecord): boolean {
  return record.type === "item" && (record.id === record.file || record.failures?.[0]?.phase === "collect");
}

/** The status of the whole is the gravest of its parts. A part with nothing to run changes nothing. */
function exitCodeOf(logs: WholeLog[], red: boolean, results: boolean): ExitCode {
  const severe = [ExitCode.bug, ExitCode.usage, ExitCode.interrupted]
    .find((code) => logs.some((log) => log.finish.exitCode === code));
  return severe ?? (red ? ExitCode.failed : results ? ExitCode.ok : ExitCode.nothingCollected);
}

/** Gives all events but `finish`. Throws `UsageError` unless the logs are exactly one whole run. */
export function mergeLogs(paths: string[]): { events: RunEvent[]; summary: Summary } {
  const logs = readShards(paths);
  const events: RunEvent[] = [];
  const sharded = logs[0].collected.shard !== undefined;
  const sum = (of: (log: WholeLog) => number) => logs.reduce((total, log) => total + of(log), 0);
  // Every shard collects everything, so each of them tells of the same broken files and the same items left out.
  const common = (of: (log: WholeLog) => number) => sharded ? Math.max(...logs.map(of)) : sum(of);
  const told = new Set<string>();
  const counts: Summary["counts"] = {};
  const explained = new Set<WholeLog>();

  function replay(log: WholeLog, stage: "collecting" | "running"): void {
    for (const record of log[stage]) {
      const event = eventOf(record);
      if (!event) continue;
      if (isRed(event)) explained.add(log);
      if (record.type === "warning" || sharded && (stage === "collecting" || isOfCollection(record))) {
        const key = record.type === "item" ? `${record.outcome} ${record.runtime} ${record.id}` : toJson(record);
        if (told.has(key)) continue;
        told.add(key);
      }
      if (event.type === "item") counts[event.result.outcome] = (counts[event.result.outcome] ?? 0) + 1;
      events.push(event);
    }
  }

  const { run } = logs[0];
  const seed = logs.every((log) => log.run.seed === run.seed) ? run.seed : undefined;
  events.push({ ...run, type: "start", time: Math.min(...logs.map((log) => log.run.time)), seed });
  for (const log of logs) replay(log, "collecting");
  const [deselected, focused] = [common((log) => log.collected.deselected), common((log) => log.collected.focused)];
  events.push({ type: "collected", selected: sum((log) => log.collected.selected), deselected, focused });
  for (const log of logs) {
    replay(log, "running");
    if (log.finish.exitCode !== ExitCode.failed || explained.has(log)) continue;
    explained.add(log);
    const message = `${nameOf(log)} ended with status 1, though no item failed`;
    events.push({ type: "error", failure: { phase: "call", message } });
  }
  const summary = {
    exitCode: exitCodeOf(logs, explained.size > 0, Object.keys(counts).length > 0),
    // The parts ran side by side.
    duration: Math.max(...logs.map((log) => log.totals.duration)),
    counts,
    deselected,
    notRun: sum((log) => log.totals.notRun),
    stopped: logs.find((log) => log.totals.stopped)?.totals.stopped,
  };
  return { events, summary };
}
