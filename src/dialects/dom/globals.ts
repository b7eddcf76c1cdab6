/** Puts a window's names on the global object, which then stands for the window, as in Vitest. */

import { majorOf } from "../../api/expect/versions.ts";
import { hideGlobal } from "../../api/mocks/hidden_globals.ts";
import { runningItem } from "../../model/running.ts";
import { isOriginalGlobal } from "../../worker/isolation/mod.ts";
import { type Descriptor, write } from "../../worker/isolation/properties.ts";
import type { TestFile } from "../../worker/isolation/test_file.ts";
import type { OpenWindow, Page } from "./window.ts";

/** Names that the hosts have too, and for which the DOM accepts only its own. */
const TAKEN_OVER = new RegExp(
  "^(\\w*Event|EventTarget|DOMException|Blob|File|FileList|FileReader|FormData|Storage|Location|Navigator|Image\\w*|DOM\\w+|" +
    "navigator|location|(local|session)Storage|name|close|closed|alert|confirm|prompt|postMessage|on[a-z]+|" +
    "(add|remove)EventListener)$",
);
const SELF = ["window", "self", "top", "parent"];
const HOST = { Event, dispatchEvent: globalThis.dispatchEvent };

function namesOf(page: Page): string[] {
  const names = new Set<string>(["addEventListener", "removeEventListener"]);
  for (let owner = page; owner && Object.getPrototypeOf(owner); owner = Object.getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) names.add(name);
  }
  return [...names].filter((name) =>
    !name.startsWith("_") && name !== "constructor" && (!isOriginalGlobal(name) || TAKEN_OVER.test(name))
  );
}

function describe(page: Page, name: string): PropertyDescriptor {
  let bound: [source: unknown, bound: unknown] | undefined;
  return {
    configurable: true,
    get() {
      const value = page[name];
      if (typeof value !== "function" || !/^(?!on)[a-z]/.test(name)) return value;
      if (bound?.[0] !== value) bound = [value, value.bind(page)];
      return bound![1];
    },
    set(value) {
      // These are the page's own business: it calls the handlers, and takes the address for a navigation.
      if (/^on[a-z]+$/.test(name) || (name === "location" && typeof value === "string")) page[name] = value;
      else Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
    },
  };
}

/** The properties that make the global object this page's window. */
export function globalsOf(page: Page): Map<string, PropertyDescriptor> {
  const plain = (value: unknown) => ({ value, configurable: true, writable: true });
  const globals = new Map(namesOf(page).map((name) => [name, describe(page, name)]));
  for (const name of SELF) globals.set(name, plain(globalThis));
  // Tests of code for servers hide it by a spy on its getter.
  const set = (value: unknown) => void Object.defineProperty(globalThis, "window", plain(value));
  globals.set("window", { configurable: true, get: () => globalThis, set });
  // Deno sends its own events, such as an unhandled rejection, through this global.
  const dispatch = (event: Event) =>
    event instanceof HOST.Event && HOST.dispatchEvent
      ? HOST.dispatchEvent.call(globalThis, event)
      : page.dispatchEvent(event);
  return globals.set("dispatchEvent", plain(dispatch));
}

export function putGlobals(globals: Iterable<[string, Descriptor]>): void {
  for (const [name, descriptor] of globals) write(globalThis, name, descriptor);
}

/** Makes a window that of an isolated file. */
export function showWindow(file: TestFile, { page, close }: ReturnType<OpenWindow>): void {
  connect(page);
  putGlobals(globalsOf(page));
  file.onLeave(close);
  if (file.profile.project?.runner === "jest") hideWhatJestLacks(file, page);
  if (file.profile.variables?.SSR === process.env.SSR) process.env.SSR &&= "";
}

/**
 * Under Jest the window is the global object, and has few of the host's globals. These are the ones that libraries look
 * for to choose how they work: without them React schedules by `setTimeout`, and a polyfill of `fetch` installs itself.
 */
function hideWhatJestLacks(file: TestFile, page: Page): void {
  const immediates = majorOf("jest") < 27 ? [] : ["setImmediate", "clearImmediate"];
  for (const name of [...immediates, "MessageChannel", "fetch", "Request", "Response"]) {
    if (!(name in page)) hideGlobal(file, name);
  }
}

/** Lets the page and the host's own objects work together. */
export function connect(page: Page): void {
  Object.defineProperty(page.document, "defaultView", { get: () => globalThis, configurable: true });
  acceptHostSignals(page);
  failOnUncaught(page);
}

/** `AbortController` stays the host's, for `fetch`, but jsdom takes only its own. */
function acceptHostSignals({ EventTarget, AbortSignal: PageSignal }: Page): void {
  const { prototype } = EventTarget;
  const { addEventListener } = prototype;
  if (PageSignal === AbortSignal || Object.hasOwn(addEventListener, "acceptsHostSignals")) return;
  prototype.addEventListener = Object.assign(function (this: Page, type: string, listener: unknown, options?: Page) {
    if (!(options?.signal instanceof AbortSignal)) return addEventListener.call(this, type, listener, options);
    const { signal, ...rest } = options!;
    if (signal.aborted) return;
    signal.addEventListener("abort", () => this.removeEventListener(type, listener, rest), { once: true });
    addEventListener.call(this, type, listener, rest);
  }, { acceptsHostSignals: true });
}

/** An error in a listener fails the test, unless the test listens for errors itself. */
function failOnUncaught(page: Page): void {
  const listeners = new Set<unknown>();
  const { addEventListener, removeEventListener } = page;
  addEventListener.call(page, "error", (event: Page) => {
    if (listeners.size > 0 || page.onerror || !event.error || !runningItem()) return;
    event.preventDefault();
    runningItem()!.addFailure(event.error, "uncaught error in the page");
  });
  page.addEventListener = (type: string, listener: unknown, options: unknown) => {
    if (type === "error") listeners.add(listener);
    addEventListener.call(page, type, listener, options);
  };
  page.removeEventListener = (type: string, listener: unknown, options: unknown) => {
    if (type === "error") listeners.delete(listener);
    removeEventListener.call(page, type, listener, options);
  };
}
