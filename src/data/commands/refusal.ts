/** Keeps an update from recording that the program under test never ran. */

import type { Observation } from "../expectation.ts";
import { matcherOf } from "../wildcards.ts";
import { statusLine } from "./plan.ts";
import type { Shared } from "./shared.ts";

const REASONS = { [statusLine(126)]: "could not be started", [statusLine(127)]: "was not found" };
/** As dash, bash and BusyBox say it. The status does not tell when the program is in a pipeline, or is not the last. */
const NOT_FOUND = /^sh: (?:(?:line )?\d+: )?(.+): (?:command )?not found\n?$/;

/** Why the case must not be updated, if it must not. */
export function refusalOf({ strayLine }: Shared, observations: Observation[]): string | undefined {
  if (strayLine !== undefined) return `line ${strayLine}, above the first case, has an error`;
  const missed = observations.filter(({ met }) => !met);
  for (const { expectation, actual } of missed) {
    const reason = expectation.subject === "exit" && REASONS[actual![0]];
    if (reason) return `the status means that a program ${reason}; if that is right, write ${actual![0]} by hand`;
  }
  const saysSo = (step: number) =>
    observations.some(({ expectation: e }) => e.step === step && e.subject === "exit" && e.lines[0] in REASONS);
  for (const { expectation, actual = [] } of missed) {
    const isExpected = matcherOf(expectation.patterns);
    const complaint = actual.find((line) => NOT_FOUND.test(line) && !isExpected(line));
    if (complaint === undefined || saysSo(expectation.step)) continue;
    return `the shell did not find "${NOT_FOUND.exec(complaint)![1]}"; if that is right, paste its message by hand`;
  }
}
