/** The fake clock. What a file does to it is undone when the file is left. */

import { type Clock, type Config, withGlobal } from "@sinonjs/fake-timers";
import { wallClock } from "../../base/originals.ts";
import { type Descriptor, read, write } from "../../worker/isolation/properties.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { isHiddenGlobal } from "./hidden_globals.ts";

export type ClockOptions = Omit<Config, "toFake" | "toNotFake"> & {
  toFake?: string[];
  toNotFake?: string[];
  /** Leaves `node:timers` real, as Jest and Vitest do. React counts on that. */
  onlyGlobals?: boolean;
  /** Makes each fake function a mock too. */
  asMock?(fake: (...args: unknown[]) => unknown): unknown;
};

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

interface Installed {
  clock: Clock;
  options: ClockOptions;
  /** Only `Date` is fake, because the time was set without fake timers. */
  isDateOnly: boolean;
  real: [owner: object, key: string, descriptor: Descriptor][];
}

let installed: Installed | undefined;

/** Puts a new fake clock in the place of the present one, or with no options takes that away. */
function replaceClock(options: ClockOptions | undefined, isDateOnly = false): void {
  const before = installed;
  installed = undefined;
  before?.clock.setTickMode?.({ mode: "manual" });
  for (const [owner, key, descriptor] of before?.real ?? []) write(owner, key, descriptor);
  if (options) installed = { ...install(options), options, isDateOnly };
  if ([before?.options, options].some((each) => each && !each.onlyGlobals)) currentFile().registry.syncBuiltIns();
}

function install(options: ClockOptions): Pick<Installed, "clock" | "real"> {
  const library = withGlobal(globalThis);
  const { toFake: wanted, toNotFake = [], shouldAdvanceTime, advanceTimeDelta, onlyGlobals, asMock, ...rest } = options;
  const toFake = (wanted ?? Object.keys(library.timers)).filter((name) =>
    !toNotFake.includes(name) && !isHiddenGlobal(name)
  );
  const real = placesOf(toFake).map(([owner, key]): Installed["real"][0] => [owner, key, read(owner, key)]);
  const config = { now: wallClock(), shouldClearNativeTimers: true, ignoreMissingTimers: true, ...rest, toFake };
  // An empty list would mean all of them.
  const clock = toFake.length > 0 ? library.install(config as Config) : library.createClock(config.now);
  if (shouldAdvanceTime) clock.setTickMode?.({ mode: "interval", delta: advanceTimeDelta });
  for (const [owner, key, descriptor] of real) {
    if (onlyGlobals && owner !== globalThis && TIMERS.includes(key)) write(owner, key, descriptor);
    else if (asMock) Reflect.set(owner, key, asMock(Reflect.get(owner, key)));
  }
  return { clock, real };
}

/** The files that have changed the clock since they were last entered. */
const filesThatChangedIt = new WeakSet<object>();

/** The next file gets the clock as this one found it, which may be a fake one from a shared set-up file. */
function changeClock(options: ClockOptions | undefined, isDateOnly = false): void {
  const file = currentFile();
  if (!installed && !options) return;
  if (!filesThatChangedIt.has(file)) {
    const before = installed && { ...installed, options: { ...installed.options, now: installed.clock.now } };
    filesThatChangedIt.add(file);
    file.onLeave(() => {
      filesThatChangedIt.delete(file);
      replaceClock(before?.options, before?.isDateOnly);
    });
  }
  replaceClock(options, isDateOnly);
}

/** Without `toFake`, everything is faked. The time goes on from where an earlier fake clock stood. */
export function installClock(options: ClockOptions = {}): Clock {
  changeClock({ ...options, now: options.now ?? installed?.clock.now ?? wallClock() });
  return installed!.clock;
}

export function uninstallClock(): void {
  changeClock(undefined);
}

/** The clock, if timers are fake. */
export function fakeClock(): Clock | undefined {
  return installed?.isDateOnly ? undefined : installed?.clock;
}

/** The fake time, if `Date` is fake. */
export function fakeNow(): number | undefined {
  return installed?.clock.now;
}

export function setSystemTime(now: number | string | Date): void {
  const instant = typeof now === "string" ? Date.parse(now) : now;
  if (installed) installed.clock.setSystemTime(instant);
  else changeClock({ now: instant, toFake: ["Date"], onlyGlobals: true }, true);
}
