/** The report on standard output. */

// deno-lint-ignore-file no-control-regex

import fc from "fast-check";
import { assert, type Fixtures } from "runner";
import { sleep } from "../../src/base/originals.ts";
import type { RunEvent } from "../../src/model/events.ts";
import { fit, printable, widthOf } from "../../src/base/printable.ts";
import { open, play, result, run, START } from "./playback.ts";

async function until(holds: () => boolean): Promise<void> {
  while (!holds()) await sleep(10);
}

export async function test_a_pipe_gets_rows_of_marks({ tmpdir }: Fixtures) {
  const results = [...Array.from({ length: 72 }, (_, n) => result(`t${n}`)), result("s", "skipped")];
  assert.equal((await play(tmpdir.path, [], run(results))).split("\n"), [
    "collected 73 items",
    `${".".repeat(72)} [ 98%]`,
    `${"s".padEnd(72)} [100%]`,
    "72 passed, 1 skipped in 1.50s",
    "",
  ]);
}

export async function test_passes_share_their_writes({ tmpdir }: Fixtures) {
  const player = await open(tmpdir.path);
  await player.send(...run(Array.from({ length: 5000 }, (_, n) => result(`t${n}`))));
  assert(player.writes.length < 500);
}

export async function test_a_failure_is_one_write_before_the_run_ends({ tmpdir }: Fixtures) {
  const player = await open(tmpdir.path);
  const failed = result("t", "failed", { stdout: "out", stderr: "err\n", keptFolders: ["/kept"] });
  await player.send(...run([failed, result("later")]).slice(0, -1));
  const block = player.writes.find((text) => text.includes("boom"))!;
  assert(
    /___ a.ts::t _+\n.*boom\n--- Captured stdout -+\nout\n--- Captured stderr -+\nerr\nKept folder: \/kept\n/.test(
      block,
    ),
  );
}

export async function test_the_totals_hide_nothing({ tmpdir }: Fixtures) {
  const outcomes = ["error", "updated", "flaky", "xpassed", "xfailed", "skipped", "passed", "failed"] as const;
  const ending = { deselected: 2, notRun: 3, stopped: "interrupted", exitCode: 2 } as const;
  const events = run(outcomes.map((outcome) => result(outcome, outcome)), ending, { focused: 4 });
  events.splice(3, 0, { type: "error", failure: { phase: "call", message: "late" } });
  assert.equal((await play(tmpdir.path, ["-qq", "--tb=no"], events)).split("\n"), [
    "FLAKY a.ts::flaky",
    "FAILED a.ts::failed - boom",
    "ERROR a.ts::error - boom",
    "ERROR (the run) - late",
    "interrupted",
    "1 failed, 1 passed, 1 skipped, 1 xfailed, 1 xpassed, 1 flaky, 1 updated, 1 error, 1 error outside the tests, " +
    "3 not run, 2 deselected, 4 left out by .only in 1.50s",
    "",
  ]);
}

export async function test_letters_choose_what_is_listed({ tmpdir }: Fixtures) {
  const events = run([result("p", "passed", { stdout: "said" }), result("s", "skipped"), result("f", "failed")]);
  const listed = async (letters: string) =>
    (await play(tmpdir.path, ["--tb=no", `-r${letters}`], events)).match(/^([A-Z]+(?= a)|said)/gm) ?? [];
  assert.equal([await listed("s"), await listed("fs"), await listed("N")], [["SKIPPED"], ["FAILED", "SKIPPED"], []]);
  assert.equal([await listed("a"), await listed("A")], [["SKIPPED", "FAILED"], [
    "said",
    "PASSED",
    "SKIPPED",
    "FAILED",
  ]]);
}

export async function test_verbose_lines_durations_warnings_and_texts({ tmpdir }: Fixtures) {
  const steps = [{ label: "one", outcome: "passed" as const }];
  const events = run([result("a", "passed", { steps }), result("b", "xfailed", { message: "bug", duration: 12 })]);
  const warning: RunEvent = { type: "warning", warning: { message: "odd", file: "a.ts", line: 1 } };
  events.splice(-1, 0, warning, warning, { type: "summary", text: "plugin" });
  assert.equal((await play(tmpdir.path, ["-v", "--durations=0"], events)).split("\n\n"), [
    "collected 2 items\na.ts::a PASSED\n  one PASSED\na.ts::b XFAIL (bug)",
    "slowest 2 durations:\n12.000s a.ts::b\n 0.250s a.ts::a",
    "warning: a.ts:1: odd",
    "plugin",
    "1 passed, 1 xfailed in 1.50s\n",
  ]);
}

export async function test_the_live_line_fits_and_is_erased({ tmpdir }: Fixtures) {
  const player = await open(tmpdir.path, ["--color=no", "-q"], { isTerminal: true, columns: () => 21 });
  const events = run([result("a"), result("b")]);
  await player.send(...events.slice(0, 3));
  await until(() => player.writes.some((text) => text.endsWith("[ 50%] 1/2  1 pas...\r")));
  await player.send(...events.slice(3));
  assert.equal(player.writes.at(-1), "\r\x1b[K2 passed in 1.50s\n");
}

export async function test_nothing_is_redrawn_on_a_shared_terminal({ tmpdir }: Fixtures) {
  for (const flag of ["-s", "--pdb", "-i"]) {
    const output = await play(tmpdir.path, [flag, "--color=no"], run([result("a")]), { isTerminal: true });
    assert.equal(output, "collected 1 item\n\n1 passed in 1.50s\n");
  }
}

export async function test_no_text_of_a_test_can_steer_the_terminal({ tmpdir }: Fixtures) {
  const text = fc.string({ unit: fc.constantFrom(..."a[2Jm;\x1b\r\n\x07\x00\x9b\u2028\u202e", "\ud800") });
  const property = fc.asyncProperty(text, text, text, async (name, message, stdout) => {
    const output = await play(tmpdir.path, ["-v"], run([result(name, "failed", { message, stdout })]));
    assert(!/[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u202e]/.test(output) && output.isWellFormed());
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
}

export function test_colours_of_captured_output_end_with_it() {
  assert.equal(printable("\x1b[31mred\r\n\x1b[2J\n", true), "\x1b[31mred\n\\x1b[2J\x1b[0m\n");
  assert.equal(printable("\x1b[31mred\tx", false), "red\tx");
}

export function test_wide_letters_take_two_columns() {
  assert.equal([widthOf("日本e\u0301"), fit("日本語の文", 8), fit("abcd", 4), fit("abcde", 2)], [
    5,
    "日本...",
    "abcd",
    "..",
  ]);
}

export async function test_ids_lead_to_the_root_from_outside_it({ tmpdir }: Fixtures) {
  tmpdir.write("app/runner.json", "{}");
  const output = await play(tmpdir.path, ["app"], run([result("t", "failed")]));
  assert(output.includes("\nFAILED app/a.ts::t - boom\n"));
}

export async function test_listing({ tmpdir }: Fixtures) {
  const groups = [{ kind: "Class", name: "T" }];
  const files = [
    { file: "d/a.ts", kind: "Module", groups, items: [{ name: "m", group: 0, fixtures: ["db"] }, { name: "f" }] },
    { file: "d/b.test", kind: "DataFile", groups: [], items: [{ name: "c", kind: "Case" }] },
  ];
  const events: RunEvent[] = [START, { type: "listing", files }, run([]).at(-1)!];
  assert.equal(await play(tmpdir.path, ["-q"], events), "d/a.ts::T::m\nd/a.ts::f\nd/b.test::c\n");
  assert.equal((await play(tmpdir.path, ["-v"], events)).split("\n"), [
    "<Dir d>",
    "  <Module a.ts>",
    "    <Class T>",
    "      <Function m>  fixtures: db",
    "    <Function f>",
    "  <DataFile b.test>",
    "    <Case c>",
    "",
    "3 items collected in 1.50s",
    "",
  ]);
}
