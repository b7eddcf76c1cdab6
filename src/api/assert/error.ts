/** The error that every assertion throws, and the check of equality that they share. */

import { findDifference } from "../../values/compare.ts";
import { addEvidence } from "../../values/evidence.ts";
import { formatValue } from "../../values/format.ts";
import { snapshot } from "../../values/snapshot.ts";
import { summarize } from "../../values/summary.ts";

export class AssertionError extends Error {
  static {
    // On the prototype, the name is there in time for the first line of `stack`.
    this.prototype.name = "AssertionError";
  }
}

/** The message that a user gave to an assertion, which in JavaScript may be anything. */
export function messageText(message: unknown): string {
  return typeof message === "string" ? message : formatValue(message);
}

/** An error that says what was found, after the user's own message if there is one. */
export function assertionError(finding: string, message?: string): AssertionError {
  return new AssertionError(message === undefined ? finding : `${messageText(message)}: ${finding}`);
}

export function checkEqual(actual: unknown, expected: unknown, message?: string): void {
  const difference = findDifference(actual, expected);
  if (!difference) return;
  const error = assertionError(summarize(difference), message);
  const copies = snapshot([actual, expected], "explain");
  addEvidence(error, { comparison: { actual: copies[0], expected: copies[1] } });
  throw Object.assign(error, { actual, expected });
}
