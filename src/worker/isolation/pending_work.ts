/** Observes the timers, operations and exit listeners that a file and its tests leave behind, so as to wait for them. */

import { unlessThrows } from "../../base/errors.ts";
import { isThenable } from "../../base/maybe_async.ts";
import { nextTurn, now, sleep } from "../../base/originals.ts";
import { runtime } from "../../host/runtime.ts";
import { wrap } from "../../host/wrap.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { origin } from "../../model/running.ts";
import type { TimerHandle } from "./background_work.ts";
import { currentFile, type DialectName, owningFile, startedBy, type TestFile, workerScope } from "./test_file.ts";

/** Under the other runners, what is pending when a file ends is dropped. */
const WAITING_DIALECTS: readonly DialectName[] = ["runner", "mocha", "node"];
/** Milliseconds. */
const LONGEST_WAIT = 1000;
const POLL = 2;

export interface Work {
  /** In a sentence: `a timer`, `a call of fetch`. */
  what: string;
  /** Absent if the file started it as it loaded. */
  item: ItemContext | undefined;
  /** When it will end, if that is known. For an interval, its first tick. */
  due?: number;
  timer?: TimerHandle;
  isInterval?: boolean;
}

type ExitEvent = "beforeExit" | "exit";

export class PendingWork {
  readonly exitListeners: { event: ExitEvent; listener: (status: number) => unknown }[] = [];
  readonly #work = new Set<Work>();
  #pruneAt = 1000;

  /** What has not ended, and would keep a process of its own alive. */
  get unfinished(): Work[] {
    const isAlive = ({ timer }: Work) => !timer || (!timer._destroyed && timer.hasRef());
    return [...this.#work].filter((work) => isAlive(work) && !work.item?.signal.aborted);
  }

  /** Gives the function that tells of its end. A timer tells by itself. */
  add(work: Omit<Work, "item">): () => void {
    const added = { ...work, item: origin.getStore() };
    if (this.#work.add(added).size >= this.#pruneAt) {
      for (const other of this.#work) if (other.timer?._destroyed) this.#work.delete(other);
      this.#pruneAt = 2 * this.#work.size + 1000;
    }
    return () => void this.#work.delete(added);
  }
}

/** Waits, for a second at most, for the work that may end by then. Nothing if there is none. */
export function waitForPendingWork(files: readonly TestFile[]): Promise<void> | undefined {
  const deadline = now() + LONGEST_WAIT;
  const isDue = ({ due = deadline, isInterval }: Work) => due <= deadline && !(isInterval && now() > due + POLL);
  const hasWork = () => files.some((file) => file.findState(PendingWork)?.unfinished.some(isDue));
  const wait = async () => {
    do await sleep(POLL); while (hasWork() && now() < deadline + POLL);
    // A promise that was rejected and left is noticed only when the event loop turns.
    await nextTurn();
  };
  return hasWork() ? wait() : undefined;
}

/** That of the file whose loading or whose item started the present code. What serves several files is left out. */
function findPending(): PendingWork | undefined {
  const file = (startedBy.getStore() ?? origin.getStore()) && owningFile();
  return file && file !== workerScope && WAITING_DIALECTS.includes(file.profile.dialect)
    ? file.state(PendingWork)
    : undefined;
}

export function noteListener(event: unknown, listener: unknown): void {
  if (event !== "exit" && event !== "beforeExit") return;
  findPending()?.exitListeners.push({ event, listener: listener as () => unknown });
}

/** `keep` runs a change so that it outlasts an isolated file. */
export function observeGlobals(keep: (change: () => void) => void): void {
  observeTimers(globalThis);
  observePromise(globalThis, "fetch", () => {
    // On Node, looking at these loads all of `fetch`.
    if (findPending() && !hasObservedBodies) keep(observeBodies);
    return { what: "a call of fetch" };
  });
  for (const [holder, name] of runtime.asyncFunctions) observePromise(holder, name);
  for (const name of ["compile", "instantiate"]) observePromise(globalThis.WebAssembly ?? {}, name);
  onFirstUse("crypto", ({ subtle }: Crypto) => observeMethods(Object.getPrototypeOf(subtle)));
  // Deno's `require` does not go through `dlopen`.
  const { _extensions: loaders } = process.getBuiltinModule("node:module") as unknown as { _extensions: object };
  for (const [holder, name] of [[process, "dlopen"], [loaders, ".node"]] as const) {
    wrap(holder, name, (call, args) => {
      const result = call(...args);
      observeAddon(Object((args[0] as { exports: unknown }).exports));
      return result;
    });
  }
}

const observed = new WeakSet<object>();
let hasObservedBodies = false;

/** Whether a built-in module has yet to be observed. A file that has modules of its own and does not wait needs none. */
export function needsObserving(name: string, exports: object): boolean {
  const { isIsolated, dialect } = currentFile().profile;
  if (isIsolated && !WAITING_DIALECTS.includes(dialect)) return false;
  return Object.hasOwn(OBSERVERS, name) && !observed.has(exports);
}

/** Call it before the user's code gets the module. */
export function observeBuiltIn(name: string, exports: object): void {
  if (observed.has(exports)) return;
  observed.add(exports);
  // A host may have frozen a part of the module.
  unlessThrows(() => OBSERVERS[name](exports as never));
}

const QUERIES = /^(lookup|resolve|reverse)/;

const OBSERVERS: Record<string, (exports: never) => void> = {
  "node:timers": observeTimers,
  "node:timers/promises": (timers) =>
    observePromise(timers, "setTimeout", ([delay, , options]) => Object(options).ref !== false && timerOf(delay)),
  "node:fs": (fs: typeof import("node:fs")) => {
    observeCallbacks(fs);
    observeBuiltIn("node:fs/promises", fs.promises);
  },
  "node:fs/promises": (fs: object) => Object.keys(fs).forEach((name) => observePromise(fs, name)),
  "node:crypto": (crypto: typeof import("node:crypto")) => {
    observeCallbacks(crypto);
    observeCallbacks(crypto, ["randomBytes", "randomInt", "sign", "verify"]);
    observeMethods(Object.getPrototypeOf(crypto.subtle));
  },
  "node:dns": (dns: typeof import("node:dns")) => {
    observeCallbacks(dns, Object.keys(dns).filter((name) => QUERIES.test(name)));
    observeBuiltIn("node:dns/promises", dns.promises);
  },
  "node:dns/promises": (dns: object) =>
    Object.keys(dns).filter((name) => QUERIES.test(name)).forEach((name) => observePromise(dns, name)),
  "node:zlib": observeCallbacks,
  "node:http": observeRequests,
  "node:https": observeRequests,
  "node:child_process": ({ ChildProcess }: typeof import("node:child_process")) =>
    observeHandles(ChildProcess.prototype, "spawn", { what: "a child process" }),
  // An open connection does not hold the run, but it is worth a warning.
  "node:net": ({ Socket }: typeof import("node:net")) =>
    observeHandles(Socket.prototype, "connect", { what: "a connection", due: Infinity }),
  "node:worker_threads": observeWorkers,
};

function timerOf(delay: unknown): Omit<Work, "item"> {
  return { what: "a timer", due: now() + (Number(delay) || 0) };
}

function observeTimers(holder: object): void {
  for (const name of ["setTimeout", "setInterval"]) {
    wrap(holder, name, (call, args) => {
      const timer = call(...args) as TimerHandle;
      const kind = name === "setInterval" && { what: "an interval", isInterval: true };
      findPending()?.add({ ...timerOf(args[1]), ...kind, timer });
      return timer;
    });
  }
}

function observePromise(
  holder: object,
  name: string,
  describe = (_args: unknown[]): Omit<Work, "item"> | false => ({ what: `a call of ${name}` }),
): void {
  wrap(holder, name, (call, args) => {
    const result = call(...args);
    const work = isThenable(result) && describe(args);
    const end = work && findPending()?.add(work);
    return end ? endingWith(result, end) : result;
  });
}

/** A new promise, since a handler on the given one would hide a rejection that nobody else handles. */
async function endingWith(promise: unknown, end: () => void): Promise<unknown> {
  try {
    return await promise;
  } finally {
    end();
  }
}

/** Unless they are named, the functions that take a callback are those that have a synchronous twin. */
function observeCallbacks(
  exports: object,
  names = Object.keys(exports).filter((name) => `${name}Sync` in exports),
): void {
  for (const name of names) {
    wrap(exports, name, (call, args) => {
      const callback = args.at(-1);
      const end = isCallback(callback) && findPending()?.add({ what: `a call of ${name}` });
      if (!end) return call(...args);
      try {
        return call(...args.slice(0, -1), function (this: unknown, ...results: unknown[]) {
          end();
          return callback.apply(this, results);
        });
      } catch (thrown) {
        end();
        throw thrown;
      }
    });
  }
}

/** By the convention of names, since an addon may also be handed a class, which it never calls. */
function isCallback(value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === "function" && !/^[A-Z]/.test(value.name);
}

/** The functions that an object has as plain properties and lets be replaced, apart from classes. */
function methodsOf(holder: object): string[] {
  return Object.entries(Object.getOwnPropertyDescriptors(holder))
    .filter(([name, { value, writable }]) =>
      writable && typeof value === "function" && !/^[A-Z]|^constructor$/.test(name)
    )
    .map(([name]) => name);
}

function observeMethods(holder: object): void {
  if (observed.has(holder)) return;
  observed.add(holder);
  for (const name of methodsOf(holder)) observePromise(holder, name);
}

function observeBodies(): void {
  hasObservedBodies = true;
  for (const name of ["arrayBuffer", "blob", "bytes", "formData", "json", "text"]) {
    unlessThrows(() => observePromise(Response.prototype, name));
  }
}

/** Nothing tells which of its functions start work, so all that give a promise or take a callback last count. */
function observeAddon(exports: Record<string, { prototype?: object }>): void {
  const classes = Object.entries(Object.getOwnPropertyDescriptors(exports))
    .flatMap(([name, { value }]) => /^[A-Z]/.test(name) && value?.prototype ? [value, value.prototype] : []);
  for (const holder of [exports, ...classes].filter((holder) => !observed.has(holder))) {
    observeCallbacks(holder, methodsOf(holder));
    observeMethods(holder);
  }
}

/** A host may make a global only when it is first read, which takes time. */
function onFirstUse<Value>(name: string, observe: (value: Value) => void): void {
  const { get, value, ...rest } = Object.getOwnPropertyDescriptor(globalThis, name) ?? {};
  if (!get) return void unlessThrows(() => observe(value));
  let isUsed = false;
  Object.defineProperty(globalThis, name, {
    ...rest,
    get() {
      const found = get.call(globalThis);
      if (!isUsed) unlessThrows(() => observe(found));
      isUsed = true;
      return found;
    },
  });
}

function observeRequests(http: object): void {
  for (const name of ["request", "get"]) {
    wrap(http, name, (call, args) => {
      const request = call(...args) as NodeJS.EventEmitter;
      const end = findPending()?.add({ what: "an HTTP request" });
      if (!end) return request;
      // A listener for `response` or `upgrade` would change what the request does.
      wrap(request, "emit", (emit, args) => {
        if (["response", "upgrade", "connect", "error", "close"].includes(args[0] as string)) end();
        return emit(...args);
      });
      return Object.defineProperty(request, "emit", { enumerable: false });
    });
  }
}

/** Observes the objects of a class from a call of `start` until they close or are unreferenced. */
function observeHandles(prototype: NodeJS.EventEmitter, start: string, work: Omit<Work, "item">): void {
  type Methods = Record<string, (this: NodeJS.EventEmitter, ...args: unknown[]) => unknown>;
  const methods = prototype as unknown as Methods;
  const { [start]: begin, unref } = methods;
  const ends = new WeakMap<object, () => void>();
  methods[start] = function (...args) {
    const result = begin.apply(this, args);
    ends.get(this)?.();
    const end = findPending()?.add(work);
    if (end) ends.set(this.once("close", end), end);
    return result;
  };
  methods.unref = function () {
    ends.get(this)?.();
    return unref.call(this);
  };
}

function observeWorkers(threads: { Worker: typeof import("node:worker_threads").Worker }): void {
  threads.Worker = new Proxy(threads.Worker, {
    construct(target, args, newTarget) {
      const worker = Reflect.construct(target, args, newTarget);
      const end = findPending()?.add({ what: "a Worker" });
      if (end) wrap(worker.once("exit", end), "unref", (call) => (end(), call()));
      return worker;
    },
  });
}
