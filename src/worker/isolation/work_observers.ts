/** Wraps the functions that start the common kinds of pending work. Any other kind is found by asking the host. */

import { AsyncLocalStorage } from "node:async_hooks";
import { unlessThrows } from "../../base/errors.ts";
import { isThenable } from "../../base/maybe_async.ts";
import { clearTimeout, now, setTimeout } from "../../base/originals.ts";
import type { Handle } from "../../host/event_loop.ts";
import { runtime } from "../../host/runtime.ts";
import { wrap } from "../../host/wrap.ts";
import { addServer, addWork, findOwner, Leftovers, waitsForWork, type Work } from "./pending_work.ts";
import { currentFile, owningFile } from "./test_file.ts";

type Emitter = NodeJS.EventEmitter & Handle;
type Methods = Record<string, (this: Emitter, ...args: unknown[]) => unknown>;

const { getBuiltinModule } = process;
const emitter: NodeJS.EventEmitter = process;
const observed = new WeakSet<object>();
/** The sockets, children and workers on which `unref` was called last. They have no `hasRef`. */
const unreferenced = new WeakSet<object>();
/** Deno keeps a running server's promise, but not the object that can unreference it. This keeps that for as long. */
const serversByEnd = new WeakMap<object, Handle>();

export function observeGlobals(): void {
  observeTimers(globalThis);
  wrap(globalThis, "fetch", (call, args) => {
    const result = call(...args);
    return isThenable(result) && findOwner() ? endingWith(result, addWork({ what: "a call of fetch" })) : result;
  });
  if (runtime.id === "bun") raiseWorkerErrors();
  for (const [holder, name] of runtime.serverFunctions) {
    wrap(holder, name, (call, args) => {
      const server = call(...args) as Handle & { finished?: object };
      if (server.finished) serversByEnd.set(server.finished, server);
      addServer(server);
      return server;
    });
  }
}

/** Bun drops the uncaught error of a web `Worker` to which nobody listens. The other hosts raise it in the parent. */
function raiseWorkerErrors(): void {
  globalThis.Worker = new Proxy(Worker, {
    construct(target, args, newTarget) {
      const worker: Worker = Reflect.construct(target, args, newTarget);
      if (!findOwner()) return worker;
      const asStarter = AsyncLocalStorage.snapshot();
      let isHeard = false;
      worker.addEventListener("error", ({ error, message }) => {
        if (!isHeard && !worker.onerror) {
          asStarter(() => emitter.emit("uncaughtException", error ?? new Error(message)));
        }
      });
      wrap(worker, "addEventListener", (call, args) => (isHeard ||= args[0] === "error", call(...args)));
      return Object.defineProperty(worker, "addEventListener", { enumerable: false });
    },
  });
}

/** Whether a built-in module has yet to be observed. A file that has modules of its own and does not wait needs none. */
export function needsObserving(name: string, exports: object): boolean {
  if (currentFile().profile.isIsolated && !waitsForWork(currentFile())) return false;
  return Object.hasOwn(OBSERVERS, name) && !observed.has(exports);
}

/** Call it before the user's code gets the module. */
export function observeBuiltIn(name: string, exports: object): void {
  if (observed.has(exports)) return;
  observed.add(exports);
  // A host may have frozen a part of the module.
  unlessThrows(() => OBSERVERS[name](exports as never));
}

const observeNet = () => observeBuiltIn("node:net", getBuiltinModule("node:net"));

const OBSERVERS: Record<string, (exports: never) => void> = {
  "node:timers": observeTimers,
  "node:timers/promises": observeSleep,
  "node:net": ({ Server, Socket }: typeof import("node:net")) => {
    observeServers(Server.prototype);
    observeHandles(Socket.prototype, "connect", { what: "a connection", isConnection: true });
  },
  "node:tls": observeNet,
  "node:http2": observeNet,
  "node:http": observeHttp,
  "node:https": observeHttp,
  "node:child_process": ({ ChildProcess }: typeof import("node:child_process")) =>
    observeHandles(ChildProcess.prototype, "spawn", { what: "a child process" }),
  "node:worker_threads": observeWorkers,
};

const dueAfter = (delay: unknown) => now() + (Number(delay) || 0);

function observeTimers(holder: object): void {
  for (const [name, what] of [["setTimeout", "a timer"], ["setInterval", "an interval"]]) {
    const isInterval = name === "setInterval";
    wrap(holder, name, (call, args) => {
      const handle = call(...args) as Work["handle"];
      const file = findOwner();
      if (file?.backgroundWork?.hasEnded) file.state(Leftovers).hasLostTimer = true;
      // Those of an isolated file that does not wait are cleared before anything else waits.
      else if (file || !owningFile()?.backgroundWork) {
        addWork({ what, due: dueAfter(args[1]), isInterval, handle }, file);
      }
      return handle;
    });
  }
}

/** The promise has no handle, so a timer of the same length keeps the event loop alive in its place. */
function observeSleep(timers: object): void {
  wrap(timers, "setTimeout", (call, args) => {
    const [delay, value, options = {}] = args as [number, unknown, { ref?: unknown }?];
    if (typeof options !== "object" || options === null || (options.ref ?? true) !== true) return call(...args);
    const result = call(delay, value, { ...options, ref: false });
    const file = findOwner();
    if (file?.backgroundWork?.hasEnded) file.state(Leftovers).hasLostTimer = true;
    const handle = setTimeout(() => {}, Number(delay) || 0);
    addWork({ what: "a timer", due: dueAfter(delay), handle }, file);
    return endingWith(result, () => clearTimeout(handle));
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

function observeHttp(http: typeof import("node:http")): void {
  observeNet();
  if (Object.hasOwn(http.Server.prototype, "listen")) observeServers(http.Server.prototype);
  for (const name of ["request", "get"]) {
    wrap(http, name, (call, args) => {
      const request = call(...args) as NodeJS.EventEmitter;
      if (!findOwner()) return request;
      const end = addWork({ what: "an HTTP request" });
      // A listener for `response` or `upgrade` would change what the request does.
      wrap(request, "emit", (emit, args) => {
        if (["response", "upgrade", "connect", "error", "close"].includes(args[0] as string)) end();
        return emit(...args);
      });
      return Object.defineProperty(request, "emit", { enumerable: false });
    });
  }
}

function observeServers(prototype: object): void {
  const methods = prototype as Methods;
  const { listen } = methods;
  methods.listen = function (...args) {
    addServer(this.off("connection", addConnection).on("connection", addConnection));
    return listen.apply(this, args);
  };
}

/** A test may hand a server any stream as a connection. */
function addConnection(socket: Partial<Handle> | undefined): void {
  if (socket?.unref) addServer(socket as Handle);
}

/** Observes the objects of a class from a call of `start` until they close. */
function observeHandles(prototype: object, start: string, work: Work): void {
  const methods = prototype as Methods;
  const begin = methods[start];
  const ends = new WeakMap<object, () => void>();
  observeReferences(methods);
  methods[start] = function (...args) {
    const result = begin.apply(this, args);
    ends.get(this)?.();
    const end = addWork({ ...work, handle: handleOf(this) });
    ends.set(this.once("close", end), end);
    return result;
  };
}

function observeWorkers(threads: { Worker: typeof import("node:worker_threads").Worker }): void {
  observeReferences(threads.Worker.prototype as unknown as Methods);
  threads.Worker = new Proxy(threads.Worker, {
    construct(target, args, newTarget) {
      const worker = Reflect.construct(target, args, newTarget);
      return worker.once("exit", addWork({ what: "a Worker", handle: handleOf(worker) }));
    },
  });
}

function observeReferences(methods: Methods): void {
  const { ref, unref } = methods;
  methods.ref = function () {
    unreferenced.delete(this);
    return ref.call(this);
  };
  methods.unref = function () {
    unreferenced.add(this);
    return unref.call(this);
  };
}

/** The pipes to a child process go with it. */
function handleOf(owner: Handle & { stdio?: (Partial<Handle> | null)[] }): Work["handle"] {
  const parts = () => [owner, ...owner.stdio ?? []];
  return {
    hasRef: () => !unreferenced.has(owner),
    ref: () => parts().forEach((part) => part?.ref?.()),
    unref: () => parts().forEach((part) => part?.unref?.()),
  };
}
