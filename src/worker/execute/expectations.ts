/** What an item's marks ask of its run. */

import { holds, type Mark } from "../../model/marks.ts";

/** The reason, if a mark skips the item. */
export function skipReason(marks: readonly Mark[]): string | undefined {
  for (const { name, args } of marks) {
    if (name === "skip") return String(args[0] ?? "");
    if (name === "skipIf" && holds(args[0])) return String(args[1] ?? "");
  }
}

export interface Expectation {
  reason: string;
  run: boolean;
  strict: boolean;
  /** Whether an error is the expected kind. */
  covers(thrown: unknown): boolean;
}

/** The nearest `xfail` mark whose condition holds. */
export function expectedFailure(marks: readonly Mark[]): Expectation | undefined {
  for (const { name, args } of marks) {
    if (name !== "xfail") continue;
    const options = (args.find((arg) => typeof arg === "object") ?? {}) as Record<string, unknown>;
    if ("condition" in options && !holds(options.condition)) continue;
    const { raises, run = true, strict = false, reason = typeof args[0] === "string" ? args[0] : "" } = options;
    const covers = (thrown: unknown) => raises === undefined || [raises].flat().some((type) => isOfType(thrown, type));
    return { reason: String(reason), run: Boolean(run), strict: Boolean(strict), covers };
  }
}

/** In a mark that `modifyItems` added, a class has become its name. */
function isOfType(thrown: unknown, type: unknown): boolean {
  if (typeof type === "function") return thrown instanceof type;
  for (let at = Object(thrown); at; at = Object.getPrototypeOf(at)) if (at.constructor?.name === type) return true;
  return false;
}
