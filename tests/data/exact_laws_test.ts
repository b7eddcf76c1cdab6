/** The laws of updating in exact files, over any bytes, and the fourth: an expectation is met by one output only. */

import fc from "fast-check";
import { assert } from "runner";
import { OutputReader } from "../../src/data/commands/output.ts";
import { planCommandCase } from "../../src/data/commands/plan.ts";
import { decode, decodeExactly, encode, encodeExactly, encodingOf } from "../../src/data/encoding.ts";
import { allMet, type Driver, observe, type Plan } from "../../src/data/expectation.ts";
import { textOfSection } from "../../src/data/parse.ts";
import { changeOf, settle } from "../../src/data/update.ts";
import { revise } from "../../src/coordinator/update/revisers/data.ts";
import { form } from "./arbitraries.ts";
import { failing, reportOf, SEED, sourcesOf, updateBytes } from "./helpers.ts";

const RUNS = { seed: SEED, numRuns: 500 };

// deno-fmt-ignore
const PIECES = [
  "\n", "\n", "\n", "\n\n", "a", "a\n", "id 5\n", " ", "\t", "\r", "\r\n", "--", "-- c\n", "---", "\\", '\\"', '"', "\\[", "\\|",
  "[out]", "[case x]", " [case x]", "[exact]", "[out] # a", "[..]", "...", " # E: ", "\\xff", "\\n", "é", "😀", "\0",
  "\x1b[0m", "\x7f", "\x85", "\u00a0", "\ufeff", "\ufffd", "\u2028", "$&",
];
const piece = fc.constantFrom(...PIECES);
const bytes = fc.array(
  fc.oneof({ arbitrary: piece.map((text) => Buffer.from(text)), weight: 6 }, fc.uint8Array({ maxLength: 3 })),
  { maxLength: 8 },
).map((parts) => Buffer.concat(parts));
/** A suite's output need not be valid text. */
const string = fc.string({
  unit: fc.oneof(piece, fc.constantFrom("\ud800", "\udcc3", "\udca9", "\udcff")),
  maxLength: 8,
});

// deno-fmt-ignore
const ROWS = [
  "", "", "a", "a", "a ", "-- c", "a \\", "\\[x]", "\\|a", "a # E: b", "id [..]", "...", '\\""', '\\"a"', '\\"\\n"',
  '\\"a\\na\\n"', '\\"a\\n\\nid "', '\\"\\xc3"', '\\"\\xa9\\n" ',
];
const rows = fc.array(fc.constantFrom(...ROWS), { maxLength: 5 });
const section = (...headers: string[]) =>
  fc.option(fc.tuple(fc.constantFrom(...headers), rows), { freq: 3 }).map((found) => found?.flat() ?? []);
const gives = fc.record({ out: bytes, err: bytes, "outfile f": bytes, exit: fc.nat(1) });
const randomCase = fc.record({
  parts: fc.tuple(
    rows,
    section("[file lib]"),
    fc.constant(["[cmd]", "true"]),
    section("[out]", "[out pattern]"),
    section("[out windows]"),
    section("[err]", "[err pattern]"),
    section("[outfile f]", "[outfile f pattern]"),
    fc.constantFrom([], [""], ["", "-- next"], ["", "-- one", "", "-- two", ""]),
  ),
  gives,
});

type Gives = Record<string, Buffer | number>;

function driverOf(outputs: Gives[]): Driver<Plan> {
  return {
    plan: (source) => planCommandCase(source, {}),
    run({ source, expectations }) {
      const reader = new OutputReader(source.file, "/case", []);
      return expectations(1).map((expectation) => {
        const given = outputs[Number(source.name.slice(1))][expectation.subject];
        return typeof given === "number"
          ? observe(expectation, [`[exit ${given}]`])
          : reader.observe(expectation, given);
      });
    },
  };
}

async function update(file: Uint8Array, outputs: Gives[]): Promise<Buffer> {
  const driver = driverOf(outputs);
  const changes = [];
  for (const plan of sourcesOf(file).map(driver.plan)) {
    const next = await settle(plan, await driver.run(plan, true), driver);
    if (typeof next === "string") throw new Error(next);
    changes.push(changeOf(plan, next));
  }
  return Buffer.from(revise(file, changes));
}

function passes(file: Uint8Array, outputs: Gives[]): Promise<boolean[]> {
  const driver = driverOf(outputs);
  return Promise.all(sourcesOf(file).map(async (source) => allMet(await driver.run(driver.plan(source), false))));
}

/** What an update must leave alone: inputs, commands, sections that do not hold, and the comments above the next case. */
function fixedParts(file: Uint8Array) {
  return sourcesOf(file).map((source) => {
    const { sections, overruled } = planCommandCase(source, {});
    const fixed = sections.filter((s) => ["case", "file", "cmd"].includes(s.id) || overruled.includes(s));
    const last = sections.at(-1)!;
    const below = source.rows.slice((last.lines.at(-1)?.last ?? last.row) + 1);
    return { texts: fixed.map(textOfSection), comments: below.filter((row) => row.startsWith("--")) };
  });
}

export async function test_the_three_laws_hold() {
  await fc.assert(
    fc.asyncProperty(fc.array(randomCase, { minLength: 1, maxLength: 3 }), form, async (cases, saved) => {
      const all = ["[exact]", ...cases.flatMap(({ parts }, i) => [`[case c${i}]`, ...parts.flat()])];
      let text = all.map((row, i) => row + saved.ends[i % saved.ends.length]).join("");
      if (!saved.lastNewline) text = text.replace(/[\r\n]+$/, "");
      const [before, outputs] = [encode(text, saved.encoding), cases.map(({ gives }) => gives)];
      const passed = await passes(before, outputs);
      const after = await update(before, outputs);

      assert.equal(await passes(after, outputs), cases.map(() => true));
      assert(after.equals(await update(after, outputs)));

      assert.equal(encodingOf(after), saved.encoding);
      assert.equal(fixedParts(after), fixedParts(before));
      const [oldCases, newCases] = [text, decode(after, saved.encoding)!].map((whole) =>
        whole.split(/(?=\[case c\d\])/)
      );
      passed.forEach((wasRight, i) => assert(!wasRight || newCases[i + 1] === oldCases[i + 1]));
    }),
    RUNS,
  );
}

/** Outputs that differ by little are the ones that could pass for each other. */
function neighboursOf(output: Buffer, other: Buffer, at: number): Buffer[] {
  const cut = at % (output.length + 1);
  const [head, tail] = [output.subarray(0, cut), output.subarray(cut)];
  const inserted = ["\n", " ", "\r", "\\", "\xff"].flatMap((extra) => {
    const added = Buffer.from(extra, "latin1");
    return [Buffer.concat([head, added, tail]), Buffer.concat([output, added])];
  });
  const respelt = Buffer.from(output.toString());
  return [other, respelt, head, Buffer.concat([head, tail.subarray(1)]), output.subarray(0, -1), ...inserted];
}

export async function test_two_outputs_never_meet_one_expectation() {
  const outputs = (
    out: Buffer,
  ) => [{ out, err: Buffer.of(), exit: 0 }, { out: Buffer.of(), err: Buffer.of(), exit: 0 }];
  await fc.assert(
    fc.asyncProperty(rows, bytes, bytes, fc.nat(), async (old, output, other, at) => {
      const text = ["[exact]", "[case c0]", "[cmd]", "[out]", ...old, "", "-- next", "[case c1]", "[cmd]"].join("\n");
      const file = await update(Buffer.from(text), outputs(output));
      for (const neighbour of [output, ...neighboursOf(output, other, at)]) {
        assert.equal(await passes(file, outputs(neighbour)), [neighbour.equals(output), true]);
      }
    }),
    RUNS,
  );
}

export async function test_a_suite_records_any_string_in_rows_that_no_editor_changes() {
  await fc.assert(
    fc.asyncProperty(string, string, async (output, other) => {
      const file = await updateBytes(Buffer.from("[exact]\n[case a]\n"), () => output);
      for (const row of file.toString().split("\n")) assert(!/ $|(?! )[\p{C}\p{Z}]/u.test(row));
      assert.equal(await failing(file, () => output), []);
      assert.equal(await failing(file, () => other), other === output ? [] : ["a"]);
    }),
    RUNS,
  );
}

export async function test_the_actual_block_passes_when_pasted() {
  await fc.assert(
    fc.asyncProperty(string, fc.constantFrom("[out]", "[out pattern]"), async (output, header) => {
      const report = await reportOf(`${header}\nxxx\n`, output, { exact: true });
      const pasted = report.slice(report.indexOf("Actual:") + 1).map((row) => `${row}\n`).join("");
      assert.equal(
        await failing(`[exact]\n[case a]\n${header}\n${pasted}\n[case b]`, (c) => c.name === "a" ? output : ""),
        [],
      );
    }),
    { seed: SEED, numRuns: 300 },
  );
}

export function test_any_bytes_survive_being_text() {
  fc.assert(fc.property(bytes, (given) => encodeExactly(decodeExactly(given)).equals(given)), RUNS);
}
