/** Reads, checks and updates data files held in memory, with the product's own parts. */

import { ReportedError } from "../../src/base/errors.ts";
import { createStyle } from "../../src/base/style.ts";
import { textOf } from "../../src/data/read.ts";
import { mismatchError } from "../../src/data/report.ts";
import type { CaseSource } from "../../src/data/source.ts";
import { outlineOf, sourceOf } from "../../src/data/outline.ts";
import { type CaseValue, runSuiteCase } from "../../src/data/suites/driver.ts";
import { type Dialect, planSuiteCase, type SuitePlan } from "../../src/data/suites/plan.ts";
import { changeOf, settle } from "../../src/data/update.ts";
import type { Driver } from "../../src/data/expectation.ts";
import { revise } from "../../src/coordinator/update/revisers/data.ts";

export const SEED = 20_240_607;
export const FILE = { path: "/project/a.test", name: "a.test" };
export const DIALECT: Dialect = {
  sections: ["stale"],
  inputName: "main",
  basePath: "",
  when: (condition) => condition === "yes" ? true : condition === "no" ? false : undefined,
};

export type RunCase = (c: CaseValue) => unknown;

export function sourcesOf(content: string | Uint8Array): CaseSource[] {
  const text = textOf(FILE, { bytes: Buffer.from(content), tooLarge: false });
  const outline = outlineOf(FILE, text);
  return outline.cuts.map((cut) => sourceOf(outline, cut));
}

/** The only case of a file whose header is left out. */
export function planOf(body: string, dialect: Partial<Dialect> = {}): SuitePlan {
  return planSuiteCase(sourcesOf(`[case a]\n${body}`)[0], { ...DIALECT, ...dialect });
}

export function driverOf(runCase: RunCase): Driver<SuitePlan> {
  const makeFolder = () => {
    throw new Error("These cases have no folder");
  };
  return {
    plan: (source) => planSuiteCase(source, DIALECT),
    run: (plan, thorough) => runSuiteCase(plan, thorough, { runCase, basePath: "", makeFolder }),
  };
}

/** The names of the cases that fail. */
export async function failing(content: string | Uint8Array, runCase: RunCase): Promise<string[]> {
  const driver = driverOf(runCase);
  const names = [];
  for (const source of sourcesOf(content)) {
    if ((await driver.run(driver.plan(source), false)).some(({ met }) => !met)) names.push(source.name);
  }
  return names;
}

/** Throws the reason if a case cannot be updated. */
export async function updateBytes(bytes: Uint8Array, runCase: RunCase): Promise<Buffer> {
  const driver = driverOf(runCase);
  const changes = [];
  for (const source of sourcesOf(bytes)) {
    const plan = driver.plan(source);
    const updated = await settle(plan, await driver.run(plan, true), driver);
    if (typeof updated === "string") throw new Error(updated);
    changes.push(changeOf(plan, updated));
  }
  return Buffer.from(revise(bytes, changes));
}

/** The body of a case after an update to `output`. */
export async function updated(body: string, output: string | RunCase): Promise<string> {
  const runCase = typeof output === "string" ? () => output : output;
  return (await updateBytes(Buffer.from(`[case a]\n${body}`), runCase)).toString().replace("[case a]\n", "");
}

export async function mismatchOf(body: string, output: string, exact = false): Promise<ReportedError> {
  const plan = planSuiteCase(sourcesOf(`${exact ? "[exact]\n" : ""}[case a]\n${body}`)[0], DIALECT);
  return mismatchError(plan, await driverOf(() => output).run(plan, false));
}

export async function reportOf(body: string, output: string, { color = false, full = false, exact = false } = {}) {
  return (await mismatchOf(body, output, exact)).render(createStyle(color), full);
}
