/** The one collector behind every dialect: takes the suites, tests and hooks of the file that is being loaded. */

import { AsyncLocalStorage } from "node:async_hooks";
import { PlainError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { isThenable } from "../../base/maybe_async.ts";
import { nextTurn } from "../../base/originals.ts";
import { origin, runningItem } from "../../model/running.ts";
import { running } from "../../modules/registry/registry.ts";
import { Wait } from "../../worker/isolation/pending_work.ts";
import { startedBy } from "../../worker/isolation/test_file.ts";
import { type Loading, loadings, type Registration } from "../loading/state.ts";
import { withHint } from "../hints.ts";
import { Locator, type Site } from "./locate.ts";
import { rootHooksOf } from "./root_hooks.ts";
import { addCommonHook, noteOwner, sharedWith } from "./shared.ts";
import { specsOf } from "./specs.ts";
import { attach, createSuite, type Entry, type Hook, type Suite } from "./tree.ts";

/** The suite whose body started the present code. */
const around = new AsyncLocalStorage<Suite>();
const collectors = new WeakMap<Loading, Collector>();

class Collector {
  readonly root = createSuite({ name: "runner" }, "", {});
  readonly #loading: Loading;
  readonly #locator: Locator;

  constructor(loading: Loading) {
    this.#loading = loading;
    this.#locator = new Locator(loading);
  }

  locate(title: string | undefined, callback: unknown, suite: Suite): Site {
    return this.#locator.find(title, callback, suite);
  }

  add(entry: Entry, suite: Suite, { line }: Site): void {
    const { lateRegistrations, context } = this.#loading;
    if (suite === this.root) noteOwner(entry);
    lateRegistrations?.arrived(line);
    if (lateRegistrations?.isOverdue && suite === this.root && !entry.dialect.takesLateTests) {
      const problem = new PlainError(tooLate(entry).message, { file: context.path, line });
      if (entry.kind === "test") entry.problem = problem;
      else if (entry.kind === "suite") entry.failure = [problem];
    }
    entry.line = line;
    attach(entry, suite);
  }

  async finish(): Promise<Registration> {
    const { root } = this;
    // A chain of promises that the module started may still be registering.
    await nextTurn();
    // `node:test` takes tests for as long as anything is pending, wherever the call is written.
    if (this.#loading.file.profile.dialect === "node") await new Wait([this.#loading.file]).forWorkOfLoading();
    await finishSuite(root);
    const rootHooks = rootHooksOf(this.#loading);
    const whole = createSuite(root.dialect, "", root.options);
    for (const entry of new Set([...sharedWith(this.#loading), ...root.children, ...root.hooks])) {
      if (!rootHooks?.take(entry, this.#loading)) attach(entry, whole);
    }
    // A helper's suite is unfinished if the file that first imported it could not be loaded.
    await finishSuite(whole);
    const registration = specsOf(whole, this.#loading.context);
    return { ...registration, setups: [...rootHooks?.setups() ?? [], ...registration.setups] };
  }
}

function collectorOf(loading: Loading): Collector {
  return getOrAdd(collectors, loading, () => new Collector(loading));
}

loadings.finish = (loading) => {
  const isConcerned = collectors.has(loading) || sharedWith(loading).length > 0 ||
    loading.file.profile.dialect === "node";
  return isConcerned ? collectorOf(loading).finish() : undefined;
};

async function finishSuite(suite: Suite): Promise<void> {
  if (suite.isClosed) return;
  try {
    if (suite.finish) await suite.finish();
  } catch (thrown) {
    suite.failure = [withHint(thrown)];
  }
  // The list may grow meanwhile.
  for (const child of suite.children) if (child.kind === "suite") await finishSuite(child);
  suite.isClosed = true;
}

/** The suite that a call would now register in. Nothing if no file is being loaded. */
export function currentSuite(): Suite | undefined {
  if (runningItem() || !loadings.current) return undefined;
  return around.getStore() ?? collectorOf(loadings.current).root;
}

/** Where the present call stands. `each` asks once for all its rows. */
export function locate(title: string | undefined, callback: unknown): Site | undefined {
  const suite = currentSuite();
  return suite && collectorOf(loadings.current!).locate(title, callback, suite);
}

export function register<T extends Entry>(entry: T, site?: Site): T {
  const suite = currentSuite();
  const isHook = entry.kind !== "suite" && entry.kind !== "test";
  if (suite?.isClosed || runningItem() || origin.getStore()) throw tooLate(entry);
  if (!suite) {
    // Outside a test module, only a conftest, a plugin or a set-up file can register anything.
    if (!isHook || (loadings.hasBegun && running.length === 0)) throw tooLate(entry);
    addCommonHook(entry as Hook);
    return entry;
  }
  const loading = loadings.current!;
  // A timer of a file that was collected earlier has fired.
  if ((startedBy.getStore() ?? loading.file) !== loading.file) throw tooLate(entry);
  // The line of a hook is never shown.
  const collector = collectorOf(loading);
  collector.add(entry, suite, site ?? (isHook ? {} : collector.locate(entry.title, entry.source, suite)));
  return entry;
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
    suite.failure = [withHint(thrown)];
  }
  return suite;
}

function tooLate({ kind, title }: Entry): Error {
  const what = kind === "suite" || kind === "test" ? `the ${kind} "${title}"` : `the ${kind} hook`;
  const item = runningItem() ?? origin.getStore();
  const why = item
    ? "tests are running already; move it out of the test or hook, to the top of the file or into a describe"
    : loadings.hasBegun
    ? "its test module is not being loaded; register it while its file loads, with a top-level await if it must wait"
    : "only a test module can hold it, not a conftest, a plugin or a set-up file";
  return new Error(`Cannot register ${what}: ${why}`);
}
