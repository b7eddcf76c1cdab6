/** The members of `vi` and `jest` that steer time. The fake clock's package is loaded when one is first asked for. */

import type { Clock, TimerTickMode } from "@sinonjs/fake-timers";
import { isThenable } from "../../base/maybe_async.ts";
import { now, sleep, wallClock } from "../../base/originals.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { failure, placedAt } from "../expect/assertion_count.ts";
import type { Flavor } from "../expect/types.ts";
import { isOldJest } from "../expect/versions.ts";
import type { Procedure } from "./spies.ts";
import type { ClockOptions } from "./timers.ts";

let loaded: typeof import("./timers.ts") | undefined;
const timers = (): typeof import("./timers.ts") => loaded ??= require("./timers.ts");

interface JestOptions {
  advanceTimers?: boolean | number;
  doNotFake?: string[];
  now?: number | Date;
  timerLimit?: number;
  legacyFakeTimers?: boolean;
}

const FRAMES = ["requestAnimationFrame", "cancelAnimationFrame"];
const MICROTASKS = ["nextTick", "queueMicrotask"];

function optionsOf(flavor: Flavor, given: ClockOptions & JestOptions | string | undefined): ClockOptions {
  const { enableGlobally: _, ...configured } = currentFile().profile.project?.fakeTimers ?? {};
  if (given === undefined) given = flavor === "jest" && isOldJest() ? "legacy" : {};
  if (typeof given === "string") given = { legacyFakeTimers: given === "legacy" };
  const { advanceTimers, doNotFake, timerLimit, legacyFakeTimers, ...own } = { ...configured, ...given };
  const asMock = (fake: Procedure) => require("./spies.ts").fn(flavor, fake);
  return {
    onlyGlobals: true,
    ...legacyFakeTimers && { toFake: [...timers().TIMERS, ...isOldJest() ? [] : FRAMES], asMock },
    loopLimit: timerLimit ?? (flavor === "vitest" ? 10_000 : 100_000),
    shouldAdvanceTime: Boolean(advanceTimers),
    advanceTimeDelta: typeof advanceTimers === "number" ? advanceTimers : undefined,
    toNotFake: doNotFake ?? (flavor === "jest" || own.toFake ? [] : MICROTASKS),
    ...own,
  };
}

/** Each gives nothing, or a promise. */
export function timerControls(flavor: Flavor) {
  const api = flavor === "vitest" ? "vi" : "jest";
  /** Jest only warns where there is no fake clock. */
  const on = <A extends unknown[]>(act: (clock: Clock, ...args: A) => unknown) => (...args: A): unknown => {
    const clock = loaded?.fakeClock();
    const message = `Timers are not fake; call ${api}.useFakeTimers() first`;
    if (!clock && flavor !== "jest") throw new Error(message);
    const result = clock ? act(clock, ...args) : console.warn(message);
    return isThenable(result) ? result.then(() => {}) : undefined;
  };
  return {
    useFakeTimers: (options?: ClockOptions & JestOptions) => void timers().installClock(optionsOf(flavor, options)),
    useRealTimers: () => loaded?.uninstallClock(),
    runAllTicks: on((clock) => clock.runMicrotasks()),
    runAllTimers: on((clock) => clock.runAll()),
    runAllTimersAsync: on((clock) => clock.runAllAsync!()),
    runOnlyPendingTimers: on((clock) => clock.runToLast()),
    runOnlyPendingTimersAsync: on((clock) => clock.runToLastAsync!()),
    advanceTimersByTime: on((clock, time: number) => clock.tick(time)),
    advanceTimersByTimeAsync: on((clock, time: number) => clock.tickAsync!(time)),
    advanceTimersToNextFrame: on((clock) => clock.runToFrame()),
    // The tick fires the other timers that are due at the same moment.
    advanceTimersToNextTimer: on((clock, steps: number = 1) => {
      for (let i = 0; i < steps && clock.countTimers() > 0; i++) clock.next(), clock.tick(0);
    }),
    advanceTimersToNextTimerAsync: on(async (clock, steps: number = 1) => {
      for (let i = 0; i < steps && (i === 0 || clock.countTimers() > 0); i++) await clock.nextAsync!(), clock.tick(0);
    }),
    setTimerTickMode: on((clock, given: TimerTickMode | string, delta?: number) => {
      const mode = typeof given === "string" ? { mode: given.replace("nextTimer", "next"), delta } : given;
      clock.setTickMode?.(mode as TimerTickMode);
    }),
    clearAllTimers(): void {
      const clock = loaded?.fakeClock();
      const time = clock?.now;
      clock?.reset();
      clock?.setSystemTime(time);
    },
    setSystemTime(time?: number | string | Date): void {
      if (time !== undefined) timers().setSystemTime(time);
      else if (loaded?.fakeClock()) loaded.setSystemTime(wallClock());
      else loaded?.uninstallClock();
    },
  };
}

export const timerQueries = {
  isFakeTimers: (): boolean => loaded?.fakeClock() !== undefined,
  getTimerCount: (): number => loaded?.fakeClock()?.countTimers() ?? 0,
  getRealSystemTime: (): number => wallClock(),
  getMockedSystemTime(): Date | null {
    const time = loaded?.fakeNow();
    return time === undefined ? null : new Date(time);
  },
};

/** For those who poll in real time, and must not keep fake timers from ever firing. */
export function advanceIfFake(milliseconds: number): void {
  loaded?.fakeClock()?.tick(milliseconds);
}

type WaitOptions = number | { timeout?: number; interval?: number };

/** Tries until `attempt` gives a value in an array. It waits in real time, and moves a fake clock along. */
async function retry<T>(
  api: string,
  options: WaitOptions,
  attempt: () => Promise<[T] | Error | undefined>,
): Promise<T> {
  const { timeout = 1000, interval = 50 } = typeof options === "number" ? { timeout: options } : options;
  const site = new Error();
  const end = now() + timeout;
  let last: Error | undefined;
  let pending: Promise<[T] | Error | undefined> | undefined;
  do {
    advanceIfFake(interval);
    const pause = sleep(interval);
    const result = await Promise.race([pending ??= attempt().finally(() => pending = undefined), pause]);
    if (Array.isArray(result)) return result[0];
    last = result ?? last;
    await pause;
  } while (now() < end);
  throw last ?? placedAt(site, failure(`Timed out in ${api} after ${timeout} ms`));
}

export function waitFor<T>(callback: () => T, options: WaitOptions = {}): Promise<Awaited<T>> {
  return retry("waitFor", options, async () => {
    try {
      return [await callback()];
    } catch (thrown) {
      return thrown instanceof Error ? thrown : new Error(String(thrown));
    }
  });
}

export function waitUntil<T>(callback: () => T, options: WaitOptions = {}): Promise<Awaited<T>> {
  return retry("waitUntil", options, async () => {
    const value = await callback();
    return value ? [value] : undefined;
  });
}
