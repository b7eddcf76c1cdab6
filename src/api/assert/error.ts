/** The error that every assertion throws, and the check of equality that they share. */

import { unlessThrows } from "../../base/errors.ts";
import { isThenable } from "../../base/maybe_async.ts";
import { runningItem } from "../../model/running.ts";
import { findDifference } from "../../values/compare.ts";
import { addEvidence } from "../../values/evidence.ts";
import { formatValue } from "../../values/format.ts";
import { type Parts, unreadFieldsOf } from "../../values/parts.ts";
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

/** A promise is truthy whatever it comes to. */
export function refusePromise(value: unknown): void {
  if (typeof value !== "object" || !unlessThrows(() => isThenable(value))) return;
  throw new AssertionError('the asserted value is a promise, which is always truthy; put "await" before it');
}

function warnOfUnreadFields(instance: Parts): void {
  const fields = unreadFieldsOf(instance);
  if (fields.length === 0) return;
  runningItem()?.warn(
    `Two instances of ${instance.traits.label} counted as equal, but their private ${fields.join(", ")} could not be ` +
      "compared; compare what the class shows of them, or give it a getter or toJSON()",
  );
}

export function checkEqual(actual: unknown, expected: unknown, message?: string): void {
  const withPrivateFields = new Map<unknown, Parts>();
  const difference = findDifference(actual, expected, (parts) => withPrivateFields.set(parts.traits.type, parts));
  if (!difference) return withPrivateFields.forEach(warnOfUnreadFields);
  const error = assertionError(summarize(difference), message);
  const copies = snapshot([actual, expected], "explain");
  addEvidence(error, { comparison: { actual: copies[0], expected: copies[1] } });
  throw Object.assign(error, { actual, expected });
}
