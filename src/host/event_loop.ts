/** Asks the host whether this thread has work left, of the kinds that would keep a process alive. */

import { clearTimeout, nextTurn, setTimeout, sleep } from "../base/originals.ts";
import { hostId } from "./id.ts";
import { isMainThread } from "./thread.ts";
import { wrap } from "./wrap.ts";

/** Something that keeps the event loop alive unless it is unreferenced, such as a timer or a socket. */
export interface Handle {
  ref(): unknown;
  unref(): unknown;
}

/** The part of Deno's internals that is used here. An operation is what its async functions wait for. */
interface DenoCore {
  promiseIdSymbol: symbol;
  eventLoopHasMoreWork(): boolean;
  hasPromise(id: number): boolean;
  refOpPromise(promise: object): void;
  unrefOpPromise(promise: object): void;
}

const denoCore = (): DenoCore => Reflect.get(Deno, Reflect.get(Deno, "internal")).core;
const emitter: NodeJS.EventEmitter = process;
// Taken now, since the worker wraps them and a test may spy on them.
const { addListener, removeListener } = emitter;
const ownHandles: Handle[] = [];

/** Names the handle by which a worker waits for its coordinator. Call it before any of the user's code runs. */
export function keepAliveWith(handle: object): void {
  ownHandles.push(handle as Handle);
  if (hostId === "deno" && !isMainThread) ownHandles.push(...firstOperations());
}

/** A thread of Deno waits for its parent's messages in one of its first operations, to which it offers no handle. */
function firstOperations(): Handle[] {
  const core = denoCore();
  return Array.from({ length: 16 }, (_, id) => id).filter((id) => core.hasPromise(id)).map((id) => {
    const promise = { [core.promiseIdSymbol]: id };
    return { ref: () => core.refOpPromise(promise), unref: () => core.unrefOpPromise(promise) };
  });
}

/** Gives true as soon as only `ignored` and the worker's own handles are left, or false after so many milliseconds. */
export function becomesIdle(ignored: readonly Handle[], milliseconds: number): Promise<boolean> {
  return (hostId === "deno" ? askDeno : waitForBeforeExit)([...ownHandles, ...ignored], milliseconds);
}

async function askDeno(ignored: Handle[], milliseconds: number): Promise<boolean> {
  // A timer counts as work for as long as its callback runs.
  await nextTurn();
  for (const handle of ignored) handle.unref();
  const isIdle = !denoCore().eventLoopHasMoreWork();
  for (const handle of ignored) handle.ref();
  if (!isIdle) await sleep(milliseconds);
  return isIdle;
}

/** Bun and Node tell of an empty loop by `beforeExit`, and go on if a listener gives them work again. */
function waitForBeforeExit(ignored: Handle[], milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const restoreListeners = setListenersAside();
    const end = (isIdle: boolean) => {
      for (const handle of ignored) handle.ref();
      clearTimeout(timer);
      removeListener.call(process, "beforeExit", onIdle);
      restoreListeners();
      resolve(isIdle);
    };
    const onIdle = () => end(true);
    const timer = setTimeout(() => end(false), milliseconds);
    addListener.call(process, "beforeExit", onIdle);
    for (const handle of [timer, ...ignored]) handle.unref();
  });
}

/** The process is not about to end, so the user's listeners must not hear that it is. Gives the function to undo it. */
function setListenersAside(): () => void {
  const listeners = new Set<unknown>(emitter.listeners("beforeExit"));
  if (listeners.size === 0) return () => {};
  for (const listener of listeners) removeListener.call(process, "beforeExit", listener as () => void);
  const removers = { off: process.off, removeListener: process.removeListener };
  for (const name of Object.keys(removers)) {
    wrap(process, name, (call, [event, listener]) => {
      if (event === "beforeExit") listeners.delete(listener);
      return call(event, listener);
    });
  }
  return () => {
    Object.assign(process, removers);
    for (const listener of listeners) addListener.call(process, "beforeExit", listener as () => void);
  };
}
