/** The fixture values of a worker: sets them up and tears them down under its guards, and traces both. */

import { changeEnvironment } from "../../base/environment.ts";
import { Skipped } from "../../base/errors.ts";
import { drive, type MaybePromise, type Routine } from "../../base/maybe_async.ts";
import { toJson } from "../../base/originals.ts";
import type { SharedAddress, SharedReply, StepInfo } from "../../model/protocol.ts";
import { wideOrigin } from "../../model/running.ts";
import type { Module } from "../collect/item.ts";
import { type ScopeNode, SCOPES } from "../fixtures/definition.ts";
import type { Step } from "../fixtures/graph.ts";
import type { Variant } from "../fixtures/parameters.ts";
import type { Box } from "../fixtures/provider.ts";
import { type Finalize, type Finalizer, type FixtureValue, type Scope, Scopes } from "../fixtures/scopes.ts";
import { keepingChanges } from "../isolation/mod.ts";
import { FailedElsewhere } from "./faults.ts";
import type { Lane } from "./lane.ts";

/** Whoever answers for a teardown. */
export interface TeardownOwner {
  readonly limit: number;
  addFailure(thrown: unknown, label?: string): void;
}

export class FixtureValues {
  readonly scopes: Scopes;
  /** The lines of `--setup-show` that no result has taken yet. */
  readonly trace: string[] = [];
  readonly #lane: Lane;
  readonly #ask: (address: SharedAddress, limit: number) => Promise<SharedReply>;
  #entered: Scope | undefined;

  /** `ask` fetches the value of a `run` fixture from its host. */
  constructor(lane: Lane, ask: (address: SharedAddress, limit: number) => Promise<SharedReply>, outer?: Scopes) {
    this.#lane = lane;
    this.#ask = ask;
    const trace = lane.settings.setupShow ? (value: FixtureValue) => this.#trace("TEARDOWN", value) : undefined;
    this.scopes = outer ? outer.fork(trace) : new Scopes(trace);
  }

  /** For another lane, which shares the values of `node` and of the scopes around it. */
  fork(lane: Lane, node: ScopeNode): FixtureValues {
    this.scopes.of(node);
    return new FixtureValues(lane, this.#ask, this.scopes);
  }

  /** Moves to where the module moved as it loaded, until its scope ends. */
  enter(module: Module): void {
    if (module.directory === undefined) return;
    const { directory } = this.#lane;
    const scope = directory.scope = this.scopes.of(module);
    if (scope !== this.#entered) directory.change(module.directory);
    this.#entered = scope;
  }

  setUp(fixtureValue: FixtureValue, limit: number, body: () => MaybePromise<Box>): MaybePromise<Box> {
    this.#trace("SETUP", fixtureValue);
    if (this.#lane.settings.setupPlan) return [undefined];
    const routine = this.#within(fixtureValue.scope, { phase: "setup", label: labelOf(fixtureValue), limit }, body);
    const { scope } = fixtureValue.definition;
    if (scope === "function") return drive(routine);
    const run = () => wideOrigin.run(fixtureValue, drive<Box>, routine);
    return outlastsFile(fixtureValue) ? keepingChanges(run) : run();
  }

  finalizerFor(owner: TeardownOwner): Finalize {
    return (finalizer, scope, fixtureValue) => {
      if (!fixtureValue) return this.#finalize(owner, finalizer.run, scope, finalizer.label);
      const run = outlastsFile(fixtureValue) ? () => keepingChanges(() => finalizer.run()) : finalizer.run;
      return this.#finalize(owner, run, scope, finalizer.label ?? labelOf(fixtureValue));
    };
  }

  *#finalize(owner: TeardownOwner, run: Finalizer["run"], scope: Scope, label: string | undefined): Routine<void> {
    try {
      yield* this.#within(scope, { phase: "teardown", label, limit: owner.limit }, run);
    } catch (thrown) {
      owner.addFailure(thrown, label);
    }
  }

  /** Runs a step whose changes of directory last as long as the scope. */
  *#within<T>(scope: Scope, info: StepInfo, body: () => MaybePromise<T>): Routine<T> {
    const { guard, directory } = this.#lane;
    const outer = directory.scope;
    directory.scope = scope;
    try {
      return (yield guard.run(info, body)) as T;
    } finally {
      directory.scope = outer;
    }
  }

  shared(step: Step, variant: Variant | undefined, limit: number): { address: string; fetch(): Promise<Box> } {
    const address = addressOf(step, variant);
    return { address: toJson(address), fetch: () => this.#fetch(address, limit) };
  }

  async #fetch(address: SharedAddress, limit: number): Promise<Box> {
    const { guard, capture, settings } = this.#lane;
    if (settings.setupShow) this.trace.push(`SETUP    R ${address.name}`);
    // The host of `run` fixtures has the time limit; this worker may also be waiting for other setups there.
    const step = { phase: "setup", label: `fixture ${address.name}`, limit: 0 } as const;
    const reply = await guard.run(step, () => this.#ask(address, limit));
    if ("skipped" in reply) throw new Skipped(reply.skipped);
    if ("failures" in reply) {
      if (reply.stdout) capture.write(1, reply.stdout);
      if (reply.stderr) capture.write(2, reply.stderr);
      throw new FailedElsewhere(reply.failures);
    }
    keepingChanges(() => changeEnvironment(reply.environment));
    return [process.getBuiltinModule("node:v8").deserialize(Buffer.from(reply.value, "base64"))];
  }

  /** In pytest's layout: indented by scope, with the scope's initial. */
  #trace(action: "SETUP" | "TEARDOWN", { definition, choice, param: given, needs }: FixtureValue): void {
    if (!this.#lane.settings.setupShow) return;
    const { name, scope } = definition;
    const value = given?.[0];
    const param = given ? `[${Object(value) === value ? name + (choice ?? "") : String(value)}]` : "";
    const used = action === "SETUP" && needs.length > 0
      ? ` (fixtures used: ${needs.map((need) => need.definition.name).join(", ")})`
      : "";
    const indent = "  ".repeat(Math.max(SCOPES.indexOf(scope) - 1, 0));
    this.trace.push(`${indent}${action.padEnd(8)} ${scope[0].toUpperCase()} ${name}${param}${used}`);
  }
}

function outlastsFile({ definition: { scope } }: FixtureValue): boolean {
  return scope !== "function" && scope !== "class" && scope !== "module";
}

export function labelOf({ definition }: Pick<FixtureValue, "definition">): string {
  return definition.around ? definition.name : `fixture ${definition.name}`;
}

function addressOf({ definition, args }: Step, variant: Variant | undefined): SharedAddress {
  const addressOfSource = (source: Step | string): SharedAddress | "request" =>
    typeof source === "object" ? addressOf(source, variant) : "request";
  const addresses = Object.fromEntries([...args].map(([name, source]) => [name, addressOfSource(source)]));
  return { home: definition.home, name: definition.name, choice: variant?.choices.get(definition), args: addresses };
}
