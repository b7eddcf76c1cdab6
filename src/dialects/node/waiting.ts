/** The time limits that `node:test` has inside a test. */

import { clearTimeout, now, setTimeout, sleep } from "../../base/originals.ts";

/** `t.waitFor`: tries `condition` until it stops throwing. */
export async function waitFor<T>(condition: () => T, { interval = 50, timeout = 1000 } = {}): Promise<T> {
  const deadline = now() + timeout;
  let cause: unknown;
  const late = () => new Error("waitFor() timed out", { cause });
  for (; now() <= deadline; await sleep(interval)) {
    try {
      return await within(deadline - now(), condition, late);
    } catch (thrown) {
      if (now() < deadline) cause = thrown;
    }
  }
  throw late();
}

/** Stops waiting for `body` after a time. */
export async function within<T>(milliseconds: number | undefined, body: () => T, late: () => Error): Promise<T> {
  if (milliseconds === undefined || milliseconds === Infinity) return await body();
  const { promise, reject } = Promise.withResolvers<never>();
  const timer = setTimeout(() => reject(late()), milliseconds);
  try {
    return await Promise.race([body(), promise]);
  } finally {
    clearTimeout(timer);
  }
}

/** Stops waiting for `body` when the signal is aborted. */
export function unlessAborted(signal: AbortSignal | undefined, body: () => unknown): unknown {
  signal?.throwIfAborted();
  return signal ? Promise.race([abortionOf(signal), body()]) : body();
}

function abortionOf(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason), { once: true }));
}
