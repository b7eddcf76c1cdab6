/** Lets a reporter wait for a module to load without losing the order of events. */

import type { Reporter, RunEvent } from "../model/events.ts";

/**
 * While a promise of `handle` is pending, later events wait. Only the promise for `finish` is handed on, so what
 * goes wrong in between is thrown by the next event.
 */
export function inOrder(handle: Reporter): Reporter {
  const waiting: RunEvent[] = [];
  let busy: Promise<void> | undefined;
  let fault: { error: unknown } | undefined;

  async function drain(first: Promise<void>): Promise<void> {
    try {
      await first;
      for (const event of waiting) {
        const pending = handle(event);
        if (pending) await pending;
      }
    } catch (error) {
      fault = { error };
    }
    waiting.length = 0;
    busy = undefined;
  }

  function check(): void {
    if (fault) throw fault.error;
  }

  return (event) => {
    check();
    if (busy) waiting.push(event);
    else {
      const pending = handle(event);
      if (pending) busy = drain(pending);
    }
    if (event.type === "finish") return busy?.then(check);
  };
}
