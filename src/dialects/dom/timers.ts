/** Keeps a file's real timers from firing while its page is away. In Jest and Vitest they end with the file. */

import * as real from "../../base/originals.ts";
import { findWorld, type Part, type World } from "../file_world_state.ts";

type Callback = (...args: unknown[]) => void;

export class HeldTimers implements Part {
  /** Packages that all files share put off their own work by timers with no delay, and must not lose those. */
  sparesImmediate = false;
  readonly #held = new Map<Callback, unknown[]>();

  constructor(readonly world: World) {}

  guard(callback: Callback): Callback {
    return (...args) => this.world.isPresent ? callback(...args) : void this.#held.set(callback, args);
  }

  bringBack(): void {
    for (const [callback, args] of this.#held) real.setTimeout(this.guard(callback), 0, ...args);
    this.#held.clear();
  }
}

function holding<T extends object>(start: T): T {
  return new Proxy(start, {
    apply(_, self, args) {
      const [callback, delay] = args;
      const timers = findWorld()?.find(HeldTimers);
      if (timers && typeof callback === "function" && (delay > 1 || !timers.sparesImmediate)) {
        args[0] = timers.guard(callback);
      }
      return Reflect.apply(start as Callback, self, args);
    },
  });
}

const setTimeout = holding(real.setTimeout);
const frames = new Map<number, real.Timer>();
let lastFrame = 0;

/** A page's own frames hang on one interval, which must be neither held nor faked. */
export const TIMER_GLOBALS = {
  setTimeout,
  setInterval: holding(real.setInterval),
  requestAnimationFrame(callback: (time: number) => void): number {
    const id = ++lastFrame;
    frames.set(id, setTimeout(() => (frames.delete(id), callback(real.now())), 16));
    return id;
  },
  cancelAnimationFrame(id: number): void {
    real.clearTimeout(frames.get(id));
    frames.delete(id);
  },
};
