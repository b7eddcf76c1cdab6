/** Hands a case to a suite's `runCase`, and sees that all it expects is checked. */

import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { PlainError } from "../../base/errors.ts";
import { isThenable, type MaybePromise } from "../../base/maybe_async.ts";
import { decodeExactly, decodeOutput } from "../encoding.ts";
import { withoutNewline } from "../exact/rows.ts";
import { allMet, linesOfOutput, type Observation, observe } from "../expectation.ts";
import { baseFolder, writeCaseFile } from "../folder.ts";
import { textsOf } from "../parse.ts";
import type { SuitePlan } from "./plan.ts";

/** Ends `runCase` at a mismatch. The report is made afterwards, so catching this cannot make the case pass. */
class Mismatch extends Error {
  override name = "Mismatch";
}

interface SuiteCall {
  runCase(c: CaseValue): unknown;
  basePath: string;
  makeFolder(): string;
}

export function runSuiteCase(plan: SuitePlan, thorough: boolean, call: SuiteCall): MaybePromise<Observation[]> {
  const observations: Observation[] = [];
  let isOver = false;
  const check = (actual: unknown, step = 1): void => {
    if (!Number.isInteger(step) || step < 1) {
      throw new TypeError(`Cannot check step ${String(step)}: steps are whole numbers from 1`);
    }
    const observation = observe(plan.expectations(step)[0], linesOf(plan, actual));
    if (isOver) {
      if (observation.met) return;
      const { name, file, line } = plan.source;
      throw new PlainError(
        `The case "${name}" was checked after its end, with output that is not as expected; ` +
          "make runCase wait for the call of c.check",
        { file: file.path, line },
      );
    }
    observations.push(observation);
    if (!observation.met && !thorough) throw new Mismatch(`The output of step ${step} is not as expected`);
  };
  const returned = (output: unknown) => {
    isOver = true;
    if (output !== undefined && output !== null) {
      observations.push(observe(plan.expectations(1)[0], linesOf(plan, output)));
    }
    if (thorough || allMet(observations)) demandChecks(plan, observations);
    return observations;
  };
  const threw = (error: unknown) => {
    if (thorough || allMet(observations)) throw error;
    return observations;
  };

  let output: unknown;
  try {
    output = call.runCase(new CaseValue(plan, call, check));
  } catch (error) {
    return threw(error);
  }
  return isThenable(output) ? Promise.resolve(output).then(returned, threw) : returned(output);
}

/** The `DataCase` of the public API, which lies above this layer. */
export class CaseValue {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly input: string;
  readonly files: Record<string, string>;
  readonly expected: string[];
  readonly sections: { id: string; arg?: string; lines: string[]; line: number }[] = [];
  /** A field, so that it works when the case is destructured. */
  readonly check: (actual: unknown, step?: number) => void;
  readonly #plan: SuitePlan;
  readonly #call: SuiteCall;
  #dir: string | undefined;

  constructor(plan: SuitePlan, call: SuiteCall, check: CaseValue["check"]) {
    this.name = plan.source.name;
    this.file = plan.source.file.path;
    this.line = plan.source.line;
    this.input = plan.input;
    this.files = plan.files.length > 0 ? Object.fromEntries(plan.files) : {};
    const [{ lines, exact }] = plan.expectations(1);
    this.expected = exact ? lines.map(withoutNewline) : lines.slice();
    for (let i = 1; i < plan.sections.length; i++) {
      const { id, arg, line } = plan.sections[i];
      this.sections.push({ id, arg, lines: textsOf(plan.sections[i]), line });
    }
    this.check = check;
    this.#plan = plan;
    this.#call = call;
  }

  get dir(): string {
    return this.#dir ??= fillFolder(this.#plan, this.#call);
  }
}

function fillFolder({ files, sections, source }: SuitePlan, call: SuiteCall): string {
  const dir = resolve(call.makeFolder(), baseFolder(call.basePath));
  mkdirSync(dir, { recursive: true });
  for (const [path, text] of files) {
    const line = sections.find(({ id, arg }) => id === "file" && arg === path)?.line ?? source.line;
    writeCaseFile(dir, path, text, { file: source.file.path, line });
  }
  return dir;
}

function linesOf(plan: SuitePlan, actual: unknown): string[] {
  const { exact } = plan.source.file;
  const decode = exact ? decodeExactly : decodeOutput;
  return linesOfOutput(actual instanceof Uint8Array ? decode(Buffer.from(actual)) : asOutput(plan, actual), exact);
}

function asOutput({ source }: SuitePlan, actual: unknown): string | string[] {
  if (typeof actual === "string") return actual;
  const stray = Array.isArray(actual) ? actual.findIndex((line) => typeof line !== "string") : undefined;
  if (stray === -1) return actual as string[];
  const found = stray === undefined ? kindOf(actual) : `an array that holds ${kindOf((actual as unknown[])[stray])}`;
  throw new PlainError(
    `Cannot check the case "${source.name}": its output is ${found}; give a string or an array of strings, or bytes`,
    { file: source.file.path, line: source.line },
  );
}

function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  return `a value of type ${typeof value === "object" ? value.constructor?.name ?? "object" : typeof value}`;
}

function demandChecks(plan: SuitePlan, observations: Observation[]): void {
  for (const step of plan.steps) {
    if (observations.some(({ expectation }) => expectation.step === step)) continue;
    const [{ lines, section }] = plan.expectations(step);
    if (lines.length === 0) continue;
    const [what, remedy] = step === 1
      ? ["output", "return the output from runCase, or pass it to c.check(output)"]
      : [`output of step ${step}`, `call c.check(output, ${step}) in runCase`];
    throw new PlainError(
      `The case "${plan.source.name}" expects ${what} that was never checked; ${remedy}`,
      { file: plan.source.file.path, line: section?.line ?? plan.source.line },
    );
  }
}
