/** Checks that report logs are whole, and together are exactly one run. */

import { UsageError } from "../../base/errors.ts";
import { count } from "../../base/text.ts";
import type { ShardRecord } from "../../model/events.ts";
import { readLog } from "./reader.ts";
import type { LogRecord } from "./records.ts";

type RecordOf<Type> = Extract<LogRecord, { type: Type }>;

/** The log of a run that came to its end. */
export interface WholeLog {
  path: string;
  run: RecordOf<"run">;
  collected: RecordOf<"collected">;
  totals: RecordOf<"totals">;
  finish: RecordOf<"finish">;
  /** What came before the first item ran, and the rest. */
  collecting: LogRecord[];
  running: LogRecord[];
}

/** `"2.jsonl" (shard 2/3)` */
export function nameOf({ path, collected }: { path: string; collected?: RecordOf<"collected"> }): string {
  return `"${path}"${collected?.shard ? ` (shard ${collected.shard.index}/${collected.shard.count})` : ""}`;
}

function readWhole(path: string): WholeLog {
  const records = readLog(path);
  const find = <Type extends LogRecord["type"]>(type: Type) =>
    records.find((record): record is RecordOf<Type> => record.type === type);
  const [run, collected, totals, finish] = [find("run"), find("collected"), find("totals"), find("finish")];
  const refuse = (why: string) => new UsageError(`Cannot merge ${nameOf({ path, collected })}: ${why}`);
  if (records.findLastIndex((record) => record.type === "start") > 0) {
    throw refuse("it holds several runs; give each log as a file of its own");
  }
  if (!run || !totals || !finish || finish !== records.at(-1)) throw refuse("it is cut off before the end of its run");
  if (!collected) throw refuse(`its run ended with status ${finish.exitCode} before the tests were collected`);
  const results = records.filter((record) => record.type === "item").length;
  const counted = Object.values(totals.counts ?? {}).reduce((sum, n) => sum + n, 0);
  const expected = Math.max(counted, collected.selected - totals.notRun);
  if (results < expected) throw refuse(`it has results for only ${results} of ${count(expected, "item")}`);
  const at = collected.isLate ? 0 : records.indexOf(collected);
  return { path, run, collected, totals, finish, collecting: records.slice(0, at), running: records.slice(at) };
}

/** Tells one part of a run from the others. A log that is no shard is known by when and where it was made. */
function identityOf({ collected, run, totals }: WholeLog): string {
  return String(collected.shard?.index ?? [run.time, run.root, totals.duration]);
}

/** Where two shards saw the same ids in a module and both ran one of them, another has not run at all. */
function refuseOverlap(logs: readonly WholeLog[]): void {
  const runners = new Map<string, WholeLog>();
  for (const log of logs) {
    const { divided }: ShardRecord = log.collected.shard!;
    if (!divided) continue;
    for (const record of log.running) {
      if (record.type !== "item") continue;
      const [file] = record.id.split("::", 1);
      if (!Object.hasOwn(divided, file)) continue;
      const key = `${divided[file]} ${record.runtime} ${record.id}`;
      const other = runners.get(key) ?? log;
      runners.set(key, log);
      if (other === log) continue;
      throw new UsageError(
        `Cannot merge ${nameOf(log)} with ${nameOf(other)}: both ran ${record.id}, so another item never ran; ` +
          `"${file}" must list its tests in the same order each time it loads, so sort them`,
      );
    }
  }
}

/** The logs, in the order of their shards. Logs of runs that were not sharded may be merged too, but not with shards. */
export function readShards(paths: readonly string[]): WholeLog[] {
  const logs = paths.map(readWhole);
  const shard = logs[0].collected.shard;
  const seen = new Map<string, WholeLog>();
  for (const log of logs) {
    const refuse = (other: WholeLog, why: string) =>
      new UsageError(`Cannot merge ${nameOf(log)} with ${nameOf(other)}: ${why}`);
    const own = log.collected.shard;
    if (own?.count !== shard?.count) throw refuse(logs[0], "they are not shards of one run");
    if (own?.digest !== shard?.digest) {
      throw refuse(
        logs[0],
        "their runs had different items, or split them differently; each shard needs the same tests, selection and --timings",
      );
    }
    const duplicate = seen.get(identityOf(log));
    if (duplicate) throw refuse(duplicate, `the ${own ? "shard" : "run"} is repeated`);
    seen.set(identityOf(log), log);
  }
  if (!shard) return logs;
  const indexes = Array.from({ length: shard.count }, (_, at) => String(at + 1));
  const missing = indexes.filter((index) => !seen.has(index)).map((index) => `${index}/${shard.count}`);
  if (missing.length) {
    const which = missing.length > 1 ? `shards ${missing.join(", ")} are` : `shard ${missing[0]} is`;
    throw new UsageError(`Cannot merge the reports: ${which} missing`);
  }
  refuseOverlap(logs);
  return logs.sort((a, b) => a.collected.shard!.index - b.collected.shard!.index);
}
