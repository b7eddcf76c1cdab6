/** Runs items one after another: their attempts, their verdicts, and the teardown of wider scopes between them. */

import { drive, type Routine } from "../base/maybe_async.ts";
import { nextTurn, now } from "../base/originals.ts";
import type { Item } from "../collect/item.ts";
import { useVariablesOf } from "../dialects/file_world_variables.ts";
import type { ScopeNode } from "../fixtures/definition.ts";
import type { Live } from "../fixtures/scopes.ts";
import { isFailing } from "../model/events.ts";
import type { Failure } from "../model/failure.ts";
import type { Mark } from "../model/marks.ts";
import type { Verdict } from "../model/protocol.ts";
import { origin, setRunningItem } from "../model/running.ts";
import { Attempt } from "./attempt.ts";
import { expectedFailure, numberOf } from "./expectations.ts";
import { Lifecycle } from "./lifecycle.ts";
import type { LiveValues } from "./live_values.ts";
import type { Output } from "./output/capture.ts";
import type { Station } from "./station.ts";

/** An item that has run. It answers for the teardown of wider scopes until the next one starts. */
interface Finished {
  attempt: Attempt;
  /** Milliseconds. */
  duration: number;
  /** Of earlier attempts. */
  retried: Failure[];
  output: Output | undefined;
  trace: string[];
}

export class ItemRunner {
  /** The attempt that is running, or that is answering for a teardown. */
  current: Attempt | undefined;
  readonly #station: Station;
  readonly #values: LiveValues;
  #last: Finished | undefined;
  /** Whether the last item's verdict has changed since it was given. */
  #isAmended = false;

  constructor(station: Station, values: LiveValues) {
    this.#station = station;
    this.#values = values;
  }

  /** Gives nothing if the run was interrupted first. `settle` must follow before the next item. */
  *run(item: Item, addedMarks: readonly Mark[] | undefined): Routine<Verdict | undefined> {
    const { settings, capture, temporary } = this.#station;
    const marks = addedMarks ? [...addedMarks, ...item.marks] : item.marks;
    const start = now();
    const retried: Failure[] = [];
    let failed = 0;
    let rounds = settings.repeat;
    for (;;) {
      const attempt = new Attempt(item, marks, this.#station, this.#values.scopes);
      yield this.#as(attempt, () => this.#try(attempt));
      const { outcome } = attempt.record.judge(expectedFailure(attempt.marks));
      const retries = numberOf(attempt.marks, "flaky", 1) ?? settings.retries;
      const again = isFailing(outcome) ? ++failed <= retries && !item.problem : outcome !== "skipped" && --rounds > 0;
      if (again && !attempt.record.interrupted) {
        if (attempt.failed) retried.push(...(yield attempt.record.failures()) as Failure[]);
        for (const folder of attempt.folders) temporary.remove(folder);
        continue;
      }
      const trace = this.#values.trace.splice(0);
      this.#last = { attempt, duration: now() - start, retried, output: capture.take(), trace };
      return attempt.record.interrupted ? undefined : yield* this.#verdictOf(this.#last);
    }
  }

  /** Tears down what does not reach to `node`, and the values of `exclusive` fixtures that `next` cannot use. */
  *leave(node: ScopeNode | undefined, next?: Item): Routine<void> {
    const { scopes } = this.#values;
    const last = this.#last;
    const choices = next?.variant?.choices;
    const isInTheWay = ({ definition, choice }: Live) =>
      definition.exclusive === true &&
      [...choices!].some(([other, index]) => other.identity === definition.identity && index !== choice);
    const finalize = this.#values.finalizerFor(last?.attempt ?? this.#nobody());
    const tearDown = function* (): Routine<void> {
      yield* scopes.leave(node, finalize);
      if (choices?.size) yield* scopes.evict(isInTheWay, finalize);
    };
    if (!last || !this.mayBeAmended) return yield* tearDown();

    const start = now();
    const before = last.attempt.record.incidents.length;
    last.attempt.phase = "teardown";
    yield this.#as(last.attempt, tearDown);
    last.duration += now() - start;
    last.output = this.#station.capture.take(last.output);
    this.#isAmended ||= last.attempt.record.incidents.length > before || this.#values.trace.length > 0;
    last.trace.push(...this.#values.trace.splice(0));
  }

  /** Whether leaving the open scopes could change the last verdict. */
  get mayBeAmended(): boolean {
    return this.#values.scopes.hasFinalizers || this.#station.settings.setupShow;
  }

  /** Ends the last item's responsibility. Gives its verdict again if that has changed. */
  *settle(): Routine<Verdict | undefined> {
    const last = this.#last;
    const verdict = last && this.#isAmended ? yield* this.#verdictOf(last) : undefined;
    const { outcome = "passed" } = last?.attempt.folders.length
      ? last.attempt.record.judge(expectedFailure(last.attempt.marks))
      : {};
    if (!isFailing(outcome)) {
      for (const folder of last?.attempt.folders ?? []) {
        this.#station.temporary.remove(folder);
      }
    }
    this.#last = undefined;
    this.#isAmended = false;
    return verdict;
  }

  *#try(attempt: Attempt): Routine<void> {
    useVariablesOf(attempt.path);
    const lifecycle = new Lifecycle(attempt, this.#station, this.#values);
    yield* lifecycle.setUpAndCall();
    const { phase } = attempt;
    if (attempt.failed) yield* this.#examine(attempt);
    yield* lifecycle.tearDown();
    // A promise that was rejected and left is noticed only when the event loop turns.
    attempt.phase = phase;
    yield nextTurn();
  }

  /** Finishes describing the failures while the fixtures are still as the test left them. */
  *#examine(attempt: Attempt): Routine<void> {
    const { guard, settings } = this.#station;
    const { record, phase, limit } = attempt;
    // Printing a value runs its getters, so the coordinator must still be able to stop a loop.
    guard.announce({ phase, label: "printing the failure", limit: limit && Math.max(limit, 60) });
    yield record.failures();
    if (!settings.pdb || record.interrupted || !isFailing(record.judge(expectedFailure(attempt.marks)).outcome)) return;
    const { pause } = (yield import("./pause.ts")) as typeof import("./pause.ts");
    yield pause(attempt, this.#station);
  }

  #as(attempt: Attempt, routine: () => Routine<void>): unknown {
    const begin = function* (this: ItemRunner): Routine<void> {
      this.current = attempt;
      attempt.isOver = false;
      setRunningItem(attempt);
      try {
        yield* routine();
      } finally {
        attempt.isOver = true;
        this.current = undefined;
        setRunningItem(undefined);
      }
    };
    return origin.run(attempt, () => drive(begin.call(this)));
  }

  #nobody() {
    const station = this.#station;
    return {
      limit: station.settings.timeout,
      addFailure: (thrown: unknown, label?: string) => station.chargeRun(thrown, label),
    };
  }

  *#verdictOf({ attempt, duration, retried, output, trace }: Finished): Routine<Verdict> {
    const { record } = attempt;
    const verdict: Verdict = {
      ...record.judge(expectedFailure(attempt.marks)),
      duration: Math.round(duration * 1000) / 1e6,
    };
    if (verdict.outcome === "passed" && retried.length > 0) {
      Object.assign(verdict, { outcome: "flaky", failures: retried, message: retried[0].message }, output);
    } else if (isFailing(verdict.outcome) || verdict.outcome === "updated") {
      const failures = (yield record.failures()) as Failure[];
      const { container, spec } = attempt.item;
      if (failures.length === 0 && verdict.message) {
        failures.push({ phase: "call", message: verdict.message, file: container.file, line: spec.line });
      }
      Object.assign(verdict, { failures, message: failures[0]?.message }, output);
      if (isFailing(verdict.outcome) && attempt.folders.length > 0) verdict.keptFolders = attempt.folders;
    }
    if (verdict.message === "") delete verdict.message;
    if (record.steps.length > 0) verdict.steps = record.steps;
    if (record.revisions.length > 0) verdict.revisions = record.revisions;
    if (trace.length > 0) verdict.trace = trace;
    return verdict;
  }
}
