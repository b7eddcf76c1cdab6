/** Ending a test from inside it. */

import { ExpectedFailure, Skipped } from "../base/errors.ts";
import { runningItem } from "../model/running.ts";

/**
 * Ends the test as skipped. In a fixture it skips every test that needs the fixture, and at the top of a module, the
 * whole module.
 *
 * ```ts
 * import { skip } from "runner";
 *
 * export function test_prints() {
 *   if (!process.env.PRINTER) skip("no printer");
 * }
 * ```
 */
export function skip(reason = ""): never {
  throw new Skipped(reason);
}

/**
 * Ends the test as an expected failure. Under `--runxfail` it does nothing.
 *
 * ```ts
 * import { xfail } from "runner";
 *
 * export function test_links() {
 *   if (process.platform === "win32") xfail("links need a privilege");
 * }
 * ```
 */
export function xfail(reason = ""): never {
  if (runningItem()?.settings.runxfail) return undefined as never;
  throw new ExpectedFailure(reason);
}

/**
 * Ends the test as failed.
 *
 * ```ts
 * import { fail } from "runner";
 *
 * export function test_answer() {
 *   if (6 * 7 !== 42) fail("arithmetic is broken");
 * }
 * ```
 */
export function fail(message = "fail() was called"): never {
  throw Object.assign(new Error(message), { name: "Failed" });
}
