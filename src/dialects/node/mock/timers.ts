/** `mock.timers` of `node:test`, on the clock that the other dialects use. */

type Timers = typeof import("../../../api/mocks/timers.ts");
type Clock = ReturnType<Timers["installClock"]>;

const timers = (): Timers => require("../../../api/mocks/timers.ts");

/** What each of its `apis` replaces. */
const FAKED: Record<string, string[]> = {
  setTimeout: ["setTimeout", "clearTimeout"],
  setInterval: ["setInterval", "clearInterval"],
  setImmediate: ["setImmediate", "clearImmediate"],
  "scheduler.wait": [],
  Date: ["Date"],
};

export class MockTimers {
  #clock: Clock | undefined;
  /** Where the clock stood before `setTime` moved it on. */
  #skippedFrom = Infinity;

  enable({ apis = Object.keys(FAKED), now = 0 }: { apis?: string[]; now?: number | Date } = {}): void {
    if (this.#clock) throw new Error("MockTimers is already enabled");
    const unknown = apis.find((name) => !Object.hasOwn(FAKED, name));
    if (unknown) throw new TypeError(`The API "${unknown}" of mock.timers is not supported by this runner`);
    this.#clock = timers().installClock({ now: Number(now), toFake: apis.flatMap((name) => FAKED[name]) });
  }

  tick(milliseconds = 1): void {
    const clock = this.#enabled();
    const end = clock.now + milliseconds;
    clock.now = Math.min(clock.now, this.#skippedFrom);
    this.#skippedFrom = Infinity;
    clock.tick(end - clock.now);
  }

  /** As far as the last timer that is set now, so an interval does not run for ever. */
  runAll(): void {
    this.tick(0);
    this.#enabled().runToLast();
  }

  /** Timers that become due by the jump fire at the next tick. */
  setTime(milliseconds = 0): void {
    const clock = this.#enabled();
    this.#skippedFrom = Math.min(clock.now, this.#skippedFrom);
    clock.now = milliseconds;
  }

  reset(): void {
    if (this.#clock) timers().uninstallClock();
    this.#clock = undefined;
    this.#skippedFrom = Infinity;
  }

  [Symbol.dispose](): void {
    this.reset();
  }

  #enabled(): Clock {
    if (!this.#clock) throw new Error("Call mock.timers.enable() first");
    return this.#clock;
  }
}
