/** The fixtures of Vitest's `test.extend`. */

import { getOrAdd } from "../../base/maps.ts";
import { needsOf } from "../../worker/fixtures/needs.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { loadings } from "../loading/state.ts";
import type { Callback } from "../suites/chain.ts";
import { currentSuite } from "../suites/registry.ts";
import type { Run } from "../suites/run.ts";
import { type Suite, type Test, testBehind } from "../suites/tree.ts";
import { contextOf } from "./context.ts";

interface Fixture {
  name: string;
  /** A function gets the other fixtures and `use`. */
  value: unknown;
  /** The function whose parameter says what it needs. */
  declared: unknown;
  auto?: boolean;
  scope?: "test" | "file" | "worker";
  /** The one that it overrides. */
  base?: Fixture;
}

type Fixtures = ReadonlyMap<string, Fixture>;

/** The values of one test or one file. */
class Store {
  readonly making = new Map<Fixture, Promise<[unknown]>>();
  readonly made = new Map<Fixture, unknown>();
  /** To be taken from the front. */
  teardowns: (() => unknown)[] = [];
}

export const extensionsOfTests = new WeakMap<Test, Extension>();

export class Extension {
  readonly #fixtures: Fixtures;
  readonly #overrides = new WeakMap<Suite, unknown[][]>();
  readonly #derived = new WeakMap<Suite, Fixtures>();
  readonly #base: Extension | undefined;

  constructor(args: unknown[], base?: Extension) {
    this.#base = base;
    this.#fixtures = extend(base ? base.#fixtures : new Map(), args);
  }

  /** Replaces fixtures for the suite that is being described. */
  override(args: unknown[]): void {
    const suite = currentSuite();
    if (!suite) throw new Error("test.override can only be called while a test module loads");
    this.#overrides.set(suite, [...this.#overrides.get(suite) ?? [], args]);
  }

  /** Makes sure that the file which is being loaded will tear down the fixtures of its scope. */
  prepare(): this {
    const loading = loadings.current;
    if (!loading || loading.file.findState(Store)) return this;
    // As in Vitest with its default isolation, the fixtures of a worker end with the file.
    const store = loading.file.state(Store);
    loading.setups.push({
      name: "test.extend",
      per: "group",
      needs: [],
      run(_, { addFinalizer }) {
        addFinalizer(function next() {
          store.made.clear();
          if (store.teardowns.length > 1) addFinalizer(next);
          return store.teardowns.shift()?.();
        });
      },
    });
    return this;
  }

  /** The values that `beforeAll` and `afterAll` can see. */
  fileValues(run: Run): Record<string, unknown> {
    return Object.fromEntries([...fileStoreOf(run).made].map(([{ name }, value]) => [name, value]));
  }

  /** Puts into the test's context the automatic fixtures, and those that a parameter of `callback` destructures. */
  async provide(run: Run, callback: Callback, position: number, scope: "test" | "file" = "test"): Promise<void> {
    const fixtures = this.#within(testBehind(run)?.parent);
    const wanted = position < 0 ? [] : needsOf(callback, position).map(({ name }) => name);
    for (const fixture of fixtures.values()) {
      const isWanted = wanted.includes(fixture.name);
      if (scope === "file" && !isWide(fixture)) {
        if (isWanted) throw new Error(`A hook for all tests cannot use "${fixture.name}"; give it the scope "file"`);
      } else if (isWanted || fixture.auto || typeof fixture.value !== "function") {
        contextOf(run)[fixture.name] = (await make(fixture, fixtures, run, []))[0];
      }
    }
  }

  #within(suite: Suite | undefined): Fixtures {
    if (!suite) return this.#fixtures;
    if (!this.#derived.has(suite)) {
      this.#derived.set(suite, this.#overridesOf(suite).reduce(extend, this.#within(suite.parent)));
    }
    return this.#derived.get(suite)!;
  }

  #overridesOf(suite: Suite): unknown[][] {
    return [...this.#base ? this.#base.#overridesOf(suite) : [], ...this.#overrides.get(suite) ?? []];
  }
}

const isWide = ({ scope = "test" }: Fixture) => scope !== "test";
const testStore = (run: Run): Store => ({ made: new Map(), making: new Map(), teardowns: run.endings("fixture") });

/** A file that only borrows the tests of another has no store of its own. */
function fileStoreOf(run: Run): Store {
  return currentFile().findState(Store) ?? run.kept(testStore);
}

/** The value is boxed, as it may be a promise. */
async function make(fixture: Fixture, fixtures: Fixtures, run: Run, chain: Fixture[]): Promise<[unknown]> {
  const store = isWide(fixture) ? fileStoreOf(run) : run.kept(testStore);
  const { made, making } = store;
  const { value } = fixture;
  if (typeof value !== "function") made.set(fixture, value);
  if (made.has(fixture)) return [made.get(fixture)];
  if (chain.includes(fixture)) {
    throw new Error(`Fixtures ask for each other: ${[...chain, fixture].map((each) => each.name).join(" -> ")}`);
  }
  // Concurrent tests may ask for a wide fixture while it is being made.
  return await getOrAdd(
    making,
    fixture,
    () => setUp(fixture, fixtures, run, chain, store).finally(() => making.delete(fixture)),
  );
}

async function setUp(
  fixture: Fixture,
  fixtures: Fixtures,
  run: Run,
  chain: Fixture[],
  store: Store,
): Promise<[unknown]> {
  const { name, value, declared } = fixture;
  const { made, teardowns } = store;
  const context = contextOf(run);
  for (const need of needsOf(declared as Callback)) {
    const other = need.name === name ? fixture.base : fixtures.get(need.name);
    if (other) context[need.name] = (await make(other, fixtures, run, [...chain, fixture]))[0];
  }
  const used = Promise.withResolvers<[unknown]>();
  const released = Promise.withResolvers<void>();
  const ended = Promise.resolve((value as Callback)(context, (given: unknown) => {
    used.resolve([given]);
    return released.promise;
  }));
  const box = await Promise.race([used.promise, ended.then(() => undefined)]);
  if (!box) throw new Error(`The fixture "${name}" ended without calling use`);
  made.set(fixture, box[0]);
  teardowns.unshift(() => {
    released.resolve();
    return ended;
  });
  return box;
}

function isOptions(value: unknown): value is Pick<Fixture, "auto" | "scope"> {
  return ["auto", "scope", "injected"].some((key) => Object.hasOwn(Object(value), key));
}

/** The arguments are an object of fixtures, or a name, perhaps options, and what builds the value. */
function extend(base: Fixtures, args: unknown[]): Fixtures {
  const fixtures = new Map(base);
  const add = (name: string, value: unknown, options: object | undefined, declared = value) =>
    fixtures.set(name, { ...base.get(name), ...options, name, value, declared, base: base.get(name) });
  if (typeof args[0] === "string") {
    const builder = args.at(-1);
    const value = typeof builder === "function" ? asFixture(builder as Callback) : builder;
    return add(args[0], value, args.length > 2 ? args[1] as object : undefined, builder);
  }
  for (const [name, given] of Object.entries(args[0] as object)) {
    if (Array.isArray(given) && isOptions(given[1])) add(name, given[0], given[1]);
    else add(name, given, undefined);
  }
  return fixtures;
}

function asFixture(builder: Callback): Callback {
  return async (context, use) => {
    const cleanups: Callback[] = [];
    await use(await builder(context, { onCleanup: (cleanup: Callback) => void cleanups.unshift(cleanup) }));
    for (const cleanup of cleanups) await cleanup();
  };
}
