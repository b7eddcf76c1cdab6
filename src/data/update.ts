/** Works out, on the worker, the update that makes a case pass, or why there is none. */

import { now } from "../base/originals.ts";
import type { ItemContext } from "../model/nodes.ts";
import { allMet, type Driver, type Observation, observe, type Plan } from "./expectation.ts";
import { textOfSection } from "./parse.ts";
import { mismatchError } from "./report.ts";
import { rewriteCase } from "./rewrite/mod.ts";

/** The rows of one section, from its header to the next header. */
export interface Block {
  line: number;
  count: number;
  /** What takes their place, with any new sections that follow. Without it, the item relies on them as they are. */
  rows?: string[];
}

/** An update as it travels to the coordinator: plain data, section by section. */
export type CaseChange = Block[];

/** How often a case is rewritten while its output follows its own inline expectations. */
const MAX_ROUNDS = 4;

export async function updateCase<P extends Plan>(plan: P, driver: Driver<P>, context: ItemContext): Promise<void> {
  const { file } = plan.source;
  const started = now();
  const observations = await driver.run(plan, true);
  const seconds = (now() - started) / 1000;
  const revise = (change: CaseChange, mismatch?: Error) =>
    context.revise({ kind: "data", file: file.name, digest: file.digest!, corrects: !!mismatch, change }, mismatch);

  if (allMet(observations)) {
    // Another suite may read the same case, and must not update what this one relies on.
    if (file.digest !== undefined) revise(changeOf(plan, plan));
    return;
  }
  const rerun = (again: P) => {
    const { timeout } = context.settings;
    context.setTimeLimit(timeout && Math.max(timeout, 2 * seconds));
    return driver.run(again, true);
  };
  const refusal = file.digest === undefined
    ? "it comes from the suite's cases(), not from a data file"
    : driver.refusal?.(observations);
  const updated = refusal ?? await settle(plan, observations, { plan: driver.plan, run: rerun });
  if (typeof updated === "string") throw mismatchError(plan, observations, `Not updated: ${updated}.`);
  revise(changeOf(plan, updated), mismatchError(plan, observations));
}

/**
 * The case as it must be to pass, or why it cannot. Inline expectations are part of the program's input, and output
 * may quote them; so a case whose input changes is run again, until it passes.
 */
export async function settle<P extends Plan>(first: P, seen: Observation[], driver: Driver<P>): Promise<P | string> {
  const once = rewrite(first, seen, driver);
  let [before, plan] = [first, once];
  for (let round = 1; typeof plan !== "string" && inputOf(plan) !== inputOf(before); round++) {
    const observations = await attempt(plan, driver);
    if (observations && allMet(observations)) break;
    // A driver that keeps state answers differently a second time whatever it is given. Only its first answer counts.
    if (round === 1 && outputOf(await attempt(first, driver)) !== outputOf(seen)) return once;
    if (!observations) return "the case throws once its inline expectations are rewritten";
    if (round === MAX_ROUNDS) return "its output changes each time its inline expectations do; move them into [out]";
    [before, plan] = [plan, rewrite(plan, observations, driver)];
  }
  return plan;
}

/** The new case is read back and checked against the same output, so that no update is taken on trust. */
function rewrite<P extends Plan>(plan: P, observations: Observation[], driver: Driver<P>): P | string {
  const lost = observations.find(({ actual }) => actual === undefined);
  if (lost) return `there is no file for [${lost.expectation.subject}]; mend the command, or remove the section`;
  const next = driver.plan({ ...plan.source, rows: rewriteCase(plan, observations) });
  for (const { expectation: { step, subject }, actual } of observations) {
    if (observe(next.expectations(step).find((other) => other.subject === subject)!, actual).met) continue;
    const checks = observations.filter(({ expectation }) =>
      expectation.step === step && expectation.subject === subject
    );
    return checks.length > 1
      ? `[${subject}] is checked more than once, with different output`
      : `the output cannot be written into [${subject}] as the case stands`;
  }
  return next;
}

async function attempt<P extends Plan>(plan: P, driver: Driver<P>): Promise<Observation[] | undefined> {
  try {
    return await driver.run(plan, true);
  } catch {
    return undefined;
  }
}

function inputOf({ sections }: Plan): string {
  return sections.filter(({ id }) => id === "case" || id === "file").map(textOfSection).join("\r");
}

function outputOf(observations: Observation[] | undefined): string | undefined {
  return observations?.map(({ actual }) => actual?.join("\n")).join("\r");
}

/** `after` has the sections of `before` in order, and perhaps more. */
export function changeOf(before: Plan, after: Plan): CaseChange {
  const starts: number[] = [];
  for (const { id, arg, row } of after.sections) {
    const old = before.sections[starts.length];
    if (old?.id === id && (old.arg === arg || id === "exit")) starts.push(row);
  }
  return before.sections.flatMap((section, i): Block[] => {
    const old = before.source.rows.slice(section.row, before.sections[i + 1]?.row);
    const rows = after.source.rows.slice(starts[i], starts[i + 1]);
    const block = { line: section.line, count: old.length };
    if (rows.length !== old.length || rows.some((row, at) => row !== old[at])) return [{ ...block, rows }];
    return before.overruled.includes(section) ? [] : [block];
  });
}
