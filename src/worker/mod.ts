/** The worker's side of the protocol: takes batches, does their tasks in order, and answers each. */

import { AsyncLocalStorage } from "node:async_hooks";
import { nextTurn, sleep } from "../base/originals.ts";
import { isFailing } from "../model/events.ts";
import { membershipsOf } from "../model/overlap.ts";
import type { Batch, SharedAddress, SharedReply, ToWorker, Verdict, WorkerSetup } from "../model/protocol.ts";
import { keyOf } from "../model/protocol.ts";
import { type CoordinatorLink, WorkerContext } from "./context.ts";
import type { Member } from "./execute/concurrent.ts";
import { Interrupted } from "./execute/faults.ts";
import { FileEndings } from "./execute/file_endings.ts";
import { FixtureValues } from "./execute/fixture_values.ts";
import { ItemRunner } from "./execute/item_runner.ts";
import { blameStrayError, cutShortUsersOf } from "./execute/stray_errors.ts";
import { catchUncaught } from "./execute/uncaught.ts";
import type { ScopeNode } from "./fixtures/definition.ts";
import { currentFile } from "./isolation/test_file.ts";
import { type LoadedFile, LoadedFiles } from "./loaded_files.ts";
import type { RunFixtureHost } from "./run_fixture_host.ts";
import { TaskQueue } from "./task_queue.ts";
import type { CollectTask, ItemTask, Task } from "./tasks.ts";
import {
  agrees,
  concurrentMembers,
  findItem,
  isLastStreamed,
  itemsToStream,
  lost,
  matchItems,
  tasksOf,
} from "./tasks.ts";

/** A message may arrive in the async context of a test: under `-n 0`, or on Deno after a callback has thrown. */
const outsideAnyTest = AsyncLocalStorage.snapshot();

const variables = (): typeof import("./debugger/variables.ts") => require("./debugger/variables.ts");

/** Starts a worker. The result takes the coordinator's messages, of which `setup` is the first. */
export function startWorker(link: CoordinatorLink): (message: ToWorker) => void {
  let worker: TestWorker | undefined;
  const crash = (error: unknown) => link.send({ type: "crash", stack: (error as Error)?.stack ?? String(error) });
  return (message) => {
    try {
      if (message.type === "setup") worker = new TestWorker(message.setup, link);
      else worker?.receive(message)?.catch(crash);
    } catch (error) {
      crash(error);
    }
  };
}

class TestWorker {
  readonly #context: WorkerContext;
  readonly #files: LoadedFiles;
  readonly #runner: ItemRunner;
  readonly #endings: FileEndings;
  /** By file: the ids of the listing that another worker made. */
  readonly #inherited = new Map<string, readonly string[]>();
  readonly #isInline: boolean;
  /** The file whose mocks, modules and other changes are in force. */
  #entered: LoadedFile | undefined;
  /** How many of its items have run since it was entered. */
  #ran = 0;
  #queue: TaskQueue;
  /** Whether the coordinator is holding the last result until `settled`. */
  #isOpen = false;
  #mustBeReplaced = false;
  #isInterrupted = false;
  #mayStream = true;
  #lateErrors = Promise.resolve();
  #fixtureHost: Promise<RunFixtureHost> | undefined;
  readonly #awaitingShared: ((reply: SharedReply) => void)[] = [];

  constructor(setup: WorkerSetup, link: CoordinatorLink) {
    const context = this.#context = new WorkerContext(setup, link);
    const ask = (address: SharedAddress, limit: number) =>
      link.kind === "inline" ? this.#provide(address, limit) : this.#askFixtureHost(address, limit);
    this.#isInline = link.kind === "inline";
    this.#queue = new TaskQueue([], context.send);
    this.#files = new LoadedFiles(context);
    this.#endings = new FileEndings(context, () => this.#runner.mayBeAmended || this.#fixtureHost !== undefined);
    this.#runner = new ItemRunner(context, new FixtureValues(context, ask), (isWide) => {
      // Under `-n 0` there is no other worker to go on with, and a new one would try a wide fixture all over again.
      this.#mustBeReplaced ||= !this.#isInline && !isWide;
    });
    if (setup.settings.showLocals || setup.settings.pdb) variables().listenForScopes();
    context.guard.hasLimits = !setup.settings.inspect;
    context.guard.onInterrupt = () => context.send({ type: "interrupted", ...context.capture.peek() });
    catchUncaught((thrown, label) => blameStrayError(thrown, label, context, (fault) => this.#files.takeFault(fault)));
  }

  receive(message: Exclude<ToWorker, { type: "setup" }>): Promise<void> | undefined {
    switch (message.type) {
      case "recall":
        return void this.#queue.recall(message.keep, message.splitsFiles);
      case "interrupt":
        this.#isInterrupted = true;
        this.#queue.giveBackRest();
        return void this.#context.guard.interrupt();
      case "fixtureFailed":
        return void cutShortUsersOf(message.name);
      case "provide":
        return this.#provide(message.address, message.limit).then((reply) =>
          this.#context.send({ type: "provided", reply })
        );
      case "shared":
        return void this.#awaitingShared.shift()?.(message.reply);
      default:
        return outsideAnyTest(() => this.#work(message));
    }
  }

  async #work(batch: Batch): Promise<void> {
    const context = this.#context;
    const runner = this.#runner;
    this.#queue = new TaskQueue(tasksOf(batch), context.send);
    // Noted now, since the tasks that they came with may be given back.
    for (const { request, ids } of batch.type === "run" ? batch.slices : []) {
      if (ids) this.#inherited.set(keyOf(request), ids);
    }
    context.guard.assume(undefined);
    context.capture.isCapturing = context.settings.capture;
    let last: Task | undefined;
    for (let task; (task = this.#queue.take());) {
      last = task;
      try {
        if (last.type === "collect") await this.#collect(last);
        else {
          const ended = await this.#runItems(last);
          if (ended && isLastStreamed(last = ended)) await this.#finishFile();
        }
      } catch (thrown) {
        if (!(thrown instanceof Interrupted)) throw thrown;
        this.#queue.giveBackCurrent();
      }
      if (this.#mustBeReplaced || this.#queue.isRecalled) this.#queue.giveBackRest();
    }
    const kept = batch.type === "run" && last?.type === "item" ? this.#keptAfter(last, batch) : undefined;
    if (batch.type === "close") await this.#close();
    else if (kept) {
      await runner.leave(kept);
      this.#report(await runner.settle());
    }
    if (context.settings.coverage) await this.#sendCoverage();
    // What the last task has left to a rejected promise, a timer without delay or a quick read comes to light here.
    if (last?.type === "item") this.#lateErrors = sleep(1);
    else await this.#lateErrors.then(nextTurn);
    await context.unsent;
    context.send({ type: "idle", mustBeReplaced: this.#mustBeReplaced });
  }

  async #close(): Promise<void> {
    await this.#leaveFile();
    if (!this.#isInterrupted) await this.#endings.waitForSharedFiles();
    await this.#runner.leave(undefined);
    this.#report(await this.#runner.settle());
    const released = await (await this.#fixtureHost)?.close();
    await this.#endings.close(!this.#isInterrupted);
    if (released) this.#context.send({ type: "released", ...released });
  }

  async #collect({ request }: CollectTask): Promise<void> {
    const { folders, settings, send, guard } = this.#context;
    if (!await this.#finishFile(folders.nodeAround(request.file))) return this.#queue.giveBackCurrent();
    const { report } = this.#entered = await this.#files.load(request);
    const indexes = report.streamed = this.#mayStream ? itemsToStream(request, report, settings) : undefined;
    const mustStop = settings.maxfail > 0 && report.results?.some(({ outcome }) => isFailing(outcome));
    // A later file must not overtake this one if the arguments give the order, or if its error is to stop the run.
    const isInOrder = settings.targets.length > 1 && settings.workers !== "auto" && settings.workers <= 1;
    if (!indexes && (mustStop || isInOrder)) this.#mayStream = false;
    send({ type: "collected", report });
    guard.assume(undefined);
    if (!indexes) return;
    const slice = { request, indexes };
    this.#queue.insert(indexes.map((index): Task => ({ type: "item", slice, index, isStreamed: true })));
    if (mustStop) this.#queue.giveBackRest();
  }

  /** Tears down the scopes of the current file, and undoes its changes. */
  async #leaveFile(): Promise<void> {
    const { folders, send } = this.#context;
    const entered = this.#entered;
    if (!entered) return;
    const { file } = entered.report.info;
    await this.#runner.leave(folders.nodeAround(file));
    await this.#endings.leave(currentFile(), entered.items.length, this.#ran, !this.#isInterrupted);
    const ran = this.#ran;
    this.#entered = undefined;
    this.#ran = 0;
    const reason = await this.#files.leave(entered, ran);
    if (reason === undefined) return;
    if (!this.#isInline) return void (this.#mustBeReplaced = true);
    const message = `later files see what this one has left, because ${reason}; without -n 0 its worker is replaced`;
    send({ type: "warning", warning: { file, message } });
  }

  /** Leaves the current file, and all scopes that do not reach to `next`. Gives whether another task may start. */
  async #finishFile(next?: ScopeNode): Promise<boolean> {
    await this.#leaveFile();
    if (next) await this.#runner.leave(next);
    const mayGoOn = this.#settle(await this.#runner.settle());
    if (!mayGoOn && !next) this.#queue.giveBackRest();
    return mayGoOn;
  }

  /** Reports the last item's final verdict. Gives whether another task may start. */
  #settle(amended: Verdict | undefined): boolean {
    this.#report(amended);
    const mustStop = this.#context.settings.maxfail > 0 && amended !== undefined && isFailing(amended.outcome);
    return !(this.#isInterrupted || this.#mustBeReplaced || mustStop);
  }

  /** The innermost scope that stays open when a batch says to leave. */
  #keptAfter({ slice, index }: ItemTask, { leave }: Batch & { type: "run" }): ScopeNode | undefined {
    const loaded = leave === undefined ? undefined : this.#files.find(slice.request);
    const container = loaded && findItem(loaded, typeof leave === "number" ? leave : index)?.container;
    return leave === "file" ? container?.module.parent : leave === "groups" ? container?.module : container?.node;
  }

  /**
   * Runs an item, with those that overlap with it. Gives the last task if all have a result. It awaits only what is
   * pending, as this is the path of every item.
   */
  async #runItems(task: ItemTask): Promise<ItemTask | void> {
    const { folders, settings, send, guard } = this.#context;
    const { slice, index } = task;
    const runner = this.#runner;
    const { request } = slice;
    for (const other of slice.loadFirst?.filter((each) => !this.#files.hasLoaded(each)) ?? []) {
      if (!await this.#finishFile(folders.nodeAround(other.file))) return this.#queue.giveBackCurrent();
      this.#entered = await this.#files.load(other);
    }
    if (this.#entered?.key !== keyOf(request)) {
      if (!await this.#finishFile(folders.nodeAround(request.file))) return this.#queue.giveBackCurrent();
      this.#entered = this.#files.find(request) ?? await this.#files.load(request);
    }
    const loaded = this.#entered;
    if (!agrees(loaded, slice)) return this.#queue.giveBackCurrent(true);
    const ids = this.#inherited.get(keyOf(request));
    if (ids) loaded.matched ??= matchItems(loaded.items, ids);
    const item = findItem(loaded, index);
    const leaving = item && runner.leave(item.container.node, item);
    if (leaving) await leaving;
    const settling = runner.settle();
    if (!this.#settle(settling && await settling)) return this.#queue.giveBackCurrent();
    if (item && membershipsOf(item.spec)) {
      const members = concurrentMembers(loaded, task, this.#queue.fromCurrent());
      if (members.length > 1) return await this.#runGroup(members, ids);
    }
    const verdict = item ? await runner.run(item, slice.marks?.[index]) : lost(loaded);
    if (!verdict) return this.#queue.giveBackCurrent();
    if (item && ids && item.id !== ids[index]) verdict.id = item.id;
    this.#ran++;
    this.#isOpen = item !== undefined && runner.mayBeAmended;
    send({ type: "result", verdict, open: this.#isOpen || undefined });
    guard.assume({ phase: "call", limit: settings.timeout });
    // The coordinator counts failures over all workers, so it decides whether to go on.
    if (settings.maxfail > 0 && isFailing(verdict.outcome)) this.#queue.giveBackRest();
    return task;
  }

  /** `ids` is the listing that the coordinator has, if another worker made it. */
  async #runGroup(members: Member[], ids: readonly string[] | undefined): Promise<ItemTask | void> {
    const { settings: { maxfail, timeout }, send, guard } = this.#context;
    this.#queue.advance(members.length - 1);
    const [lastTask] = this.#queue.fromCurrent();
    let unanswered = members.length;
    let hasFailure = false;
    const answer = ({ item, index }: Member, verdict: Verdict, open?: true) => {
      if (ids && item.id !== ids[index]) verdict.id = item.id;
      unanswered--;
      hasFailure ||= isFailing(verdict.outcome);
      send({ type: "result", verdict, open, index });
    };
    const { ConcurrentRun }: typeof import("./execute/concurrent.ts") = require("./execute/concurrent.ts");
    const last = await new ConcurrentRun(members, {
      mustStop: (failures) => this.#isInterrupted || (maxfail > 0 && (this.#queue.isRecalled || failures >= maxfail)),
      ended: ({ member, verdict }, amended) => verdict ? answer(member, amended ?? verdict) : this.#report(amended),
    }).run(this.#context, this.#runner);
    if (last?.verdict) {
      this.#isOpen = this.#runner.mayBeAmended;
      answer(last.member, last.verdict, this.#isOpen || undefined);
    }
    guard.assume(undefined);
    guard.announce({ phase: "call", limit: timeout });
    this.#ran += members.length - unanswered;
    this.#queue.advance(-unanswered);
    if (unanswered > 0 || (maxfail > 0 && hasFailure)) this.#queue.giveBackRest();
    return unanswered > 0 ? undefined : lastTask as ItemTask;
  }

  /** Tells that the last item is settled, and how if its verdict has changed. */
  #report(verdict: Verdict | undefined): void {
    const { send } = this.#context;
    if (this.#isOpen) send({ type: "settled", verdict });
    // An interrupted item has no result that could carry the failure of a teardown.
    else if (verdict?.failures) { for (const failure of verdict.failures) send({ type: "error", failure }); }
    this.#isOpen = false;
  }

  /** After each batch, so that a worker which dies later has lost little. */
  async #sendCoverage(): Promise<void> {
    const { takeCoverage } = await import("../coverage/mod.ts");
    this.#context.send({ type: "coverage", data: takeCoverage(this.#context.settings) });
  }

  #askFixtureHost(address: SharedAddress, limit: number): Promise<SharedReply> {
    this.#context.send({ type: "share", address, limit });
    return new Promise((resolve) => this.#awaitingShared.push(resolve));
  }

  async #provide(address: SharedAddress, limit: number): Promise<SharedReply> {
    this.#fixtureHost ??= import("./run_fixture_host.ts").then(({ RunFixtureHost }) =>
      new RunFixtureHost(this.#context, this.#isInline)
    );
    this.#context.send({ type: "keeping" });
    return await (await this.#fixtureHost).provide(address, limit);
  }
}
