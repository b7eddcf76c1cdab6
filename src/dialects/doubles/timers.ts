/** A file's fake clock. */

import { type Clock, type Config, type TimerTickMode, withGlobal } from "@sinonjs/fake-timers";
import { wallClock } from "../../base/originals.ts";
import { read, syncBuiltIns, write } from "../file_world_patches.ts";
import { currentWorld, type Part, type World } from "../file_world_state.ts";

export type ClockOptions = Omit<Config, "toFake" | "toNotFake"> & {
  toFake?: string[];
  toNotFake?: string[];
  /** Leaves `node:timers` real, as Jest and Vitest do. React counts on that. */
  onlyGlobals?: boolean;
  /** Makes each fake function a mock too. */
  asMock?(fake: (...args: unknown[]) => unknown): unknown;
};
export type TickMode = TimerTickMode;

export const TIMERS = ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "setImmediate", "clearImmediate"];

/** Every place that faking these names may change. */
function placesOf(names: string[]): [object, string][] {
  return names.flatMap((name): [object, string][] => {
    if (name === "nextTick" || name === "hrtime") return [[process, name]];
    if (name === "performance") {
      return [[globalThis, name], [process.getBuiltinModule("node:perf_hooks").performance, "now"]];
    }
    const modules = TIMERS.includes(name) ? ["node:timers", "node:timers/promises"] : [];
    return [globalThis, ...modules.map((id) => process.getBuiltinModule(id)!)].map((owner) => [owner, name]);
  });
}

class Time implements Part {
  clock: Clock | undefined;
  /** Only `Date` is fake, because the time was set without fake timers. */
  isDateOnly = false;
  mode: TickMode = { mode: "manual" };
  #options: ClockOptions = {};
  #legacy: { options: ClockOptions; isDateOnly: boolean } | undefined;
  #real: [object, string, PropertyDescriptor | undefined][] = [];

  constructor(readonly world: World) {}

  install(options: ClockOptions): Clock {
    this.uninstall();
    const library = withGlobal(globalThis);
    const { toFake: wanted, toNotFake = [], shouldAdvanceTime, advanceTimeDelta, onlyGlobals, asMock, ...rest } = this
      .#options = options;
    const toFake = (wanted ?? Object.keys(library.timers)).filter((name) => !toNotFake.includes(name));
    this.#real = placesOf(toFake).map(([owner, key]) => [owner, key, read(owner, key)]);
    for (const [owner, key] of this.#real) this.world.patches.watch(owner, key);
    const config = { now: wallClock(), shouldClearNativeTimers: true, ignoreMissingTimers: true, ...rest, toFake };
    // An empty list would mean all of them.
    this.clock = toFake.length > 0 ? library.install(config as Config) : library.createClock(config.now);
    if (shouldAdvanceTime) this.setMode({ mode: "interval", delta: advanceTimeDelta });
    for (const [owner, key, real] of this.#real) {
      if (onlyGlobals && owner !== globalThis && TIMERS.includes(key)) write(owner, key, real);
      else if (asMock) Reflect.set(owner, key, asMock(Reflect.get(owner, key)));
    }
    if (!onlyGlobals) syncBuiltIns();
    return this.clock;
  }

  uninstall(): void {
    if (!this.clock) return;
    this.setMode({ mode: "manual" });
    for (const [owner, key, descriptor] of this.#real.splice(0)) write(owner, key, descriptor);
    this.clock = undefined;
    this.isDateOnly = false;
    if (!this.#options.onlyGlobals) syncBuiltIns();
  }

  setMode(mode: TickMode): void {
    this.clock?.setTickMode?.(this.mode = mode);
  }

  putAway(): void {
    this.clock?.setTickMode?.({ mode: "manual" });
  }

  bringBack(): void {
    this.setMode(this.mode);
  }

  /** Each file gets a clock of its own, set as the set-up files left theirs. */
  bequeath(heir: World): void {
    if (this.clock) this.#legacy = { options: { ...this.#options, now: this.clock.now }, isDateOnly: this.isDateOnly };
    this.uninstall();
    if (!this.#legacy) return;
    heir.part(Time).install(this.#legacy.options);
    heir.part(Time).isDateOnly = this.#legacy.isDateOnly;
  }
}

/** Without `toFake`, everything is faked. The time goes on from where an earlier fake clock stood. */
export function installClock(options: ClockOptions = {}): Clock {
  const time = currentWorld().part(Time);
  return time.install({ ...options, now: options.now ?? time.clock?.now ?? wallClock() });
}

export function uninstallClock(): void {
  currentWorld().part(Time).uninstall();
}

/** The clock, if timers are fake. */
export function fakeClock(): Clock | undefined {
  const time = currentWorld().find(Time);
  return time?.isDateOnly ? undefined : time?.clock;
}

/** The fake time, if `Date` is fake. */
export function fakeNow(): number | undefined {
  return currentWorld().find(Time)?.clock?.now;
}

export function setSystemTime(now: number | string | Date): void {
  const time = currentWorld().part(Time);
  const instant = typeof now === "string" ? Date.parse(now) : now;
  if (time.clock) return void time.clock.setSystemTime(instant);
  time.install({ now: instant, toFake: ["Date"], onlyGlobals: true });
  time.isDateOnly = true;
}

export function setTickMode(mode: TickMode): void {
  currentWorld().part(Time).setMode(mode);
}

/** For those who poll in real time, and must not keep fake timers from ever firing. */
export function advanceIfFake(milliseconds: number): void {
  fakeClock()?.tick(milliseconds);
}
