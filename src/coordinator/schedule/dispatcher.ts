/** Keeps the workers fed: starts them as the work needs them, hands out batches, and closes them at the end. */

import { now } from "../../base/originals.ts";
import type { Settings } from "../../model/settings.ts";
import type { Pool } from "../pools/pool.ts";
import type { CollectedFile } from "../../model/entry.ts";
import { batchOf, type Standing } from "./batches.ts";
import { DirectoryGate } from "./directory_gate.ts";
import type { Member } from "./worker_handle.ts";
import { type Assignment, type Claim, claimOf, type Terms, type Unit, WorkQueue } from "./queue.ts";
import { fileOf, type Task, taskOf } from "./task.ts";

/** Batches grow while they take less than this, in milliseconds, so that messages cost little beside the work. */
const BATCH_TIME = 20;
const MOST_UNITS = 1024;
/** The least time for which a worker waits for a file's own worker, before it loads that file a second time. */
const LEAST_PATIENCE = 10;

export class Dispatcher {
  /** Those that are alive. */
  members: Member[] = [];
  readonly #pool: Pool;
  readonly #settings: Settings;
  readonly #recruit: (id: string) => Member;
  readonly #gate: DirectoryGate;
  /** Files that collect differently on each load. Only their own worker runs them, for as long as it lives. */
  readonly #bound = new Set<string>();
  #queue = new WorkQueue<Task>([]);
  #stage: { closes: boolean; start: number; resolve(): void } | undefined;
  #isStopped = false;
  #recruited = 0;

  constructor(pool: Pool, settings: Settings, recruit: (id: string) => Member) {
    this.#pool = pool;
    this.#settings = settings;
    this.#recruit = recruit;
    this.#gate = new DirectoryGate(settings.cwd);
  }

  /** Resolves when the units are done or cannot be. With `closes`, each worker then tears down all that it holds. */
  work(units: readonly Unit<Task>[], closes: boolean): Promise<void> {
    this.#queue = new WorkQueue(this.#isStopped ? [] : units);
    for (const member of this.members) Object.assign(member, { appetite: 1, hungrySince: undefined });
    return new Promise((resolve) => {
      this.#stage = { closes, start: now(), resolve };
      this.pump();
    });
  }

  /** Starts no further task. */
  stop(): void {
    this.#isStopped = true;
    this.#queue = new WorkQueue([]);
    for (const member of this.members) member.recall("all");
  }

  returned(member: Member, tail: Assignment<Task>[], declined: boolean): void {
    if (this.#isStopped) return;
    this.#queue.giveBack(member.id, tail);
    member.appetite = 0.5;
    if (!declined) return;
    this.#bound.add(fileOf(taskOf(tail[0])));
    this.#queue.release(member.id, "home");
  }

  changed(member: Member): void {
    if (member.state === "idle") {
      const factor = now() - member.batchStart < BATCH_TIME ? 2 : 0.5;
      member.appetite = Math.min(Math.max(member.appetite * factor, 1), MOST_UNITS);
    }
    if (member.state === "dead" || member.isSpent) this.#queue.release(member.id, "anyone");
    // Code that was given up may still be using what it has claimed.
    if (!member.isActive && !member.isSpent) {
      const next = this.#queue.resumption(member.id);
      if (!next || claimOf(next) !== member.claim) member.claim = undefined;
    }
    if (member.state === "closed" && member.isSpent) void member.connection.end();
    if (member.state === "dead" || (member.state === "closed" && member.isSpent)) {
      this.members = this.members.filter((other) => other !== member);
    }
    this.pump();
  }

  /** Does whatever can be done now. Called after every change, and as time passes. */
  pump(): void {
    const stage = this.#stage;
    if (!stage || this.#gate.advance(this.members) === "shut") return;
    const isDraining = this.members.some((member) => !member.isActive && this.#feed(member) === "drain");
    if (!isDraining) this.#grow();
    const isWanted = this.members.length < this.#pool.size || this.members.some((member) => !member.isActive);
    if (isDraining || (isWanted && this.#queue.waiting === 0)) {
      for (const member of this.members) {
        if (member.hasSurplus && now() - member.batchStart > BATCH_TIME) member.recall("units");
      }
    }
    // A failure is printed when it happens, even if that means that a later teardown cannot be added to it.
    for (const member of this.members) if (!member.isActive && member.holdsFailure) member.releaseResult();

    if (this.members.some((member) => member.isActive) || (this.#queue.waiting > 0 && this.#pool.size > 0)) return;
    this.#stage = undefined;
    stage.resolve();
  }

  #feed(member: Member): "drain" | undefined {
    if (member.connection.isEnded || !this.#gate.admits(member, this.members)) return;
    const batch = member.isSpent ? undefined : this.#queue.take(member.id, this.#termsFor(member));
    // With nobody at work, what stands in its way is the claim of an idle worker, which must get its turn.
    if (batch === "drain") return this.members.some((other) => other.isActive) ? batch : undefined;
    if (batch) return void this.#give(member, batch);
    member.hungrySince ??= now();
    if (this.#settings.isolate && member.files.size > 0 && !this.#queue.resumption(member.id)) member.isSpent = true;
    const isOver = this.#stage?.closes && !this.#queue.resumption(member.id) && this.#queue.waiting === 0 &&
      !this.members.some((other) => other.hasSurplus);
    const mustClose = member.isSpent || (isOver && member.state !== "closed");
    if (mustClose && this.#isFree(undefined, member)) member.give({ type: "close" });
  }

  #grow(): void {
    while (
      this.members.length < this.#pool.size && this.#queue.waiting > 0 && this.#gate.admits(undefined, this.members)
    ) {
      const id = this.#pool.canEndWorkers ? `w${this.#recruited}` : "main";
      const batch = this.#queue.take(id, this.#termsFor(undefined));
      if (!Array.isArray(batch)) return;
      const member = this.#recruit(id);
      this.#recruited++;
      member.hungrySince = this.#stage?.start;
      this.members.push(member);
      this.#give(member, batch);
    }
  }

  #give(member: Member, batch: Assignment<Task>[]): void {
    const standingOf = ({ worker, request, report }: CollectedFile): Standing => {
      if (member.inherited.has(request.file)) return "informed";
      // No worker keeps a transient file, so any may have to load it again.
      if (!report.isTransient && worker === member.id) return "informed";
      if (!report.isTransient && this.#isAvailable(worker)) return "helper";
      member.inherited.add(request.file);
      return "heir";
    };
    member.claim = claimOf(batch[0]);
    for (const { unit, position } of batch) {
      if (position === 0 || unit === batch[0].unit) member.files.add(fileOf(unit.tasks[0]));
    }
    member.give(batchOf(batch, standingOf), batch);
  }

  /** For a member, or for one that has yet to be started. */
  #termsFor(member: Member | undefined): Terms<Task> {
    const { isolate, workers, dist } = this.#settings;
    const hungrySince = member ? member.hungrySince ?? now() : this.#stage!.start;
    const fairShare = Math.ceil(this.#queue.waiting / (2 * this.#pool.size));
    const isAtHome = (unit: Unit<Task>) => member?.files.has(fileOf(unit.tasks[0])) ?? false;
    return {
      units: isolate && !this.#stage?.closes ? 1 : Math.min(member?.appetite ?? 1, fairShare),
      isFree: (claim) => this.#isFree(claim, member),
      accepts: (unit) => !isolate || !member || isAtHome(unit),
      mayFollow: ({ tasks: [first] }, { tasks: [next] }) =>
        "source" in first === "source" in next && (!isolate || fileOf(first) === fileOf(next)),
      mayTakeOver: (unit) => {
        const [task] = unit.tasks;
        if (!("source" in task) || !this.#isAvailable(unit.home)) return true;
        if (this.#bound.has(fileOf(task))) return false;
        if (isAtHome(unit) || (unit.isSpread && (workers !== "auto" || dist === "load"))) return true;
        // Waiting as long as loading would take never costs more than twice the best choice.
        return now() - hungrySince >= Math.max(LEAST_PATIENCE, task.source.report.duration * 1000);
      },
    };
  }

  #isAvailable(id: string | undefined): boolean {
    return this.members.some((member) => member.id === id && !member.isSpent);
  }

  #isFree(claim: Claim | undefined, member: Member | undefined): boolean {
    return this.members.every((other) =>
      other === member ||
      !(other.claim?.serial || (claim?.serial && other.isActive) ||
        claim?.locks.some((lock) => other.claim?.locks.includes(lock)))
    );
  }
}
