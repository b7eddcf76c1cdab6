/** The three laws of updating, over random files and hostile output. */

import fc from "fast-check";
import { assert } from "runner";
import { planCommandCase } from "../../src/data/commands/plan.ts";
import { decode, encode, encodingOf } from "../../src/data/encoding.ts";
import { linesOfOutput, observe, type Plan } from "../../src/data/expectation.ts";
import { findInline } from "../../src/data/inline.ts";
import { headerText, type Section } from "../../src/data/parse.ts";
import { planSuiteCase } from "../../src/data/suites/plan.ts";
import { isComment } from "../../src/data/syntax.ts";
import { changeOf, settle } from "../../src/data/update.ts";
import { revise } from "../../src/coordinator/update/revisers/data.ts";
import { caseBody, form, output } from "./arbitraries.ts";
import { DIALECT, failing, type RunCase, SEED, sourcesOf, updateBytes } from "./helpers.ts";

const RUNS = { seed: SEED, numRuns: 1500 };

/** The code of a section, less its inline expectations. */
function codeOf({ lines }: Section): string {
  return lines.map(({ text, verbatim }) =>
    (verbatim ? [] : findInline(text)).reduceRight(
      (rest, { from, to }) => rest.slice(0, from).trimEnd() + rest.slice(to),
      text,
    )
  ).join("\n").trimEnd();
}

/** All that an update must leave alone, in a case that it does rewrite. */
function fixedParts({ source: { rows }, sections, overruled }: Plan) {
  const rowsOf = (section: Section) => rows.slice(section.row, (section.lines.at(-1)?.last ?? section.row) + 1);
  return {
    comments: rows.filter(isComment),
    code: sections.filter(({ id }) => id === "case" || id === "file").map(codeOf),
    others: sections.filter((s) => overruled.includes(s) || s.id === "stale" || s.id === "cmd").map(rowsOf),
  };
}

export async function test_the_laws_hold_for_suites() {
  const randomCase = fc.record({ body: caseBody, outputs: fc.option(fc.tuple(output, output), { freq: 4 }) });
  await fc.assert(
    fc.asyncProperty(fc.array(randomCase, { minLength: 1, maxLength: 3 }), form, async (cases, saved) => {
      const rows = ["-- about", ...cases.flatMap(({ body }, i) => [`[case c${i}]`, ...body])];
      let text = rows.map((row, i) => row + saved.ends[i % saved.ends.length]).join("");
      if (!saved.lastNewline) text = text.replace(/[\r\n]+$/, "");
      const before = encode(text, saved.encoding);
      const plans = sourcesOf(before).map((source) => planSuiteCase(source, DIALECT));
      const runCase: RunCase = (c) => {
        const i = Number(c.name.slice(1));
        for (const step of [1, 2]) c.check(cases[i].outputs?.[step - 1] ?? plans[i].expectations(step)[0].lines, step);
      };
      const failed = await failing(before, runCase);
      const after = await updateBytes(before, runCase);

      assert.equal(await failing(after, runCase), []);
      assert(after.equals(await updateBytes(after, runCase)));

      assert.equal(encodingOf(after), saved.encoding);
      const newText = decode(after, saved.encoding)!;
      const [oldCases, newCases] = [text, newText].map((whole) => whole.split(/(?=\[case c\d\])/));
      oldCases.forEach((old, i) => assert(failed.includes(`c${i - 1}`) || newCases[i] === old));
      assert((newText.match(/\r\n?|\n/g) ?? []).every((end) => saved.ends.includes(end)));
      if (saved.lastNewline) assert(/[\r\n]$/.test(newText));
      assert.equal(sourcesOf(after).map((source) => fixedParts(planSuiteCase(source, DIALECT))), plans.map(fixedParts));
    }),
    RUNS,
  );
}

export async function test_the_laws_hold_for_command_cases() {
  const checks = [
    "[out]\na\n-- why",
    "[out windows]\nw",
    "[err pattern]\n...\nb \\",
    "[exit 3]\n",
    "[outfile f]\nold\n",
  ];
  const randomStep = fc.record({
    files: fc.constantFrom("", "[file lib]\nx  # E: one\ny\n"),
    checks: fc.shuffledSubarray(checks),
    gives: fc.record({ out: output, err: output, "outfile f": output, exit: fc.nat(3).map((n) => `[exit ${n}]`) }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(randomStep, { minLength: 1, maxLength: 3 }), async (steps) => {
      const body = steps.map(({ files, checks }) => files + ["[cmd]", "true", ...checks].join("\n")).join("\n");
      const before = Buffer.from(`[case a]\ninput\n${body}`);
      const driver = {
        plan: (source: Plan["source"]): Plan => planCommandCase(source, {}),
        run: (plan: Plan) =>
          Promise.resolve(
            steps.flatMap(({ gives }, i) =>
              plan.expectations(i + 1).map((e) => observe(e, linesOfOutput(gives[e.subject as keyof typeof gives])))
            ),
          ),
      };
      const update = async (bytes: Uint8Array) => {
        const plan = driver.plan(sourcesOf(bytes)[0]);
        const next = await settle(plan, await driver.run(plan), driver);
        if (typeof next === "string") throw new Error(next);
        return Buffer.from(revise(bytes, [changeOf(plan, next)]));
      };
      const after = await update(before);
      const [old, plan] = [before, after].map((bytes) => driver.plan(sourcesOf(bytes)[0]));

      assert((await driver.run(plan)).every(({ met }) => met));
      assert(after.equals(await update(after)));
      assert.equal(fixedParts(plan), fixedParts(old));
      const headers = plan.sections.map(headerText);
      assert(old.sections.every((section) => section.id === "exit" || headers.includes(headerText(section))));
    }),
    RUNS,
  );
}
