/** One attempt at an item, as the test API and the fixtures see it. */

import { join } from "node:path";
import type { MaybePromise } from "../../base/maybe_async.ts";
import type { Frame, Phase, Revision } from "../../model/events.ts";
import { type Expectation, expectedFailure, type Mark, numberOf } from "../../model/marks.ts";
import type { ItemContext, ItemSpec, Values } from "../../model/nodes.ts";
import type { Verdict } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";
import { createTestNode } from "../../plugins/config.ts";
import type { Item } from "../collect/item.ts";
import { describe } from "../failures/describe.ts";
import type { FailureContext } from "../failures/mod.ts";
import type { TestNode } from "../fixtures/request.ts";
import type { Finalizer } from "../fixtures/scopes.ts";
import { isFixtureBehind } from "./attribution.ts";
import type { Lane } from "./lane.ts";
import { AttemptRecord } from "./record.ts";
import { SubTests } from "./sub_tests.ts";

const variables = (): typeof import("../debugger/variables.ts") => require("../debugger/variables.ts");

export class Attempt implements ItemContext {
  readonly item: Item;
  readonly record = new AttemptRecord();
  readonly finalizers: Finalizer[] = [];
  readonly checks: (() => unknown)[] = [];
  readonly folders: string[] = [];
  instance: object | undefined;
  /** Nearest first. Hooks and fixtures may add to them. */
  marks: readonly Mark[];
  phase: Phase = "setup";
  /** What the test was called with. */
  fixtures: Values | undefined;
  /** After `over`, what goes wrong in its name is an error of the run. After `abandoned`, it counts for nothing. */
  isOver = false;
  isAbandoned = false;
  #lane: Lane;
  #node: TestNode | undefined;
  #controller: AbortController | undefined;
  #subTests: SubTests | undefined;

  constructor(item: Item, marks: readonly Mark[], lane: Lane) {
    this.item = item;
    this.marks = marks;
    this.#lane = lane;
  }

  get id(): string {
    return this.item.id;
  }

  get spec(): ItemSpec {
    return this.item.spec;
  }

  get settings(): Settings {
    return this.#lane.settings;
  }

  get path(): string {
    return this.item.container.module.path;
  }

  get expectsFailure(): boolean {
    return expectedFailure(this.marks) !== undefined;
  }

  /** Its `xfail` mark, unless `--runxfail` sets that aside. */
  get expectation(): Expectation | undefined {
    return this.settings.runxfail ? undefined : expectedFailure(this.marks);
  }

  get failed(): boolean {
    return this.record.errors.length > 0;
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  get node(): TestNode {
    const { id, name, container, spec } = this.item;
    const facts = { id, name, file: container.file, line: spec.line, marks: this.marks };
    return this.#node ??= Object.defineProperty(
      createTestNode(facts, (mark) => this.marks = [mark, ...this.marks]),
      "outcome",
      { get: () => this.phase === "teardown" || this.isOver ? this.judge().outcome : undefined, enumerable: true },
    );
  }

  /** Seconds, for each step. */
  get limit(): number {
    return (this.marks.length > 0 ? numberOf(this.marks, "timeout") : undefined) ?? this.#lane.settings.timeout;
  }

  /** Absent if there have been none. */
  get subTests(): SubTests | undefined {
    return this.#subTests;
  }

  addFinalizer(run: () => unknown): void {
    this.finalizers.push({ run });
  }

  addCheck(check: () => unknown): void {
    if (this.phase === "teardown") this.addFinalizer(check);
    else this.checks.push(check);
  }

  addMark(mark: Mark): void {
    this.node.addMark(mark);
  }

  addFailure(thrown: unknown, label?: string): void {
    if (!this.isOver) return this.record.add(thrown, this.failureContext(label));
    if (this.isAbandoned && !isFixtureBehind()) return;
    void this.#lane.reportRunError(thrown, `${label ?? "error"}, after the end of ${this.id}`);
  }

  warn(message: string): void {
    this.#lane.send({ type: "warning", warning: { message, file: this.item.container.file, line: this.spec.line } });
  }

  subTest(label: string, body: () => unknown): MaybePromise<boolean> {
    this.#subTests ??= new SubTests(this.record.steps, (thrown, path) => this.addFailure(thrown, path));
    return this.#subTests.run(label, body);
  }

  revise(revision: Revision, mismatch?: unknown): void {
    this.record.revisions.push(revision);
    if (mismatch !== undefined) this.record.updatedMismatches.push(describe(mismatch, this.failureContext()));
  }

  makeFolder(): string {
    const folder = this.#lane.temporary.make(this.item.name);
    this.folders.push(folder);
    return folder;
  }

  setTimeLimit(seconds: number): void {
    if (!this.isOver && !this.isAbandoned && !this.settings.pdb) this.#lane.guard.setLimit(seconds);
  }

  /** For the teardown of scopes that its own lane shared with others. */
  moveTo(lane: Lane): void {
    this.#lane = lane;
  }

  /** Gives its step only a moment more, since an error elsewhere has probably broken what it waits for. */
  cutShort(reason?: Error): void {
    if (!this.isOver) this.#lane.guard.shortenDeadlines(reason);
  }

  /** The outcome so far. */
  judge(): Pick<Verdict, "outcome" | "message"> {
    return this.record.judge(this.expectation);
  }

  abandon(reason: Error): void {
    this.isAbandoned = true;
    (this.#controller ??= new AbortController()).abort(reason);
  }

  failureContext(label?: string): FailureContext {
    const { settings, phase, fixtures, item } = this;
    const fallback = { file: join(settings.root, item.container.file), line: item.spec.line };
    const variablesAt = (frames: readonly Frame[]) => variables().variablesAt(this, frames, phase);
    return { settings, phase, label, fixtures, fallback, variablesAt: settings.showLocals ? variablesAt : undefined };
  }
}
