/** The timers, observers, listeners and servers that an isolated file starts, which end with it. */

import { clearTimeout, now, sleep } from "../../base/originals.ts";
import { wrap } from "../../host/wrap.ts";

/** What the hosts return for a timer. */
export interface TimerHandle {
  _destroyed?: boolean;
  hasRef(): boolean;
}

const { clearImmediate } = globalThis;

export class BackgroundWork {
  hasEnded = false;
  /** With the time at which each is due. An interval never is, as nothing waits for it. */
  readonly #timers = new Map<TimerHandle, { due: number; clear(handle: never): void }>();
  #pruneAt = 1000;
  readonly #stops: (() => void)[] = [];

  addTimer(handle: TimerHandle, due: number, clear: (handle: never) => void): void {
    if (this.hasEnded) return clear(handle as never);
    if (this.#timers.set(handle, { due, clear }).size < this.#pruneAt) return;
    for (const timer of this.#timers.keys()) if (timer._destroyed) this.#timers.delete(timer);
    this.#pruneAt = 2 * this.#timers.size + 1000;
  }

  add(stop: () => void): void {
    this.#stops.push(stop);
  }

  /** Lets the timers fire that are due within so many milliseconds. Nothing if there is none. */
  waitForTimers(milliseconds: number, deadline = now() + milliseconds): Promise<void> | undefined {
    let last = -Infinity;
    for (const [timer, { due }] of this.#timers) {
      if (due <= deadline && !timer._destroyed && timer.hasRef()) last = Math.max(last, due);
    }
    if (last === -Infinity || now() > deadline + 10) return undefined;
    return sleep(Math.min(last - now() + 1, 10)).then(() => this.waitForTimers(0, deadline));
  }

  stop(): void {
    this.hasEnded = true;
    for (const [handle, { clear }] of this.#timers) clear(handle as never);
    this.#timers.clear();
    for (const stop of this.#stops.splice(0)) stop();
  }
}

/** Gives the work of the isolated file on whose behalf the present code runs. */
type FindWork = () => BackgroundWork | undefined;

export function trackGlobals(findWork: FindWork): void {
  trackTimers(globalThis, findWork);
  wrap(globalThis, "addEventListener", (call, args) => {
    const { removeEventListener } = globalThis;
    findWork()?.add(() => Reflect.apply(removeEventListener, globalThis, args));
    return call(...args);
  });
  trackMethod(performance, "mark", findWork, (self) => self.clearMarks());
  trackMethod(performance, "measure", findWork, (self) => self.clearMeasures());
  trackMethod(PerformanceObserver.prototype, "observe", findWork, (observer) => observer.disconnect());
}

const TRACKERS: Record<string, (exports: object, findWork: FindWork) => void> = {
  "node:timers": trackTimers,
  "node:timers/promises": trackSleep,
  "node:net": trackServers,
  "node:http": trackServers,
  "node:https": trackServers,
};

export function isTracked(name: string): boolean {
  return Object.hasOwn(TRACKERS, name);
}

/** For a built-in module, before the user's code gets it. */
export function trackBuiltIn(name: string, exports: object, findWork: FindWork): void {
  if (isTracked(name)) TRACKERS[name](exports, findWork);
}

function trackSleep(timers: object, findWork: FindWork): void {
  wrap(timers, "setTimeout", (call, args) => {
    const work = findWork();
    return (call(...args) as Promise<unknown>).then((value) => work?.hasEnded ? new Promise(() => {}) : value);
  });
}

/** The next file may want the same port. */
function trackServers(exports: object, findWork: FindWork): void {
  trackMethod((exports as typeof import("node:http")).Server.prototype, "listen", findWork, (server) => {
    if (!server.listening) return;
    server.removeAllListeners("close").close();
    server.closeAllConnections?.();
  });
}

function trackTimers(holder: object, findWork: FindWork): void {
  for (const name of ["setTimeout", "setInterval", "setImmediate"]) {
    wrap(holder, name, (call, args) => {
      const handle = call(...args) as TimerHandle;
      const due = name === "setTimeout" ? now() + (Number(args[1]) || 0) : name === "setImmediate" ? 0 : Infinity;
      findWork()?.addTimer(handle, due, name === "setImmediate" ? clearImmediate : clearTimeout);
      return handle;
    });
  }
}

function trackMethod<T extends object>(prototype: T, name: string, findWork: FindWork, stop: (self: T) => void): void {
  const start = Reflect.get(prototype, name) as (...args: unknown[]) => unknown;
  Reflect.set(prototype, name, function (this: T, ...args: unknown[]) {
    findWork()?.add(() => stop(this));
    return start.apply(this, args);
  });
}
