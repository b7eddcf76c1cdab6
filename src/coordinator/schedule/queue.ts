/** The scheduler's choices: which work a worker gets next. It knows no clock and does no I/O. */

import { getOrAdd } from "../../base/maps.ts";

/** What must not overlap with a task. Equal claims are the same object. */
export interface Claim {
  readonly serial: boolean;
  readonly locks: readonly string[];
}

/** Tasks that stay on one worker, in order. */
export interface Unit<T> {
  readonly tasks: readonly T[];
  readonly claims?: readonly (Claim | undefined)[];
  /** The worker that has its file loaded. Without one, it goes to whoever asks first. */
  readonly home?: string;
  /** Whether it is one of many, such as a data case, that share their surroundings with their neighbours. */
  readonly isSpread?: boolean;
}

export interface Assignment<T> {
  readonly unit: Unit<T>;
  readonly position: number;
}

export interface Constraints<T> {
  /** At most this many units in one batch. */
  units: number;
  /** Whether nothing that runs now stands against a claim. */
  isFree(claim: Claim | undefined): boolean;
  /** Whether the worker may run a unit at all. */
  accepts?(unit: Unit<T>): boolean;
  /** Whether a unit whose home is another worker may be taken. */
  mayTakeOver(unit: Unit<T>): boolean;
  /** Whether a unit may follow another in the same batch. */
  mayFollow?(first: Unit<T>, unit: Unit<T>): boolean;
}

/** How far down a lane to look for a unit that can start, which keeps the cost of a choice constant. */
const LOOK_AHEAD = 64;
const COMMON = "";

export function claimOf<T>({ unit, position }: Assignment<T>): Claim | undefined {
  return unit.claims?.[position];
}

/** For a task that has ended before those ahead of it: gives it the first of their places, and moves them back by one. */
export function moveAhead<T>(assignments: readonly Assignment<T>[], from: number, to: number): void {
  const tasksAt = (at: number) => assignments[at].unit.tasks as T[];
  const task = tasksAt(from)[assignments[from].position];
  for (let at = from; at > to; at--) {
    tasksAt(at)[assignments[at].position] = tasksAt(at - 1)[assignments[at - 1].position];
  }
  tasksAt(to)[assignments[to].position] = task;
}

export class WorkQueue<T> {
  /** What has not started, by home. The next is at the end. */
  readonly #lanes = new Map<string, Assignment<T>[]>();
  /** For each worker, where it goes on in the unit that it has started. */
  readonly #started = new Map<string, Assignment<T>>();

  constructor(units: readonly Unit<T>[]) {
    for (const unit of units.toReversed()) this.#lane(unit.home ?? COMMON).push({ unit, position: 0 });
  }

  /** How many units any worker might yet be given. */
  get waiting(): number {
    let count = 0;
    for (const lane of this.#lanes.values()) count += lane.length;
    return count;
  }

  /** The task with which a worker must go on, if it is in the middle of a unit. */
  resumption(worker: string): Assignment<T> | undefined {
    return this.#started.get(worker);
  }

  /**
   * The next batch: tasks that all have the same claim. It is `drain` if a serial task is next and others still run,
   * which must then get no more work until it has had its turn.
   */
  take(worker: string, constraints: Constraints<T>): Assignment<T>[] | "drain" | undefined {
    const started = this.#started.get(worker);
    if (started) {
      if (!constraints.isFree(claimOf(started))) return claimOf(started)?.serial ? "drain" : undefined;
      this.#started.delete(worker);
      return this.#cut(worker, started, []);
    }
    for (const home of new Set([worker, COMMON, ...this.#lanes.keys()])) {
      const lane = this.#lanes.get(home) ?? [];
      const isOffered = ({ unit }: Assignment<T>) =>
        constraints.accepts?.(unit) !== false && (home === worker || home === COMMON || constraints.mayTakeOver(unit));
      for (let at = lane.length - 1; at >= Math.max(0, lane.length - LOOK_AHEAD); at--) {
        if (!isOffered(lane[at])) continue;
        if (constraints.isFree(claimOf(lane[at]))) return this.#fill(worker, lane, at, constraints, isOffered);
        if (claimOf(lane[at])?.serial) return "drain";
      }
    }
  }

  /** Takes back the end of a batch. The rest of a unit that has started stays with its worker. */
  giveBack(worker: string, tail: readonly Assignment<T>[]): void {
    if (tail.length > 0) this.#started.delete(worker);
    for (let at = tail.length - 1; at >= 0; at--) {
      const assignment = tail[at];
      if (at > 0 && tail[at - 1].unit === assignment.unit) continue;
      if (at === 0 && assignment.position > 0) this.#started.set(worker, assignment);
      else this.#lane(assignment.unit.home ?? COMMON).push(assignment);
    }
  }

  /** Hands on the unit that a worker cannot finish: to anyone, or else back to its home. */
  release(worker: string, to: "anyone" | "home"): void {
    const started = this.#started.get(worker);
    if (started) this.#lane(to === "home" ? started.unit.home ?? COMMON : COMMON).push(started);
    this.#started.delete(worker);
  }

  #fill(
    worker: string,
    lane: Assignment<T>[],
    at: number,
    constraints: Constraints<T>,
    isOffered: (next: Assignment<T>) => boolean,
  ) {
    const [first] = lane.splice(at, 1);
    const claim = claimOf(first);
    const batch = this.#cut(worker, first, []);
    // A module with a claim is torn down before the claim is let go, so it ends its batch.
    if (claim && !first.unit.isSpread) return batch;
    for (let units = 1; units < constraints.units && !this.#started.has(worker); units++) {
      const next = lane.at(-1);
      if (!next || claimOf(next) !== claim || !isOffered(next)) break;
      if (constraints.mayFollow?.(first.unit, next.unit) === false) break;
      this.#cut(worker, lane.pop()!, batch);
    }
    return batch;
  }

  /** Adds a unit's tasks to the batch, as far as their claim stays the same. */
  #cut(worker: string, start: Assignment<T>, batch: Assignment<T>[]): Assignment<T>[] {
    const { unit } = start;
    let { position } = start;
    for (; position < unit.tasks.length && unit.claims?.[position] === claimOf(start); position++) {
      batch.push({ unit, position });
    }
    if (position < unit.tasks.length) this.#started.set(worker, { unit, position });
    return batch;
  }

  #lane(home: string): Assignment<T>[] {
    return getOrAdd(this.#lanes, home, () => []);
  }
}
