/** Replaying report logs. */

import { assert, type Fixtures, raises } from "runner";
import { UsageError } from "../../src/base/errors.ts";
import type { ItemResult, RunEvent, Summary } from "../../src/model/events.ts";
import { mergeLogs } from "../../src/report/log/merge.ts";
import { readTimings } from "../../src/report/log/reader.ts";
import { play, result, run } from "./playback.ts";

type Tmpdir = Fixtures["tmpdir"];

function shard(index: number, results: ItemResult[], ending: Partial<Summary> = {}, digest = "d"): RunEvent[] {
  return run(results, ending, { shard: { index, count: 3, digest } });
}

async function log(tmpdir: Tmpdir, name: string, events: RunEvent[]): Promise<void> {
  await play(tmpdir.path, [`--report-log=${name}`], events);
}

function merge(tmpdir: Tmpdir, ...names: string[]): { events: RunEvent[]; summary: Summary } {
  return mergeLogs(names.map((name) => tmpdir.join(name)));
}

export async function test_a_replay_gives_the_events_back({ tmpdir }: Fixtures) {
  const steps = [{ label: "s", outcome: "failed" as const }];
  const events = run([result("p"), result("f", "failed", { stdout: "o\n", stderr: "e", steps, trace: ["SETUP"] })]);
  events.splice(-1, 0, { type: "warning", warning: { message: "w", file: "a.ts" } });
  events.splice(-1, 0, { type: "error", failure: { phase: "call", message: "late" } });
  await log(tmpdir, "l", events);
  const { events: again, summary } = merge(tmpdir, "l");
  assert.equal(JSON.parse(JSON.stringify([...again, { type: "finish", summary }])), events);
}

export async function test_what_every_shard_saw_is_told_once({ tmpdir }: Fixtures) {
  const broken: RunEvent = { type: "item", result: result("", "error", { id: "broken.ts" }) };
  for (const [index, results] of [[result("a")], [], [result("b")]].entries()) {
    const events = shard(index + 1, results, { exitCode: 1, deselected: 5, duration: index });
    await log(tmpdir, `${index + 1}`, events.toSpliced(1, 0, broken, { type: "warning", warning: { message: "w" } }));
  }
  const { events, summary } = merge(tmpdir, "3", "1", "2");
  assert.equal(
    events.map((event) => event.type === "item" ? event.result.id : event.type),
    ["start", "broken.ts", "warning", "collected", "a.ts::a", "a.ts::b"],
  );
  assert.equal([summary.exitCode, summary.counts, summary.deselected, summary.duration], [
    1,
    { error: 1, passed: 2 },
    5,
    2,
  ]);
}

export async function test_the_status_of_the_whole({ tmpdir }: Fixtures) {
  await log(tmpdir, "1", shard(1, [], { exitCode: 5 }));
  await log(tmpdir, "2", shard(2, []));
  const statuses = [];
  for (const ending of [{}, { exitCode: 1 }, { exitCode: 2, notRun: 1 }] as const) {
    await log(tmpdir, "3", shard(3, [result("a")], ending));
    statuses.push(merge(tmpdir, "1", "2", "3").summary.exitCode);
  }
  await log(tmpdir, "3", shard(3, []));
  assert.equal([...statuses, merge(tmpdir, "1", "2", "3").summary.exitCode], [0, 1, 2, 5]);
}

export async function test_only_one_whole_run_is_merged({ tmpdir }: Fixtures) {
  for (const index of [1, 2, 3]) await log(tmpdir, `${index}`, shard(index, [result(`t${index}`)]));
  await log(tmpdir, "foreign", shard(2, [], {}, "other"));
  await log(tmpdir, "plain", run([]));
  const refused = (match: RegExp, ...names: string[]) => raises(UsageError, () => merge(tmpdir, ...names), { match });
  refused(/: shard 2\/3 is missing$/, "1", "3");
  refused(/: shards 1\/3, 2\/3 are missing$/, "3");
  refused(/\(shard 2\/3\): the shard is repeated$/, "1", "2", "2", "3");
  refused(/the run is repeated$/, "plain", "plain");
  refused(/their runs had different items/, "1", "foreign", "3");
  refused(/they are not shards of one run$/, "1", "2", "3", "plain");

  const whole = tmpdir.read("2");
  const damage: [string, RegExp][] = [
    [whole.slice(0, -9), /\(shard 2\/3\): it is cut off/],
    ["", /it is cut off/],
    [whole.replace(/.*"item".*\n/, ""), /results for only 0 of 1 item$/],
    [whole.replace('"item"', "item"), /line 4 is not a record$/],
    [whole.replace('"outcome":"passed"', '"outcome":"won"'), /line 4 has the unknown outcome "won"$/],
    [whole.replace('"version":1', '"version":2'), /it has version 2/],
    [whole + whole, /it holds several runs/],
    ["<testsuites/>", /it was not written by --report-log$/],
  ];
  for (const [text, match] of damage) {
    tmpdir.write("bad", text);
    refused(match, "1", "bad", "3");
  }
  tmpdir.write("2", `\ufeff${whole.replaceAll("\n", "\r\n").replace("\n", '\n{"type":"newer"}\n')}`);
  assert.equal(merge(tmpdir, "1", "2", "3").summary.counts, { passed: 3 });
}

export async function test_timings({ tmpdir }: Fixtures) {
  await log(tmpdir, "l", run([result("a"), result("b"), result("b", "failed", { duration: 0.75 })]));
  tmpdir.write("l", tmpdir.read("l").slice(0, -9));
  assert.equal(readTimings(tmpdir.join("l")), new Map([["a.ts::a", 0.25], ["a.ts::b", 0.5]]));
}

export async function test_a_file_that_one_shard_skips_does_not_hide_its_error_in_another({ tmpdir }: Fixtures) {
  for (const [at, outcome] of (["skipped", "error", "error"] as const).entries()) {
    const file: RunEvent = { type: "item", result: result("", outcome, { id: "odd.ts" }) };
    await log(tmpdir, `${at + 1}`, shard(at + 1, [], { exitCode: at ? 1 : 0 }).toSpliced(1, 0, file));
  }
  const { summary } = merge(tmpdir, "1", "2", "3");
  assert.equal([summary.exitCode, summary.counts], [1, { skipped: 1, error: 1 }]);
}
