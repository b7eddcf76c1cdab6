/** Runs each piece of the user's code within its time limit, and can give up waiting for it. */

import { isThenable, type MaybePromise } from "../../base/maybe_async.ts";
import { clearTimeout, now, setTimeout, type Timer } from "../../base/originals.ts";
import type { StepInfo } from "../../model/protocol.ts";
import { wideOrigin } from "../../model/running.ts";
import { Interrupted, safeToInspect, TimedOut, Unfinished } from "./faults.ts";

/** How stale, in milliseconds, the coordinator's idea of the running step may be. Its own margin is wider. */
const NOTICE_INTERVAL = 250;
/** How long a step may go on after a stray error, which has probably broken what it waits for. */
const AFTER_STRAY_ERROR = 1000;

interface Active {
  info: StepInfo;
  deadline: number;
  /** Set if `shortenDeadlines` has pulled the deadline in: what the step is then given up with. */
  cutShort?: Error;
  timer?: Timer;
  /** Set while it is awaited. */
  giveUp?(reason: Error): void;
}

export class Guard {
  /** Called when a step is given up while its code may still run. `isWide` holds for the setup of a wide fixture. */
  onAbandon: (reason: Error, isWide: boolean) => void = () => {};
  /** Called when the run is interrupted in the middle of a step. */
  onInterrupt: () => void = () => {};
  /** Not so while a debugger may hold the code. */
  hasLimits = true;
  readonly #notify: (step: StepInfo) => void;
  /** Outermost first: `request.getFixture` runs a step inside another. */
  readonly #active: Active[] = [];
  /** The guards of items that overlap. This one has no step of its own while there are any. */
  readonly #forks = new Set<Guard>();
  #known: StepInfo | undefined;
  #knownSince = 0;

  /** `notify` tells the coordinator, which ends a worker that is stuck in a loop. */
  constructor(notify: (step: StepInfo) => void) {
    this.#notify = notify;
  }

  /** Makes a guard for steps that run beside others, until it is given to `join`. */
  fork(): Guard {
    const fork = new Guard(() => this.#announceLongest());
    fork.hasLimits = this.hasLimits;
    this.#forks.add(fork);
    return fork;
  }

  join(fork: Guard): void {
    this.#forks.delete(fork);
    this.#announceLongest();
  }

  /** Records what the coordinator takes to be running from now on, without having been told. */
  assume(step: StepInfo | undefined): void {
    this.#known = step;
    this.#knownSince = now();
  }

  /** Throws `TimedOut` if `body` takes too long. A synchronous body costs no timer. */
  run<T>(info: StepInfo, body: () => T | PromiseLike<T>): MaybePromise<T> {
    const active: Active = { info, deadline: this.announce(info) };
    this.#active.push(active);
    let result: T | PromiseLike<T>;
    try {
      result = body();
      if (isThenable(result)) return this.#await(active, result);
    } catch (thrown) {
      this.#end(active);
      throw safeToInspect(thrown);
    }
    this.#end(active);
    if (isOverdue(active)) throw new TimedOut(active.info);
    return result;
  }

  /** Gives the innermost step a new limit, counted from now. */
  setLimit(limit: number): void {
    const active = this.#active.at(-1);
    if (!active || active.cutShort) return;
    active.info = { ...active.info, limit };
    active.deadline = this.announce(active.info);
    this.#arm(active);
  }

  /** Leaves out of the limits a wait that was not the test's doing. */
  extendDeadlines(milliseconds: number): void {
    for (const active of this.#active) active.deadline += milliseconds;
    for (const fork of this.#forks) fork.extendDeadlines(milliseconds);
  }

  shortenDeadlines(reason: Error = new Unfinished()): void {
    for (const active of this.#active) {
      active.cutShort ??= reason;
      active.deadline = Math.min(active.deadline, now() + AFTER_STRAY_ERROR);
      this.#arm(active);
    }
  }

  /** Gives up all but teardown, which is what an interrupt still wants done. */
  interrupt(): void {
    for (const fork of this.#forks) fork.interrupt();
    if (this.#active.length > 0) this.onInterrupt();
    for (const active of this.#active.toReversed()) {
      if (active.info.phase !== "teardown") active.giveUp?.(new Interrupted());
    }
  }

  /** Tells the coordinator of a step, unless it can tell by itself, and gives the deadline. */
  announce(info: StepInfo): number {
    const time = now();
    const known = this.#known;
    const isKnown = known?.phase === info.phase && known.limit === info.limit && known.label === info.label;
    if (!isKnown || time - this.#knownSince > NOTICE_INTERVAL) {
      this.#known = info;
      this.#knownSince = time;
      this.#notify(info);
    }
    return info.limit > 0 && this.hasLimits ? time + info.limit * 1000 : Infinity;
  }

  /** The coordinator has one clock for a worker, which must not run out before that of any of its steps. */
  #announceLongest(): void {
    let longest: StepInfo | undefined;
    for (const fork of this.#forks) {
      const step = fork.#known;
      if (step && (!longest || (step.limit || Infinity) > (longest.limit || Infinity))) longest = step;
    }
    if (!longest) return;
    this.assume(longest);
    this.#notify(longest);
  }

  #end(active: Active): void {
    const at = this.#active.lastIndexOf(active);
    if (at < 0) return;
    if (active.timer !== undefined) clearTimeout(active.timer);
    this.#active.splice(at, 1);
    if (at > 0) this.announce(this.#active[at - 1].info);
  }

  #await<T>(active: Active, pending: PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const settle = (finish: () => void) => {
        this.#end(active);
        finish();
      };
      const isWide = active.info.phase === "setup" && wideOrigin.getStore() !== undefined;
      active.giveUp = (reason) => {
        this.onAbandon(reason, isWide);
        settle(() => reject(reason));
      };
      this.#arm(active);
      Promise.resolve(pending).then(
        (value) => settle(() => isOverdue(active) ? reject(new TimedOut(active.info)) : resolve(value)),
        (thrown) => settle(() => reject(safeToInspect(thrown))),
      );
    });
  }

  #arm(active: Active): void {
    if (active.timer !== undefined) clearTimeout(active.timer);
    if (!active.giveUp || active.deadline === Infinity) return;
    active.timer = setTimeout(() => {
      if (now() < active.deadline) this.#arm(active);
      else active.giveUp?.(active.cutShort ?? new TimedOut(active.info));
    }, Math.min(Math.max(active.deadline - now(), 1), 2 ** 31 - 1)).unref();
  }
}

function isOverdue({ deadline, cutShort }: Active): boolean {
  return deadline !== Infinity && !cutShort && now() > deadline;
}
