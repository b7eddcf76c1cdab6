/** When the engine compiles code that has become hot. */

import { hostId } from "./id.ts";

declare const Bun: { unsafe: { setJITPolicy?(scale: number): void } };

/** How many times as often as usual code has to run first. A loop that does real work gets there within milliseconds. */
const THRESHOLD_SCALE = 20;

/**
 * Most code of a test run is done with before compiling it would pay, and the compiler's threads take their time from
 * the workers. It holds for this thread. Only Bun offers it, and an installed one may be too old.
 */
export function compileLater(): void {
  if (hostId === "bun") Bun.unsafe.setJITPolicy?.(THRESHOLD_SCALE);
}
