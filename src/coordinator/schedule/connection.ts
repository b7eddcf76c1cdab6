/** One worker as the coordinator watches it: the step that it is in, and how long it may take over it. */

import { now } from "../../base/originals.ts";
import type { Failure } from "../../model/events.ts";
import { type FromWorker, type StepInfo, timeoutMessage, type ToWorker } from "../../model/protocol.ts";
import type { FinalOutput, Link, Pool, PortableSetup, WorkerRole } from "../pools/pool.ts";

/** Milliseconds beyond a limit, in which a worker that is not stuck notices it by itself. */
const MARGIN = 1000;
/** For a worker to start, and for the runner's own work between two steps. */
const ANSWER_TIMEOUT = 60_000;
/** For a worker to give up its step after Ctrl-C. */
const AFTER_INTERRUPT = 2000;

/** How a worker ended. */
export interface Death extends FinalOutput {
  failure: Failure;
  /** Seconds since its last step began. */
  duration: number;
  isCutOff: boolean;
}

export interface ConnectionListener {
  message(message: Exclude<FromWorker, { type: "step" }>): void;
  died(death: Death): void;
}

export class Connection {
  readonly id: string;
  readonly #link: Link;
  readonly #listener: ConnectionListener;
  readonly #canBeEnded: boolean;
  readonly #hasLimits: boolean;
  #step: StepInfo | undefined;
  #stepStart = 0;
  #deadline = Infinity;
  #isClockStopped = true;
  #isEnded = false;

  constructor(pool: Pool, portableSetup: PortableSetup, role: WorkerRole, listener: ConnectionListener) {
    this.id = portableSetup.id;
    this.#listener = listener;
    this.#canBeEnded = pool.canEndWorkers;
    this.#hasLimits = !portableSetup.settings.inspect;
    this.#link = pool.open(portableSetup, {
      message: (message) => {
        if (this.#isEnded) return;
        if (message.type === "step") this.expect(message.step);
        // Once a test has run, the likely cause is what it did to the built-in objects.
        else if (message.type === "crash" && this.#step && this.#canBeEnded) {
          void this.#die(`Crash: the worker broke down; has a test replaced a built-in object?\n${message.stack}`);
        } else listener.message(message);
      },
      lost: (reason, isCutOff) => void this.#die(`Crash: ${reason}`, isCutOff),
    }, role);
  }

  /** It is so a moment before its death is told, which waits for its final output. */
  get isEnded(): boolean {
    return this.#isEnded;
  }

  get isTearingDown(): boolean {
    return this.#step?.phase === "teardown";
  }

  get isThread(): boolean {
    return this.#link.wake !== undefined;
  }

  send(message: ToWorker): void {
    if (!this.#isEnded) this.#link.send(message);
  }

  /** Starts the clock: for a step, or else for work that the worker has yet to announce. */
  expect(step?: StepInfo): void {
    this.#step = step;
    this.#isClockStopped = false;
    this.#stepStart = now();
    const allowed = !step ? ANSWER_TIMEOUT : step.limit > 0 ? step.limit * 1000 + MARGIN : Infinity;
    this.#deadline = this.#hasLimits ? this.#stepStart + allowed : Infinity;
  }

  /** Stops the clock. */
  stopClock(): void {
    this.#isClockStopped = true;
    this.#deadline = Infinity;
  }

  /** Lets a thread go on after `chdir`. The wait was not its own doing, so its step gets its time anew. */
  wake(): void {
    this.expect(this.#step);
    this.#link.wake?.();
  }

  interrupt(): void {
    this.send({ type: "interrupt" });
    if (!this.#isClockStopped && this.#step && this.#step.phase !== "teardown") {
      this.#deadline = Math.min(this.#deadline, now() + AFTER_INTERRUPT);
    }
  }

  /** Ends the worker if it is overdue. `stall` is time in which the coordinator itself could not listen. */
  check(stall: number): void {
    this.#deadline += stall;
    if (now() < this.#deadline || !this.#canBeEnded) return;
    void this.#die(this.#step ? `Timeout: ${timeoutMessage(this.#step)}` : "Timeout: the worker does not answer");
  }

  async end(): Promise<FinalOutput> {
    if (this.#isEnded) return {};
    this.#isEnded = true;
    this.stopClock();
    return await this.#link.end();
  }

  async #die(message: string, isCutOff = false): Promise<void> {
    if (this.#isEnded) return;
    const { phase = "call", label } = this.#step ?? {};
    const duration = Math.round(now() - this.#stepStart) / 1000;
    this.#listener.died({ failure: { phase, label, message }, duration, isCutOff, ...await this.end() });
  }
}
