/** How long each side of a connection waits for the other, and how much it reads from a stranger. */

import type { ReadLimits } from "./wire.ts";

/** For an agent to start and say hello, after any login banner and any question that `ssh` asks. */
export const GREETING: ReadLimits = { bytes: 1 << 20, seconds: 30 };

/** For a client of `--serve` to prove that it has the token. */
export const HANDSHAKE_LIMITS: ReadLimits = { bytes: 1024, seconds: 5 };

/** Seconds without a sign of life after which a machine is given up. */
export const AGENT_SILENCE = 15;

/** The same for a coordinator, which is also silent while it is suspended or its output waits in a pager. */
export const COORDINATOR_SILENCE = 600;

/** Seconds for the other side to hang up after the last message. */
export const HANG_UP_SECONDS = 5;
