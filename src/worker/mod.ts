/** The worker's side of the protocol: takes batches, does their tasks in order, and answers each. */

import { nextTurn, sleep } from "../base/originals.ts";
import { isFailing } from "../model/events.ts";
import type { Batch, SharedAddress, SharedReply, ToWorker, Verdict, WorkerSetup } from "../model/protocol.ts";
import { keyOf } from "../model/protocol.ts";
import { origin } from "../model/running.ts";
import { type CoordinatorLink, WorkerContext } from "./context.ts";
import { Exited, Interrupted } from "./execute/faults.ts";
import { FixtureValues } from "./execute/fixture_values.ts";
import { ItemRunner } from "./execute/item_runner.ts";
import { catchUncaught } from "./execute/uncaught.ts";
import type { ScopeNode } from "./fixtures/definition.ts";
import { startedBy } from "./isolation/test_file.ts";
import { type LoadedFile, LoadedFiles } from "./loaded_files.ts";
import type { RunFixtureHost } from "./run_fixture_host.ts";
import type { CollectTask, ItemTask, Task } from "./tasks.ts";
import { agrees, findItem, itemsToStream, matchItems, tasksOf } from "./tasks.ts";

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
  /** By file: the ids of the listing that another worker made. */
  readonly #inherited = new Map<string, readonly string[]>();
  readonly #isInline: boolean;
  /** The file whose mocks, modules and other changes are in force. */
  #entered: LoadedFile | undefined;
  #tasks: Task[] = [];
  /** Whether the coordinator has asked for all of this batch back. */
  #isRecalled = false;
  /** The position of the first task that has not started. */
  #next = 0;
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
    this.#files = new LoadedFiles(context);
    this.#runner = new ItemRunner(context, new FixtureValues(context, ask));
    context.guard.onAbandon = (reason, isWide) => {
      this.#runner.current?.abandon(reason);
      // Under `-n 0` there is no other worker to go on with, and a new one would try a wide fixture all over again.
      this.#mustBeReplaced ||= !this.#isInline && !isWide;
    };
    catchUncaught((thrown, label) => this.#attribute(thrown, label));
  }

  receive(message: Exclude<ToWorker, { type: "setup" }>): Promise<void> | undefined {
    switch (message.type) {
      case "recall":
        return void this.#recall(message.keep, message.splitsFiles);
      case "interrupt":
        this.#isInterrupted = true;
        this.#giveBack(0);
        return void this.#context.guard.interrupt();
      case "provide":
        return this.#provide(message.address, message.limit).then((reply) =>
          this.#context.send({ type: "provided", reply })
        );
      case "shared":
        return void this.#awaitingShared.shift()?.(message.reply);
      default:
        return origin.exit(() => startedBy.exit(() => this.#work(message)));
    }
  }

  /** A stray error goes to the item that started it, and never to one that merely happens to be running. */
  #attribute(thrown: unknown, label: string | undefined): void {
    const attempt = origin.getStore();
    if (attempt) attempt.addFailure(thrown, label);
    else if (!(thrown instanceof Exited && this.#files.takeFault(thrown))) {
      return void this.#context.reportRunError(thrown, `${label ?? "error"} outside any test`);
    }
    if (!attempt || attempt === this.#runner.current) this.#context.guard.shortenDeadlines();
  }

  async #work(batch: Batch): Promise<void> {
    const context = this.#context;
    const runner = this.#runner;
    this.#tasks = tasksOf(batch);
    this.#next = 0;
    this.#isRecalled = false;
    // Noted now, since the tasks that they came with may be given back.
    for (const { request, ids } of batch.type === "run" ? batch.slices : []) {
      if (ids) this.#inherited.set(keyOf(request), ids);
    }
    context.guard.assume(undefined);
    context.capture.isCapturing = context.settings.capture;
    let last: Task | undefined;
    while (this.#next < this.#tasks.length) {
      last = this.#tasks[this.#next++];
      try {
        if (last.type === "collect") await this.#collect(last);
        else if (await this.#runItem(last) && isLastStreamed(last)) await this.#finishFile();
      } catch (thrown) {
        if (!(thrown instanceof Interrupted)) throw thrown;
        this.#giveBackCurrent();
      }
      if (this.#mustBeReplaced) this.#giveBack(0);
    }
    const kept = batch.type === "run" && last?.type === "item" ? this.#keptAfter(last, batch) : undefined;
    if (batch.type === "close") await this.#leaveFile();
    if (batch.type === "close" || kept) {
      await runner.leave(kept);
      this.#report(await runner.settle());
    }
    if (batch.type === "close" && this.#fixtureHost) {
      context.send({ type: "released", failures: await (await this.#fixtureHost).close() });
    }
    if (context.settings.coverage) await this.#sendCoverage();
    // What the last task has left to a rejected promise, a timer without delay or a quick read comes to light here.
    if (last?.type === "item") this.#lateErrors = sleep(1);
    else await this.#lateErrors.then(nextTurn);
    await context.unsent;
    context.send({ type: "idle", mustBeReplaced: this.#mustBeReplaced });
  }

  async #collect({ request }: CollectTask): Promise<void> {
    const { folders, settings, send, guard } = this.#context;
    if (!await this.#finishFile(folders.nodeAround(request.file))) return this.#giveBackCurrent();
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
    const items = indexes.map((index): Task => ({ type: "item", slice, index, isStreamed: true }));
    this.#tasks = [...this.#tasks.slice(0, this.#next), ...items, ...this.#tasks.slice(this.#next)];
    if (this.#isRecalled || mustStop) this.#giveBack(0);
  }

  /** Tears down the scopes of the current file, and undoes its changes. */
  async #leaveFile(): Promise<void> {
    const { folders, send } = this.#context;
    const entered = this.#entered;
    if (!entered) return;
    const { file } = entered.report.info;
    await this.#runner.leave(folders.nodeAround(file));
    this.#entered = undefined;
    const reason = await this.#files.leave(entered);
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
    if (!mayGoOn && !next) this.#giveBack(0);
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

  /** Gives whether the item has a result. It awaits only what is pending, as this is the path of every item. */
  async #runItem({ slice, index }: ItemTask): Promise<boolean | void> {
    const { folders, settings, send, guard } = this.#context;
    const runner = this.#runner;
    const { request } = slice;
    if (this.#entered?.key !== keyOf(request)) {
      if (!await this.#finishFile(folders.nodeAround(request.file))) return this.#giveBackCurrent();
      this.#entered = this.#files.find(request) ?? await this.#files.load(request);
    }
    const loaded = this.#entered;
    if (!agrees(loaded, slice)) return this.#giveBackCurrent(true);
    const ids = this.#inherited.get(keyOf(request));
    if (ids) loaded.matched ??= matchItems(loaded.items, ids);
    const item = findItem(loaded, index);
    const leaving = item && runner.leave(item.container.node, item);
    if (leaving) await leaving;
    const settling = runner.settle();
    if (!this.#settle(settling && await settling)) return this.#giveBackCurrent();
    const verdict = item ? await runner.run(item, slice.marks?.[index]) : lost(loaded);
    if (!verdict) return this.#giveBackCurrent();
    if (item && ids && item.id !== ids[index]) verdict.id = item.id;
    this.#isOpen = item !== undefined && runner.mayBeAmended;
    send({ type: "result", verdict, open: this.#isOpen || undefined });
    guard.assume({ phase: "call", limit: settings.timeout });
    // The coordinator counts failures over all workers, so it decides whether to go on.
    if (settings.maxfail > 0 && isFailing(verdict.outcome)) this.#giveBack(0);
    return true;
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

  #recall(keep: number, splitsFiles: boolean): void {
    this.#isRecalled ||= splitsFiles;
    let end = Math.max(keep, this.#next);
    while (!splitsFiles && "isStreamed" in (this.#tasks[end] ?? {})) end++;
    this.#giveBack(end);
  }

  /** Drops the tasks that have not started, except the first `keep` of the batch. */
  #giveBack(keep: number, declined?: boolean): void {
    const count = this.#tasks.splice(Math.max(keep, this.#next)).length;
    if (count > 0) this.#context.send({ type: "returned", count, declined });
  }

  #giveBackCurrent(declined?: boolean): void {
    this.#next--;
    this.#giveBack(0, declined);
  }

  #askFixtureHost(address: SharedAddress, limit: number): Promise<SharedReply> {
    this.#context.send({ type: "share", address, limit });
    return new Promise((resolve) => this.#awaitingShared.push(resolve));
  }

  async #provide(address: SharedAddress, limit: number): Promise<SharedReply> {
    this.#fixtureHost ??= import("./run_fixture_host.ts").then(({ RunFixtureHost }) =>
      new RunFixtureHost(this.#context)
    );
    this.#context.send({ type: "keeping" });
    return await (await this.#fixtureHost).provide(address, limit);
  }
}

function isLastStreamed({ isStreamed, slice, index }: ItemTask): boolean {
  return isStreamed === true && index === slice.indexes.at(-1);
}

/** The verdict on an item that was collected on a worker that has died since, and that does not exist on this one. */
function lost({ report }: LoadedFile): Verdict {
  const [broken] = report.results ?? [];
  const message = broken?.message ?? "The test was not there when its module was loaded again; give its rows fixed ids";
  return { outcome: "error", duration: 0, message, failures: broken?.failures ?? [{ phase: "collect", message }] };
}
