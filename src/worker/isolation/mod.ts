/** Isolates a file: gives it modules of its own, and afterwards undoes all that it has done to the worker. */

import { isThenable } from "../../base/maybe_async.ts";
import { wrap } from "../../host/wrap.ts";
import { origin, runningItem } from "../../model/running.ts";
import { installedLoader } from "../../modules/loader.ts";
import { builtInName } from "../../modules/registry/targets.ts";
import { BackgroundWork, isTracked, trackBuiltIn, trackGlobals } from "./background_work.ts";
import { GlobalState } from "./global_state.ts";
import { findOwner } from "./pending_work.ts";
import { keepServerOrigins } from "./server_origins.ts";
import { currentFile, owningFile, startedBy, type TestFile, workerScope } from "./test_file.ts";
import { needsObserving, observeBuiltIn, observeGlobals } from "./work_observers.ts";

const { getBuiltinModule } = process;
let originalGlobals = new Set<PropertyKey>();
/** Made for the first isolated file. */
let globalState: GlobalState | undefined;
/** Objects to watch that were loaded before that. */
const lasting = new Map<string, object>();

const NO_MORE_WORK = Object.assign(new BackgroundWork(), { hasEnded: true });

function findWork(): BackgroundWork | undefined {
  const file = owningFile() ?? findOwner();
  // The file has been dropped. Its last item may still be running, to answer for the teardown of wider scopes.
  if (!file && origin.getStore() !== runningItem()) return NO_MORE_WORK;
  return file?.backgroundWork;
}

/** To run when the worker closes, after all fixtures have been torn down. The last to be added runs first. */
export const workerFinalizers: { label: string; run(): unknown }[] = [];

/** The files that have added hooks which surround the tests of their whole project. */
export const filesWithRootHooks = new WeakSet<TestFile>();

/** Call it once, before any of the user's code runs on this thread. */
export function prepareIsolation(): void {
  originalGlobals = new Set(Reflect.ownKeys(globalThis));
  observeGlobals();
  installedLoader().noteLasting = watchLasting;
}

export function isOriginalGlobal(name: string): boolean {
  return originalGlobals.has(name);
}

/** Has isolation watch an object that every file gets, such as a built-in module. */
export function watchLasting(name: string, exports: object): void {
  if (needsObserving(name, exports)) keepingChanges(() => observeBuiltIn(name, exports));
  // Looking at the module `bun` would load all of its lazy parts.
  if (lasting.has(name) || name === "bun") return;
  lasting.set(name, exports);
  // A class may be watched already, as the base of another. Keeping changes takes milliseconds, so it is not done in vain.
  if (isTracked(name)) {
    keepingChanges(() => {
      keepServerOrigins(name, exports);
      if (globalState) trackBuiltIn(name, exports, findWork);
    });
  }
  globalState?.watch(exports);
}

function startWatching(): GlobalState {
  trackGlobals(findWork);
  wrap(process, "getBuiltinModule", (call, [id]) => {
    const exports = call(id) as object | undefined;
    if (exports && builtInName(String(id)) !== "node:module") watchLasting(builtInName(String(id)), exports);
    return exports;
  });
  for (const [name, exports] of lasting) trackBuiltIn(name, exports, findWork);
  const state = new GlobalState([...originalGlobals]);
  for (const exports of lasting.values()) state.watch(exports);
  return state;
}

export function isolate(file: TestFile): void {
  const state = globalState ??= startWatching();
  state.start({ hasSharedCode: installedLoader().shared.isUsed });
  file.onLeave(() => state.restore());
  // It lies behind a setter that cannot be observed.
  const EventEmitter = getBuiltinModule("node:events");
  const { defaultMaxListeners } = EventEmitter;
  file.onLeave(() => void (EventEmitter.defaultMaxListeners = defaultMaxListeners));
  const work = file.backgroundWork = new BackgroundWork();
  file.onLeave(() => work.stop());
  file.ownRegistry();
}

/** Runs code whose effects are to outlast the present file, such as the setup of a `session` fixture. */
export function keepingChanges<T>(body: () => T): T {
  const keep = currentFile().backgroundWork && globalState!.startKeeping();
  let result: T | undefined;
  try {
    result = startedBy.run(workerScope, body);
    return keep && isThenable(result) ? Promise.resolve(result).finally(keep) as T : result;
  } finally {
    if (!isThenable(result)) keep?.();
  }
}
