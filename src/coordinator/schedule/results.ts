/** Makes results out of what a worker said, or of how it died. */

import type { Entry } from "../../model/entry.ts";
import { afterFailures, type Failure, isFailing, type ItemResult } from "../../model/events.ts";
import type { FileReport, Verdict } from "../../model/protocol.ts";

export function resultOf(worker: string, { id, file, info, deaths }: Entry, verdict: Verdict): ItemResult {
  const result = { id, file, line: info.line, worker, ...verdict };
  return deaths && !isFailing(verdict.outcome) ? afterFailures(result, deaths) : result;
}

export function failedWith(failures: Failure[]): Verdict {
  const outcome = failures.every(({ phase }) => phase === "call") ? "failed" : "error";
  return { outcome, duration: 0, message: failures[0].message, failures };
}

export function withTeardownFailures(result: ItemResult, added: Failure[]): ItemResult {
  const failures = [...isFailing(result.outcome) ? result.failures ?? [] : [], ...added];
  return { ...result, outcome: "error", failures, message: failures[0].message };
}

/** For a file under which its worker died. */
export function unloadable(file: string, failure: Failure, more: Partial<Verdict>): FileReport {
  const result = { ...failedWith([{ ...failure, phase: "collect", file }]), id: file, file, ...more };
  return { info: { file, kind: "Module", groups: [], items: [] }, results: [result], duration: 0 };
}
