/** Ends test files as a process of their own would end: waits for their pending work, and calls their exit listeners. */

import { PlainError } from "../../base/errors.ts";
import { now } from "../../base/originals.ts";
import { relativeId } from "../../base/paths.ts";
import { threadZone } from "../../host/thread_zone.ts";
import type { WorkerContext } from "../context.ts";
import { workerFinalizers } from "../isolation/mod.ts";
import { filesLeftAtWork, Leftovers, unfinishedWork, Wait, waitsForWork } from "../isolation/pending_work.ts";
import { startedBy, type TestFile } from "../isolation/test_file.ts";

/** Thrown to leave an exit listener that has called `process.exit`. */
const LEFT = Symbol("left");
const ADVICE = "an error from it would not be seen, so await it or end it";

const emitter: NodeJS.EventEmitter = process;

function isListening({ event, listener }: Leftovers["exitListeners"][number]): boolean {
  return emitter.listeners(event).includes(listener);
}

export class FileEndings {
  readonly #worker: WorkerContext;
  readonly #hasOpenFixtures: () => boolean;
  /** The files that share modules end with the worker. For each, how many of its items have not run here. */
  readonly #shared = new Map<TestFile, number>();
  /** The ids of the files that were here since the event loop was last seen idle. */
  readonly #suspects = new Set<string>();
  /** Whether the user has been warned of what has kept the event loop alive since then. */
  #hasWarned = false;
  #ownExitCode = process.exitCode;

  /** `hasOpenFixtures` tells whether any fixture has yet to be torn down. */
  constructor(worker: WorkerContext, hasOpenFixtures: () => boolean) {
    this.#worker = worker;
    this.#hasOpenFixtures = hasOpenFixtures;
  }

  /** Call it when the worker leaves a file, of whose `items` so many have run since it was entered. */
  async leave(file: TestFile, items: number, ran: number, mayWait: boolean): Promise<void> {
    this.#suspects.add(this.#idOf(file));
    if (ran > 0 && waitsForWork(file)) {
      if (!file.profile.isIsolated) {
        this.#shared.set(file, (this.#shared.get(file) ?? items) - ran);
        filesLeftAtWork.set(file.path, file);
      } else if (mayWait) await this.#endIsolated(file, items - ran);
    }
    if (threadZone.wasChangeMissed()) this.#warn(file, "Bun.env.TZ has no effect on a thread; set process.env.TZ");
    if (process.exitCode === this.#ownExitCode) return;
    if (ran > 0 && file.profile.dialect === "node") this.#checkExitCode(file, "process.exitCode was set to");
    // Bun cannot unset it.
    process.exitCode = this.#ownExitCode ??= 0;
  }

  /** Call it before the fixtures that serve several files are torn down. The host cannot tell their work from the rest. */
  async waitForSharedFiles(): Promise<void> {
    if (this.#shared.size > 0) await this.#startWait(this.#shared.keys()).forObservedWork();
  }

  /** Call it after that teardown. */
  async close(mayWait: boolean): Promise<void> {
    for (const { label, run } of workerFinalizers.splice(0).reverse()) await this.#step(label, run);
    if (mayWait && filesLeftAtWork.size > 0) {
      if (!await this.#end(this.#shared, { isLast: true })) this.#warnOfUnknownWork();
      for (const file of filesLeftAtWork.values()) {
        if (!file.findState(Leftovers)?.hasLostTimer) continue;
        this.#warn(file, `work that it left started a timer after the file had ended; ${ADVICE}`);
      }
    }
    this.#shared.clear();
    filesLeftAtWork.clear();
  }

  async #endIsolated(file: TestFile, notRun: number): Promise<void> {
    if (await this.#end(new Map([[file, notRun]]), { isLast: false })) return;
    // What is alive may be a fixture's, which will show once that has been torn down.
    if (this.#hasWarned || this.#hasOpenFixtures()) filesLeftAtWork.set(file.path, file);
    else this.#warnOfUnknownWork();
  }

  /** Takes the files, each with the count of its items that have not run. Gives whether the event loop became idle. */
  async #end(files: ReadonlyMap<TestFile, number>, options: { isLast: boolean }): Promise<boolean> {
    const wait = () => this.#startWait(files.keys()).forAllWork(options);
    let isIdle = await wait();
    for (const [file, notRun] of files) if (notRun > 0) this.#dropListeners(file);
    for (const event of ["beforeExit", "exit"]) {
      let hasCalled = false;
      for (const file of files.keys()) hasCalled = await this.#callListeners(file, event) || hasCalled;
      // A listener may start work, and it may end what was left.
      if (hasCalled && (event === "beforeExit" || !isIdle)) isIdle = await wait();
    }
    for (const file of files.keys()) this.#warnOfUnfinished(file);
    if (isIdle) {
      this.#suspects.clear();
      this.#hasWarned = false;
    }
    return isIdle;
  }

  #startWait(files: Iterable<TestFile>): Wait {
    const { guard, settings: { timeout } } = this.#worker;
    guard.announce({ phase: "teardown", label: "work that was left pending", limit: timeout && timeout + 1 });
    return new Wait(files);
  }

  #dropListeners(file: TestFile): void {
    if (!file.findState(Leftovers)?.exitListeners.splice(0).some(isListening)) return;
    this.#warn(file, "its exit listeners were not called, as only some of its tests ran on one worker");
  }

  /** Gives whether the file had any. */
  async #callListeners(file: TestFile, event: string): Promise<boolean> {
    const all = file.findState(Leftovers)?.exitListeners ?? [];
    const listeners = all.filter((each) => each.event === event && isListening(each));
    for (const { listener } of listeners) {
      emitter.off(event, listener);
      await this.#step(`${event} listener of ${this.#idOf(file)}`, () => this.#callListener(file, listener));
    }
    return listeners.length > 0;
  }

  #callListener(file: TestFile, listener: (status: number) => unknown): void {
    const { exit, exitCode } = process;
    process.exit = (status) => {
      process.exitCode = status ?? process.exitCode;
      throw LEFT;
    };
    try {
      startedBy.run(file, () => listener.call(process, 0));
    } catch (thrown) {
      if (thrown !== LEFT) throw thrown;
    } finally {
      process.exit = exit;
    }
    if (process.exitCode === exitCode) return;
    this.#checkExitCode(file, "An exit listener set the exit status to");
    process.exitCode = exitCode ?? 0;
  }

  #checkExitCode(file: TestFile, happened: string): void {
    if (!Number(process.exitCode)) return;
    const error = new PlainError(`${happened} ${process.exitCode}, which fails the file`, { file: file.path });
    void this.#worker.reportRunError(error, this.#idOf(file));
  }

  #warnOfUnfinished(file: TestFile): void {
    const [first, ...others] = unfinishedWork(file);
    if (!first) return;
    const { what, due, isInterval, item } = first;
    const when = due === undefined || isInterval
      ? "that has not ended"
      : `due in ${Math.max(Math.round((due - now()) / 1000), 1)}s`;
    const more = others.length > 0 ? ` (and ${others.length} more)` : "";
    this.#warn(file, `${item?.spec.name ?? "the module"} left ${what} ${when}${more}; ${ADVICE}`, item?.spec.line);
    // A timer that is not due is kept out of the host's answer, and so does not explain it.
    this.#hasWarned ||= [first, ...others].some(({ due }) => due === undefined);
  }

  #warnOfUnknownWork(): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const ids = [...new Set([...this.#suspects, ...[...this.#shared.keys()].map((file) => this.#idOf(file))])].sort();
    const left = `left work that has not ended, such as an open WebSocket, Worker or watcher; ${ADVICE}`;
    const listed = ids.slice(0, 3).join(", ") + (ids.length > 3 ? ` and ${ids.length - 3} more` : "");
    const warning = ids.length === 1
      ? { file: ids[0], message: `a test or a fixture ${left}` }
      : { message: `one of ${listed} ${left}; --isolate tells which file` };
    this.#worker.send({ type: "warning", warning });
  }

  async #step(label: string, body: () => unknown): Promise<void> {
    const { guard, settings } = this.#worker;
    try {
      await guard.run({ phase: "teardown", label, limit: settings.timeout }, body);
    } catch (thrown) {
      await this.#worker.reportRunError(thrown, label);
    }
  }

  #warn(file: TestFile, message: string, line?: number): void {
    this.#worker.send({ type: "warning", warning: { file: this.#idOf(file), line, message } });
  }

  #idOf({ path }: TestFile): string {
    return relativeId(this.#worker.settings.root, path);
  }
}
