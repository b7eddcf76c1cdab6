/** Ends test files as a process of their own would end: waits for their pending work, and calls their exit listeners. */

import { PlainError } from "../../base/errors.ts";
import { now } from "../../base/originals.ts";
import { relativeId } from "../../base/paths.ts";
import type { WorkerContext } from "../context.ts";
import { workerFinalizers } from "../isolation/mod.ts";
import { PendingWork, waitForPendingWork } from "../isolation/pending_work.ts";
import { startedBy, type TestFile } from "../isolation/test_file.ts";

/** Thrown to leave an exit listener that has called `process.exit`. */
const LEFT = Symbol("left");

export class FileEndings {
  readonly #worker: WorkerContext;
  /** The files that share modules end with the worker. For each, how many of its items have not run here. */
  readonly #shared = new Map<TestFile, number>();
  #ownExitCode = process.exitCode;

  constructor(worker: WorkerContext, _hasOpenFixtures?: () => boolean) {
    this.#worker = worker;
  }

  /** Call it when the worker leaves a file, of whose `items` so many have run since it was entered. */
  async leave(file: TestFile, items: number, ran: number, mayWait: boolean): Promise<void> {
    if (ran > 0 && !file.profile.isIsolated) this.#shared.set(file, (this.#shared.get(file) ?? items) - ran);
    else if (ran > 0 && mayWait && file.findState(PendingWork)) {
      await this.#wait([file]);
      await this.#exit(file, ran >= items);
    }
    if (process.exitCode === this.#ownExitCode) return;
    if (ran > 0 && file.profile.dialect === "node") this.#checkExitCode(file, "process.exitCode was set to");
    // Bun cannot unset it.
    process.exitCode = this.#ownExitCode ??= 0;
  }

  /** Call it before the fixtures that serve several files are torn down. */
  async waitForSharedFiles(): Promise<void> {
    await this.#wait([...this.#shared.keys()]);
  }

  /** Call it after that teardown. */
  async close(mayWait: boolean): Promise<void> {
    for (const { label, run } of workerFinalizers.splice(0).reverse()) await this.#step(label, run);
    for (const [file, notRun] of this.#shared) if (mayWait) await this.#exit(file, notRun <= 0);
    this.#shared.clear();
  }

  async #wait(files: TestFile[]): Promise<void> {
    const waiting = waitForPendingWork(files);
    if (!waiting) return;
    const { guard, settings: { timeout } } = this.#worker;
    guard.announce({ phase: "teardown", label: "work that was left pending", limit: timeout && timeout + 1 });
    await waiting;
  }

  async #exit(file: TestFile, hasRunWhole: boolean): Promise<void> {
    const pending = file.findState(PendingWork);
    if (!pending) return;
    const emitter: NodeJS.EventEmitter = process;
    const listeners = pending.exitListeners.splice(0)
      .filter(({ event, listener }) => emitter.listeners(event).includes(listener));
    if (listeners.length > 0 && !hasRunWhole) {
      this.#warn(file, "its exit listeners were not called, as only some of its tests ran on one worker");
    }
    for (const wanted of hasRunWhole && listeners.length > 0 ? ["beforeExit", "exit"] : []) {
      for (const { event, listener } of listeners.filter(({ event }) => event === wanted)) {
        emitter.off(event, listener);
        await this.#step(`${event} listener of ${this.#idOf(file)}`, () => this.#callListener(file, listener));
      }
      if (wanted === "beforeExit") await this.#wait([file]);
    }
    this.#warnOfUnfinished(file, pending);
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

  #warnOfUnfinished(file: TestFile, pending: PendingWork): void {
    const [first, ...others] = pending.unfinished;
    if (!first) return;
    const { what, due = Infinity, isInterval, item } = first;
    const seconds = Math.round((due - now()) / 1000);
    const when = due === Infinity || isInterval ? "that has not ended" : `due in ${Math.max(seconds, 1)}s`;
    const more = others.length > 0 ? ` (and ${others.length} more)` : "";
    const message = `${item?.spec.name ?? "the module"} left ${what} ${when}${more}; ` +
      "an error from it would not be seen, so await it or end it";
    this.#warn(file, message, item?.spec.line);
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
