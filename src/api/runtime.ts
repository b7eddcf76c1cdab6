/** Tells a test where it runs. */

import { hostId } from "../host/id.ts";

/**
 * The runtime that runs this test.
 *
 * ```ts
 * import { mark, runtime } from "runner";
 *
 * export const test_stack_text = mark.skipIf(runtime === "bun", "needs V8")(() => {});
 * ```
 */
export const runtime: "bun" | "deno" | "node" = hostId;
