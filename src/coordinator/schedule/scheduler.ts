/** The workers of one run, as the session sees them: they collect files, run items, and can be stopped. */

import { clearInterval, now, setInterval, type Timer } from "../../base/originals.ts";
import { printable } from "../../base/printable.ts";
import type { CollectedFile, Entry } from "../../model/entry.ts";
import { isFailing, type ItemResult, type RunEvent } from "../../model/events.ts";
import type { FileRequest } from "../../model/protocol.ts";
import type { FinalOutput, Pool, PortableSetup } from "../pools/pool.ts";
import { idOfTask, type Task } from "./batches.ts";
import type { Connection } from "./connection.ts";
import { Dispatcher } from "./dispatcher.ts";
import type { Unit } from "./queue.ts";
import { withTeardownFailures } from "./results.ts";
import { SharedValues } from "./shared_values.ts";
import { type RunMessage, WorkerHandle, type WorkerListener } from "./worker_handle.ts";

/** Milliseconds between looks at the clocks. */
const TICK = 10;
/** A gap between two ticks that shows that the coordinator was held up: suspended, or writing to a full pipe. */
const STALL = 200;
/** Milliseconds after which a task is named as running. */
const NOTICEABLE = 300;

type SchedulerEvent = "item" | "paused" | "running" | "interrupted" | "error" | "warning" | "summary";

export interface SchedulerListener {
  event(event: Extract<RunEvent, { type: SchedulerEvent }>): void;
  /** A file has been collected, and its items are running already. */
  streamed(file: CollectedFile): void;
  /** How many more failures end the run. */
  failuresLeft(): number;
  /** The user quit the post-mortem prompt. */
  quit(): void;
  /** A bug in the runner. */
  crash(error: Error): void;
}

export class Scheduler {
  /** What each worker measured under `--cov`. */
  readonly coverage: unknown[] = [];
  readonly #pool: Pool;
  readonly #portableSetup: Omit<PortableSetup, "id">;
  readonly #listener: SchedulerListener;
  readonly #dispatcher: Dispatcher;
  readonly #collected = new Map<FileRequest, CollectedFile>();
  readonly #ticker: Timer;
  #fixtureHost: SharedValues | undefined;
  /** Whether `run` fixtures are alive. Their teardown can fail the last item, which is therefore held back. */
  #isKeeping = false;
  #last: ItemResult | undefined;
  /** When each running task was first seen, and the ids that were last told. */
  #runningSince = new Map<Task, number>();
  #toldRunning = "";
  /** What `run` fixtures have printed, which is shown if the run has gone wrong. */
  #fixtureOutput: FinalOutput = {};
  #hasGoneWrong = false;

  constructor(pool: Pool, portableSetup: Omit<PortableSetup, "id">, listener: SchedulerListener) {
    this.#pool = pool;
    this.#portableSetup = portableSetup;
    this.#listener = listener;
    const workers: WorkerListener = {
      collected: (file) => {
        this.#collected.set(file.request, file);
        if (file.report.hasRootHooks) this.#dispatcher.withRootHooks.push(file.request);
        if (file.report.streamed) listener.streamed(file);
      },
      result: (result) => this.#pass(result),
      paused: (result) => listener.event({ type: "paused", result }),
      interrupted: (id, output) => listener.event({ type: "interrupted", id, ...output }),
      onRunMessage: (message, from) => this.#hear(message, from),
      returned: (worker, tail, declined) => this.#dispatcher.returned(worker, tail, declined),
      changed: (worker) => {
        this.#checkFailures();
        this.#dispatcher.changed(worker);
      },
    };
    const startWorker = (id: string) => new WorkerHandle(pool, { ...portableSetup, id }, workers);
    this.#dispatcher = new Dispatcher(pool, portableSetup.settings, startWorker);
    let lastTick = now();
    this.#ticker = setInterval(() => {
      const gap = now() - lastTick;
      lastTick += gap;
      const stall = gap > STALL ? gap : 0;
      for (const worker of [...this.#dispatcher.workers, this.#fixtureHost]) worker?.connection.check(stall);
      this.#dispatcher.dispatch();
      this.#tellRunning(lastTick);
    }, TICK).unref();
  }

  /**
   * Starts with the files that took longest, by `seconds`, and gives them in the order of the requests. Some are missing
   * if the run was stopped, or if no worker is left.
   */
  async collect(requests: readonly FileRequest[], seconds: ReadonlyMap<string, number>): Promise<CollectedFile[]> {
    const timeOf = ({ file, mayStream }: FileRequest) => mayStream && this.#pool.size > 1 ? seconds.get(file) ?? 0 : 0;
    const ordered = requests.toSorted((a, b) => timeOf(b) - timeOf(a));
    await this.#dispatcher.work(ordered.map((request) => ({ tasks: [request] })), false);
    return requests.flatMap((request) => this.#collected.get(request) ?? []);
  }

  /** Runs the units, and then tears everything down. It is called once, even if there is nothing to run. */
  async run(units: readonly Unit<Entry>[]): Promise<void> {
    this.#checkFailures();
    await this.#dispatcher.work(units, true);
    await this.#fixtureHost?.close();
    this.#isKeeping = false;
    this.#flush();
    clearInterval(this.#ticker);
    if (this.#hasGoneWrong) this.#showFixtureOutput();
  }

  /** Gives up the running items too. They are torn down, and have no result. */
  interrupt(): void {
    this.#hasGoneWrong = true;
    this.#dispatcher.stop();
    for (const worker of this.#dispatcher.workers) worker.interrupt();
    this.#fixtureHost?.connection.interrupt();
  }

  #tellRunning(time: number): void {
    const tasks = this.#dispatcher.workers.flatMap((worker) => worker.running);
    this.#runningSince = new Map(tasks.map((task) => [task, this.#runningSince.get(task) ?? time]));
    const ids = tasks.filter((task) => time - this.#runningSince.get(task)! >= NOTICEABLE).map(idOfTask);
    if (ids.join() !== this.#toldRunning) this.#listener.event({ type: "running", ids });
    this.#toldRunning = ids.join();
  }

  #showFixtureOutput(): void {
    for (const stream of ["stdout", "stderr"] as const) {
      const output = this.#fixtureOutput[stream];
      if (!output) continue;
      this.#listener.event({ type: "summary", text: `Captured ${stream} of "run" fixtures:\n${printable(output)}` });
    }
  }

  #pass(result: ItemResult): void {
    this.#hasGoneWrong ||= isFailing(result.outcome);
    this.#flush();
    this.#last = result;
    if (!this.#isKeeping || isFailing(result.outcome)) this.#flush();
    if (isFailing(result.outcome)) this.#checkFailures();
  }

  #flush(): void {
    const result = this.#last;
    this.#last = undefined;
    if (result) this.#listener.event({ type: "item", result });
  }

  #checkFailures(): void {
    const failuresLeft = this.#listener.failuresLeft();
    if (failuresLeft === Infinity) return;
    if (failuresLeft <= this.#dispatcher.workers.filter((worker) => worker.holdsFailure).length) {
      this.#dispatcher.stop();
    }
  }

  #hear(message: RunMessage, from: Connection): void {
    switch (message.type) {
      case "error":
      case "warning":
        this.#hasGoneWrong ||= message.type === "error";
        this.#listener.event(message);
        return this.#checkFailures();
      case "share":
        this.#fixtureHost ??= new SharedValues(this.#pool, this.#portableSetup, (...args) => this.#hear(...args));
        return this.#fixtureHost.ask({ address: message.address, limit: message.limit, from });
      case "keeping":
        return void (this.#isKeeping = true);
      case "fixtureFailed":
        return this.#dispatcher.workers.forEach((worker) => worker.connection.send(message));
      case "released":
        this.#fixtureOutput = message;
        this.#hasGoneWrong ||= message.failures.length > 0;
        if (this.#last && message.failures.length > 0) this.#last = withTeardownFailures(this.#last, message.failures);
        else for (const failure of message.failures) this.#listener.event({ type: "error", failure });
        return;
      case "coverage":
        return void this.coverage.push(message.data);
      case "quit":
        return this.#listener.quit();
      case "crash":
        return this.#listener.crash(Object.assign(new Error(`Worker ${from.id} crashed`), { stack: message.stack }));
    }
  }
}
