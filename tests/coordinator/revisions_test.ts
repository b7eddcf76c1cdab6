/** Which results become `updated`, and what is written for them. */

import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { assert, type Fixtures } from "runner";
import type { CaseChange } from "../../src/data/update.ts";
import type { ItemResult, Outcome, RunEvent } from "../../src/model/events.ts";
import type { Settings } from "../../src/model/settings.ts";
import { digestOf } from "../../src/base/digest.ts";
import { openRevisions } from "../../src/coordinator/update/mod.ts";

const TEXT = "[case a]\n[out]\nold\n[case b]\n[out]\nold\n";
const setOut = (line: number, text: string): CaseChange => [{ line, count: 2, rows: ["[out]", text] }];

function resultOf(id: string, change: CaseChange, outcome: Outcome = "updated", file = "a.test"): ItemResult {
  const corrects = outcome !== "passed";
  const revisions = [{ kind: "data", file, digest: digestOf(Buffer.from(TEXT)), corrects, change }];
  const failures = corrects ? [{ phase: "call" as const, message: "differs" }] : undefined;
  return { id, outcome, duration: 0, worker: "w0", file, revisions, failures };
}

/** Each event in a few words. */
async function run(root: string, results: ItemResult[], update = "write", signal?: AbortSignal): Promise<string[]> {
  const events: RunEvent[] = [];
  const revisions = openRevisions({ root, update, color: false } as Settings, (event) => events.push(event));
  results.forEach(revisions.add);
  await revisions.finish(signal);
  return events.map((event) => {
    if (event.type !== "item") return event.type === "error" ? event.failure.message : event.type;
    assert(!("revisions" in event.result));
    return `${event.result.id} ${event.result.outcome}`;
  });
}

export async function test_a_file_is_written_once_through_its_link_and_keeps_its_mode({ tmpdir }: Fixtures) {
  tmpdir.write("real.test", TEXT);
  chmodSync(tmpdir.join("real.test"), 0o640);
  symlinkSync("real.test", tmpdir.join("a.test"));
  const results = [resultOf("b", setOut(5, "B")), resultOf("a", setOut(2, "A"), "updated", "real.test")];
  assert.equal(await run(tmpdir.path, results), ["b updated", "a updated"]);
  assert.equal(tmpdir.read("real.test"), "[case a]\n[out]\nA\n[case b]\n[out]\nB\n");
  assert(
    lstatSync(tmpdir.join("a.test")).isSymbolicLink() && (statSync(tmpdir.join("real.test")).mode & 0o777) === 0o640,
  );
  assert.equal(readdirSync(tmpdir.path).sort(), ["a.test", "real.test"]);
}

export async function test_a_file_that_changed_is_refused({ tmpdir }: Fixtures) {
  tmpdir.write("a.test", TEXT + "-- edited\n");
  assert.equal(await run(tmpdir.path, [resultOf("a", setOut(2, "A"))]), [
    `Cannot update "a.test": the file changed during the run; run the update again`,
    "a failed",
  ]);
  assert.equal(tmpdir.read("a.test"), TEXT + "-- edited\n");
  assert.equal(await run(tmpdir.path, [resultOf("a", [{ line: 2, count: 2 }], "passed")]), ["a passed"]);
}

export async function test_runs_of_one_case_must_agree({ tmpdir }: Fixtures) {
  tmpdir.write("a.test", TEXT);
  const held = resultOf("held", [{ line: 2, count: 2 }], "passed");
  const results = [held, resultOf("a", setOut(2, "A")), resultOf("b1", setOut(5, "B")), resultOf("b2", setOut(5, "B"))];
  assert.equal(await run(tmpdir.path, results), ["held passed", "a failed", "b1 updated", "b2 updated"]);
  assert.equal(tmpdir.read("a.test"), "[case a]\n[out]\nold\n[case b]\n[out]\nB\n");

  tmpdir.write("a.test", TEXT);
  const rivals = [resultOf("a1", setOut(2, "x")), resultOf("a2", setOut(2, "y"))];
  assert.equal(await run(tmpdir.path, rivals), ["a1 failed", "a2 failed"]);
  assert.equal(tmpdir.read("a.test"), TEXT);
}

export async function test_nothing_is_written_for_an_error_a_diff_or_an_interrupted_run({ tmpdir }: Fixtures) {
  tmpdir.write("a.test", TEXT);
  assert.equal(await run(tmpdir.path, [resultOf("a", setOut(2, "A"), "error")]), ["a error"]);
  assert.equal(await run(tmpdir.path, [resultOf("a", setOut(2, "A"))], "diff"), ["a failed", "summary"]);
  assert.equal(await run(tmpdir.path, [resultOf("a", setOut(2, "A"))], "write", AbortSignal.abort()), ["a failed"]);
  assert.equal(tmpdir.read("a.test"), TEXT);
}
