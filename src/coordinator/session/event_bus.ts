/** Hands each event to the plugins, the built-in reporters among them, and keeps the count that decides the exit status. */

import { messageOf } from "../../base/errors.ts";
import { isThenable } from "../../base/maybe_async.ts";
import type { ItemResult, Outcome, Reporter, RunEvent, Summary } from "../../model/events.ts";
import { ExitCode, isFailing } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { callHook, callInTime, HookError, type Hooks, type Registered } from "../../plugins/hooks.ts";
import { complain } from "./terminal.ts";

export class EventBus {
  readonly counts: Partial<Record<Outcome, number>> = {};
  /** Items that failed, and files that could not be collected. */
  failures = 0;
  /** Faults of the run as a whole. */
  errors = 0;
  readonly #plugins: readonly Registered[];
  readonly #settings: Settings;
  readonly #pending = new Set<Promise<unknown>>();
  /** Hooks that have thrown. Each is reported once, and not called again. */
  readonly #silenced = new Set<unknown>();
  #lastFault: unknown = this;
  #isFinished = false;

  constructor(plugins: readonly Registered[], reporters: Reporter[], settings: Settings) {
    this.#plugins = [...plugins, ...reporters.map((event) => ({ hooks: { event } }))];
    this.#settings = settings;
  }

  get faults(): number {
    return this.failures + this.errors;
  }

  emit = (event: RunEvent): void => {
    if (event.type === "item") this.#count(event.result);
    else if (event.type === "error") this.errors++;
    else if (event.type === "finish") this.#isFinished = true;
    for (const plugin of this.#plugins) {
      // The user's plugins get a copy, so that none can change what the reports say.
      const isOwn = plugin.name === undefined;
      if (!isOwn && (event.type === "running" || (!plugin.hooks.report && !plugin.hooks.event))) continue;
      const seen = isOwn ? event : structuredClone(event);
      if (!isOwn && seen.type === "item") this.#call(plugin, "report", seen.result);
      this.#call(plugin, "event", seen);
    }
  };

  /** Reports what a hook or a plugin's stray code threw. The run is red from this moment. */
  fault(thrown: unknown, label?: string): void {
    // An exit is reported when it is called, and then thrown out of its hook as well.
    if (thrown instanceof HookError && thrown.cause === this.#lastFault) return;
    this.#lastFault = thrown;
    this.errors++;
    this.#track(this.#reportFault(thrown, label));
  }

  async #reportFault(thrown: unknown, label: string | undefined): Promise<void> {
    const { describe } = await import("../../worker/failures/describe.ts");
    for (const failure of await describe(thrown, { settings: this.#settings, phase: "call", label })) {
      if (this.#isFinished) complain([failure.label, failure.message].filter(Boolean).join(": "));
      else this.emit({ type: "error", failure });
    }
  }

  /** Waits for async hooks. */
  async settle(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending);
  }

  /** Ends the run. A reporter or a hook that fails even now makes it red. */
  async finish(summary: Summary): Promise<ExitCode> {
    this.emit({ type: "finish", summary });
    await this.settle();
    return summary.exitCode || (this.errors > 0 ? ExitCode.failed : ExitCode.ok);
  }

  #count({ outcome }: ItemResult): void {
    this.counts[outcome] = (this.counts[outcome] ?? 0) + 1;
    if (isFailing(outcome)) this.failures++;
  }

  #call<K extends "report" | "event">(plugin: Registered, hook: K, ...args: Parameters<NonNullable<Hooks[K]>>): void {
    const body = plugin.hooks[hook];
    if (!body || this.#silenced.has(body)) return;
    const onError = (thrown: unknown) => {
      if (this.#silenced.has(body)) return;
      this.#silenced.add(body);
      if (plugin.name !== undefined) return this.fault(thrown);
      // One of the runner's own reporters could not write, and the terminal's may be the one.
      this.errors++;
      complain(messageOf(thrown));
    };
    try {
      const result = plugin.name === undefined
        ? callHook(plugin, hook, ...args)
        : callInTime(this.#settings.timeout, plugin, hook, ...args);
      if (isThenable(result)) this.#track(Promise.resolve(result).catch(onError));
    } catch (thrown) {
      onError(thrown);
    }
  }

  #track(promise: Promise<unknown>): void {
    const tracked = promise.finally(() => this.#pending.delete(tracked));
    this.#pending.add(tracked);
  }
}
