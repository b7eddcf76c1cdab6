/** The one collector behind every dialect: takes the suites, tests and hooks of the file that is being loaded. */

import { AsyncLocalStorage } from "node:async_hooks";
import { realpathSync } from "node:fs";
import { PlainError } from "../../base/errors.ts";
import { isThenable } from "../../base/maybe_async.ts";
import { nextTurn } from "../../base/originals.ts";
import { origin, runningItem } from "../../model/running.ts";
import { type Loading, loadings, type Registration, textOf } from "../loading.ts";
import { factsOf } from "../current.ts";
import { explainOtherHost } from "../other_host.ts";
import { Locator, type Site, siteOfCall } from "./locate.ts";
import { globalHooks, isImportedBy, share, sharedWith, shareOne, unitOf } from "./shared.ts";
import { specsOf } from "./specs.ts";
import { attach, createSuite, type Entry, type Hook, type Suite } from "./tree.ts";

/** The suite whose body started the present code. */
const around = new AsyncLocalStorage<Suite>();
const registries = new WeakMap<Loading, Registry>();
/** The real paths of the files that have been collected. */
const collected = new Set<string>();

class Registry {
  readonly root = createSuite({ name: "runner" }, "", {});
  readonly #loading: Loading;
  readonly #path: string;
  readonly #locator: Locator;
  /** What other modules have registered at the top level. */
  readonly #borrowed = new Map<string, Entry[]>();

  constructor(loading: Loading) {
    const { path, settings } = loading.context;
    this.#loading = loading;
    this.#path = realpathSync.native(path);
    this.#locator = new Locator(this.#path, textOf(loading), settings);
  }

  locate(title: string | undefined, callback: unknown): Site {
    return this.#locator.find(title, callback);
  }

  add(entry: Entry, suite: Suite, { line, module, isTopLevel }: Site): void {
    // A timer of a file that was collected earlier has fired.
    if (module && collected.has(module) && !isImportedBy(module, this.#path)) throw tooLate(entry);
    if (module && isTopLevel && suite === this.root) {
      const unit = unitOf(module);
      if (!this.#borrowed.get(unit)?.push(entry)) this.#borrowed.set(unit, [entry]);
    }
    const { stragglers, context } = this.#loading;
    stragglers?.arrived(line);
    if (stragglers?.isOverdue && suite === this.root && !entry.dialect.takesLateTests) {
      const problem = new PlainError(tooLate(entry).message, { file: context.path, line });
      if (entry.kind === "test") entry.problem = problem;
      else if (entry.kind === "suite") entry.failure = [problem];
    }
    entry.line = line;
    attach(entry, suite);
  }

  async finish(): Promise<Registration> {
    const { root } = this;
    const { context } = this.#loading;
    // A chain of promises that the module started may still be registering.
    if (/\.then\(|\bawait\b/.test(textOf(this.#loading))) await nextTurn();
    await finishSuite(root);
    const own = [...root.children, ...root.hooks];
    for (const [unit, entries] of this.#borrowed) share(unit, entries);
    const shared = sharedWith(this.#path, this.#borrowed);
    const whole = createSuite(root.dialect, "", root.options);
    for (const entry of [...shared, ...own]) attach(entry, whole);
    collected.add(this.#path);
    const first = whole.children[0] ?? root.hooks[0];
    if (first) factsOf(context.path).dialect = first.dialect.name;
    return specsOf(whole, context);
  }
}

function registryOf(loading: Loading): Registry {
  if (!registries.has(loading)) registries.set(loading, new Registry(loading));
  return registries.get(loading)!;
}

loadings.finish = (loading) => {
  const isConcerned = registries.has(loading) || sharedWith(loading.context.path, new Set()).length > 0;
  return isConcerned ? registryOf(loading).finish() : undefined;
};

async function finishSuite(suite: Suite): Promise<void> {
  try {
    if (suite.finish) await suite.finish();
  } catch (thrown) {
    suite.failure = [explainOtherHost(thrown)];
  }
  // The list may grow meanwhile.
  for (const child of suite.children) if (child.kind === "suite") await finishSuite(child);
  suite.isClosed = true;
}

/** The suite that a call would now register in. Nothing if no file is being loaded. */
export function currentSuite(): Suite | undefined {
  if (runningItem() || !loadings.current) return undefined;
  return around.getStore() ?? registryOf(loadings.current).root;
}

/** Where the present call stands. `each` asks once for all its rows. */
export function locate(title: string | undefined, callback: unknown): Site | undefined {
  return currentSuite() && registryOf(loadings.current!).locate(title, callback);
}

export function register<T extends Entry>(entry: T, site?: Site): T {
  const suite = currentSuite();
  const isHook = entry.kind !== "suite" && entry.kind !== "test";
  if (suite?.isClosed || runningItem() || origin.getStore()) throw tooLate(entry);
  if (!suite) {
    if (!isHook) throw tooLate(entry);
    registerOutside(entry as Hook);
    return entry;
  }
  const registry = registryOf(loadings.current!);
  // Only the top level can belong to another module, and the line of a hook is never shown.
  const isPlaced = !isHook || suite === registry.root;
  registry.add(entry, suite, site ?? (isPlaced ? registry.locate(entry.title, entry.source) : {}));
  return entry;
}

/** A hook of a set-up file or a plugin serves every file, and one of a conftest the files in its folder. */
function registerOutside(hook: Hook): void {
  const { module } = siteOfCall();
  if (module && collected.has(module)) throw tooLate(hook);
  if (module && (loadings.count > 0 || /[\\/]conftest\.\w+$/.test(module))) shareOne(unitOf(module), hook);
  else if (loadings.count === 0) globalHooks.push(hook);
  else throw tooLate(hook);
}

/** `body` registers what is inside. If it throws, the suite is one error. */
export function registerSuite(suite: Suite, body: (suite: Suite) => unknown, site?: Site): Suite {
  register(suite, site);
  const call = () => around.run(suite, body, suite);
  if (suite.dialect.defersSuites) return Object.assign(suite, { finish: call });
  try {
    const result = call();
    if (!isThenable(result)) return suite;
    const ended = Promise.resolve(result);
    ended.catch(() => {});
    suite.finish = () => ended;
  } catch (thrown) {
    suite.failure = [explainOtherHost(thrown)];
  }
  return suite;
}

function tooLate({ kind, title }: Entry): Error {
  const what = kind === "suite" || kind === "test" ? `the ${kind} "${title}"` : `the ${kind} hook`;
  const item = runningItem() ?? origin.getStore();
  const why = item
    ? "tests are running already; move it out of the test or hook, to the top of the file or into a describe"
    : loadings.count > 0
    ? "its test module is not being loaded; register it while its file loads, with a top-level await if it must wait"
    : "only a test module can hold it, not a conftest, a plugin or a set-up file";
  return new Error(`Cannot register ${what}: ${why}`);
}
