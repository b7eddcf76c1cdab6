/** Makes the values of `run` fixtures, once, for all workers. */

import { changesSince } from "../base/environment.ts";
import { messageOf, PlainError, Skipped } from "../base/errors.ts";
import { getOrAdd } from "../base/maps.ts";
import { drive } from "../base/maybe_async.ts";
import type { Failure } from "../model/events.ts";
import type { ItemContext } from "../model/nodes.ts";
import type { SharedAddress, SharedReply } from "../model/protocol.ts";
import { importHome, nameOf } from "../plugins/extension.ts";
import type { Channel, Output } from "./capture/mod.ts";
import type { WorkerContext } from "./context.ts";
import { FixtureValues } from "./execute/fixture_values.ts";
import { describe } from "./failures/describe.ts";
import { define, type Definition, Fixture } from "./fixtures/definition.ts";
import type { Source, Step } from "./fixtures/graph.ts";
import { type Client, Provider } from "./fixtures/provider.ts";
import type { FixtureValue } from "./fixtures/scopes.ts";

export class RunFixtureHost {
  readonly #worker: WorkerContext;
  readonly #values: FixtureValues;
  /** What each setup did to the environment, which workers repeat as if it had run there. */
  readonly #environments = new WeakMap<FixtureValue, Record<string, string | null>>();
  /** Under `-n 0`, it keeps what the fixtures print apart from the output of the tests. */
  readonly #channel: Pick<Channel, "run">;

  constructor(worker: WorkerContext, isInline: boolean) {
    this.#worker = worker;
    this.#channel = isInline ? worker.capture.openChannel() : { run: (body) => body() };
    this.#values = new FixtureValues(worker, (address, limit) => this.provide(address, limit));
  }

  /** One call at a time. */
  provide(address: SharedAddress, limit: number): Promise<SharedReply> {
    return this.#channel.run(() => this.#provide(address, limit));
  }

  /** Tears the values down. Gives what has failed, and all that the fixtures have printed. */
  close(): Promise<{ failures: Failure[] } & Output> {
    return this.#channel.run(async () => ({ failures: await this.#tearDown(), ...this.#worker.capture.take() }));
  }

  async #provide(address: SharedAddress, limit: number): Promise<SharedReply> {
    const { settings, guard, capture } = this.#worker;
    const label = `fixture ${address.name}`;
    try {
      const choices = new Map<Definition, number>();
      const load = () => this.#stepOf(address, choices);
      const step = await guard.run({ phase: "setup", label, limit: settings.timeout }, load);
      const provider = new Provider(this.#values.scopes, await this.#client(address, choices, limit));
      const before = { ...process.env };
      const fixtureValue = await drive(provider.provide(step));
      const environment = getOrAdd(this.#environments, fixtureValue, () => changesSince(before));
      return { value: clone(fixtureValue), environment };
    } catch (thrown) {
      if (thrown instanceof Skipped) return { skipped: thrown.message };
      return { failures: await describe(thrown, { settings, phase: "setup", label }), ...capture.take() };
    }
  }

  async #tearDown(): Promise<Failure[]> {
    const { settings } = this.#worker;
    const described: Promise<Failure[]>[] = [];
    const finalize = this.#values.finalizerFor({
      limit: settings.timeout,
      addFailure: (thrown, label) => described.push(describe(thrown, { settings, phase: "teardown", label })),
    });
    await drive(this.#values.scopes.leave(undefined, finalize));
    return (await Promise.all(described)).flat();
  }

  async #stepOf(address: SharedAddress, choices: Map<Definition, number>): Promise<Step> {
    const definition = await this.#definitionOf(address);
    if (address.choice !== undefined) choices.set(definition, address.choice);
    const args = new Map<string, Source>();
    for (const [name, need] of Object.entries(address.args)) {
      args.set(name, need === "request" ? need : await this.#stepOf(need, choices));
    }
    return { definition, args };
  }

  async #definitionOf({ home, name }: SharedAddress): Promise<Definition> {
    const { settings, folders } = this.#worker;
    if (!home) return folders.builtIn.registry.lookUp(name)[0];
    await this.#registryAt(home);
    const fixture = (await importHome(settings.root, home)).exports[name];
    if (fixture instanceof Fixture) return define(name, fixture, { home });
    throw new PlainError(`Cannot set up "${name}": ${nameOf(home)} did not export it when it was loaded again`);
  }

  /** Loading it also runs the preloads and the outer conftest files, as on any worker. */
  async #registryAt(home: SharedAddress["home"]): Promise<Client["registry"]> {
    return (await this.#worker.folders.inheritance(home && "module" in home ? home.module : "")).registry;
  }

  async #client({ home }: SharedAddress, choices: Map<Definition, number>, limit: number): Promise<Client> {
    const { config, setup, folders } = this.#worker;
    const noTest = (): never => {
      throw new PlainError('A "run" fixture serves every test, so it has no request.node');
    };
    return {
      registry: await this.#registryAt(home),
      variant: { id: "", marks: [], values: {}, choices },
      context: new Proxy({} as ItemContext, { get: noTest }),
      facts: {
        get node() {
          return noTest();
        },
        instance: undefined,
        cls: undefined,
        module: undefined,
        config,
        workerId: setup.id,
      },
      nodeOf: () => folders.run,
      setUp: (fixtureValue, body) => this.#values.setUp(fixtureValue, limit, body),
    };
  }
}

function clone({ definition, outcome }: FixtureValue): string {
  try {
    const { serialize, deserialize } = process.getBuiltinModule("node:v8");
    const { value } = outcome as { value: unknown };
    const bytes = serialize(value);
    const copy = Object(deserialize(bytes));
    const lost = Object.getOwnPropertyNames(Object.getPrototypeOf(Object(value)) ?? {}).find((name) => !(name in copy));
    if (lost) throw new Error(`the clone would lack "${lost}"`);
    return bytes.toString("base64");
  } catch (error) {
    throw new PlainError(
      `The value of the "run" fixture "${definition.name}" cannot be cloned to the workers (${messageOf(error)})\n` +
        '  give plain data, such as a port or a path, or use the scope "session"',
    );
  }
}
