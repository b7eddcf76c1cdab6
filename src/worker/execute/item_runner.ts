/** Runs items one after another: their attempts, their verdicts, and the teardown of wider scopes between them. */

import { drive, type MaybePromise, type Routine } from "../../base/maybe_async.ts";
import { nextTurn, now, wallClock } from "../../base/originals.ts";
import { afterFailures, type Failure, isFailing } from "../../model/events.ts";
import { type Mark, numberOf } from "../../model/marks.ts";
import type { Verdict } from "../../model/protocol.ts";
import { addRunningItem, origin, removeRunningItem } from "../../model/running.ts";
import type { Output } from "../capture/mod.ts";
import type { Item } from "../collect/item.ts";
import type { ScopeNode } from "../fixtures/definition.ts";
import type { Variant } from "../fixtures/parameters.ts";
import type { Finalize, FixtureValue, Scope } from "../fixtures/scopes.ts";
import { enterFile } from "../isolation/test_file.ts";
import { Attempt } from "./attempt.ts";
import type { FixtureValues } from "./fixture_values.ts";
import type { Lane } from "./lane.ts";
import { Lifecycle } from "./lifecycle.ts";
import type { AttemptRecord } from "./record.ts";

const CLOCK_ORIGIN = wallClock() - now();

/** An item that has run. It answers for the teardown of wider scopes until the next one starts. */
interface Finished {
  attempt: Attempt;
  /** Both in milliseconds. */
  start: number;
  duration: number;
  /** Of earlier attempts. */
  retried: Failure[] | undefined;
  output: Output | undefined;
  trace: string[] | undefined;
  /** Whether its verdict has changed since it was given. */
  isAmended: boolean;
}

export class ItemRunner {
  /** The attempt that is running, or that is answering for a teardown. */
  #current: Attempt | undefined;
  readonly #lane: Lane;
  readonly #values: FixtureValues;
  readonly #onAbandon: (isWide: boolean) => void;
  #last: Finished | undefined;

  /** `onAbandon` is told of each step that is given up, and whether that was the setup of a wide fixture. */
  constructor(lane: Lane, values: FixtureValues, onAbandon: (isWide: boolean) => void) {
    this.#lane = lane;
    this.#values = values;
    this.#onAbandon = onAbandon;
    lane.guard.onAbandon = (reason, isWide) => {
      this.#current?.abandon(reason);
      onAbandon(isWide);
    };
  }

  /** Makes the runner of another lane, whose items share the fixtures of `node` and of the scopes around it. */
  fork(lane: Lane, node: ScopeNode): ItemRunner {
    return new ItemRunner(lane, this.#values.fork(lane, node), this.#onAbandon);
  }

  /** Makes the last item of a fork answer for the teardown of the scopes that were shared. */
  takeOver(fork: ItemRunner): void {
    this.#last = fork.#last;
    fork.#last = undefined;
    this.#last?.attempt.moveTo(this.#lane);
  }

  scopeOf(node: ScopeNode): Scope {
    return this.#values.scopes.of(node);
  }

  /** Whether leaving the open scopes could change the last verdict. */
  get mayBeAmended(): boolean {
    return this.#values.scopes.hasFinalizers || this.#lane.settings.setupShow;
  }

  /** Gives nothing if the run was interrupted first. `settle` must follow before the next item. */
  async run(item: Item, addedMarks: readonly Mark[] | undefined): Promise<Verdict | undefined> {
    const lane = this.#lane;
    const marks = addedMarks ? [...addedMarks, ...item.marks] : item.marks;
    const start = now();
    let retried: Failure[] | undefined;
    let rounded: AttemptRecord | undefined;
    enterFile(item.container.module.path);
    for (let failed = 0, rounds = 0;;) {
      const attempt = new Attempt(item, marks, lane);
      const pending = this.#begin(attempt, new Lifecycle(attempt, lane, this.#values).run());
      if (pending) await pending;
      // A promise that was rejected and left is noticed only when the event loop turns.
      await nextTurn();
      this.#end(attempt);

      const { outcome } = attempt.judge();
      // A mismatch is retried before it is written, or one bad attempt would replace a good expectation.
      const retries = (isFailing(outcome) || outcome === "updated") &&
        ++failed <= (numberOf(attempt.marks, "flaky", 1) ?? lane.settings.retries) && !item.problem;
      const repeats = !retries && !isFailing(outcome) && outcome !== "skipped" && ++rounds < lane.settings.repeat;
      if (rounded && !retries) attempt.record.inherit(rounded);
      if ((retries || repeats) && !attempt.record.interrupted) {
        if (retries) (retried ??= []).push(...await attempt.record.failures());
        else rounded = attempt.record;
        for (const folder of attempt.folders) lane.temporary.remove(folder);
        continue;
      }
      const [duration, output, trace] = [now() - start, lane.capture.take(), this.#takeTrace()];
      const last = this.#last = { attempt, start, duration, retried, output, trace, isAmended: false };
      return attempt.record.interrupted ? undefined : verdictOf(last);
    }
  }

  /** Tears down what does not reach to `node`, and the values of `exclusive` fixtures that `next` cannot use. */
  leave(node: ScopeNode | undefined, next?: Item): Promise<void> | undefined {
    const variant = next?.variant?.choices.size || next?.variant?.indirect ? next.variant : undefined;
    return this.#values.scopes.leaveWithoutTeardown(node) && !variant ? undefined : this.#leave(node, variant);
  }

  /** Ends the last item's responsibility. Gives its verdict again if that has changed. */
  settle(): MaybePromise<Verdict> | undefined {
    const last = this.#last;
    this.#last = undefined;
    if (last?.attempt.folders.length && !isFailing(last.attempt.judge().outcome)) {
      for (const folder of last.attempt.folders) this.#lane.temporary.remove(folder);
    }
    return last?.isAmended ? verdictOf(last) : undefined;
  }

  async #leave(node: ScopeNode | undefined, variant: Variant | undefined): Promise<void> {
    const lane = this.#lane;
    const last = this.#last;
    if (!last) {
      const theRun = { limit: lane.settings.timeout, addFailure: lane.reportRunError.bind(lane) };
      return await drive(this.#tearDown(node, variant, this.#values.finalizerFor(theRun)));
    }
    const { attempt } = last;
    const start = now();
    const before = attempt.record.errors.length;
    attempt.phase = "teardown";
    await this.#begin(attempt, this.#tearDown(node, variant, this.#values.finalizerFor(attempt)));
    this.#end(attempt);
    const trace = this.#takeTrace();
    last.duration += now() - start;
    last.output = lane.capture.take(last.output);
    last.isAmended ||= attempt.record.errors.length > before || trace !== undefined;
    if (trace) last.trace = [...last.trace ?? [], ...trace];
  }

  *#tearDown(node: ScopeNode | undefined, variant: Variant | undefined, finalize: Finalize): Routine<void> {
    const { scopes } = this.#values;
    const isInTheWay = ({ definition, choice, param }: FixtureValue) => {
      if (!definition.exclusive) return false;
      const { choices, indirect = {} } = variant!;
      if (Object.hasOwn(indirect, definition.name)) return !Object.is(indirect[definition.name], param?.[0]);
      return [...choices].some(([other, index]) => other.identity === definition.identity && index !== choice);
    };
    yield* scopes.leave(node, finalize);
    if (variant) yield* scopes.evict(isInTheWay, finalize);
  }

  /** Runs a routine in the attempt's name. */
  #begin(attempt: Attempt, routine: Routine<void>): MaybePromise<void> {
    this.#current = attempt;
    attempt.isOver = false;
    addRunningItem(attempt);
    return origin.run(attempt, drive<void>, routine);
  }

  #end(attempt: Attempt): void {
    attempt.isOver = true;
    this.#current = undefined;
    removeRunningItem(attempt);
  }

  #takeTrace(): string[] | undefined {
    const { trace } = this.#values;
    return trace.length > 0 ? trace.splice(0) : undefined;
  }
}

function verdictOf({ attempt, start, duration, retried, output, trace }: Finished): MaybePromise<Verdict> {
  const { steps, revisions } = attempt.record;
  const { outcome, message } = attempt.judge();
  const started = Math.round((CLOCK_ORIGIN + start) * 10) / 10;
  const verdict: Verdict = { outcome, started, duration: Math.round(duration * 1000) / 1e6 };
  if (message) verdict.message = message;
  if (steps.length > 0) verdict.steps = steps;
  if (revisions.length > 0) verdict.revisions = revisions;
  if (trace) verdict.trace = trace;
  if (isFailing(outcome) || outcome === "updated") return withFailures({ ...verdict, ...output }, attempt);
  return retried ? afterFailures({ ...verdict, ...output }, retried) : verdict;
}

async function withFailures(verdict: Verdict, { record, item, folders }: Attempt): Promise<Verdict> {
  const { outcome, message } = verdict;
  const failures = await record.failures();
  if (failures.length === 0 && message) {
    failures.push({ phase: "call", message, file: item.container.file, line: item.spec.line });
  }
  const keptFolders = isFailing(outcome) && folders.length > 0 ? folders : undefined;
  return { ...verdict, failures, message: failures[0]?.message, keptFolders };
}
