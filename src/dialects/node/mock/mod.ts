/** The `mock` of `node:test`: a tracker of the mocks that it has made. */

import { currentFile } from "../../../worker/isolation/test_file.ts";
import type { Callback } from "../../suites/chain.ts";
import { FunctionMock, type Mocked, PropertyMock } from "./records.ts";
import { MockTimers } from "./timers.ts";

interface MethodOptions {
  getter?: boolean;
  setter?: boolean;
  times?: number;
}

interface ModuleOptions {
  exports?: object;
  namedExports?: object;
  defaultExport?: unknown;
}

/** The implementation and the options may each be left out. */
function readArguments(args: unknown[]): [functions: Callback[], options: MethodOptions] {
  const options = args.find((arg) => typeof arg === "object" && arg !== null) ?? {};
  return [args.filter((arg) => typeof arg === "function") as Callback[], options];
}

/** Puts a descriptor in place until the result is called, or the file ends. */
function replace(object: object, key: PropertyKey, descriptor: PropertyDescriptor): () => void {
  const before = Object.getOwnPropertyDescriptor(object, key);
  currentFile().restoreOnLeave(object, key);
  Object.defineProperty(object, key, descriptor);
  return () => void (before ? Object.defineProperty(object, key, before) : Reflect.deleteProperty(object, key));
}

function findDescriptor(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  if (object === null) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? findDescriptor(Object.getPrototypeOf(object), key);
}

export class MockTracker {
  #mocks: { restore(): void }[] = [];
  #timers: MockTimers | undefined;

  get timers(): MockTimers {
    return this.#timers ??= new MockTimers();
  }

  fn(...args: unknown[]): Mocked<FunctionMock> {
    const [[original = function () {}, implementation = original], { times }] = readArguments(args);
    const mock = new FunctionMock(original, implementation, times);
    this.#mocks.push(mock);
    return mock.fn;
  }

  method(object: object, name: PropertyKey, ...args: unknown[]): Mocked<FunctionMock> {
    const [[implementation], { getter, setter, times }] = readArguments(args);
    if (getter && setter) throw new TypeError("mock.method cannot take both getter and setter");
    const descriptor = findDescriptor(object, name);
    const slot = getter ? "get" : setter ? "set" : "value";
    const original = descriptor?.[slot];
    if (typeof original !== "function") {
      throw new TypeError(`Cannot mock "${String(name)}": it must be a ${slot === "value" ? "method" : `${slot}ter`}`);
    }
    const mock = new FunctionMock(original, implementation ?? original, times);
    mock.onRestore = replace(object, name, { ...descriptor, [slot]: mock.fn });
    this.#mocks.push(mock);
    return mock.fn;
  }

  getter(object: object, name: PropertyKey, ...args: unknown[]): Mocked<FunctionMock> {
    const [functions, options] = readArguments(args);
    return this.method(object, name, ...functions, { ...options, getter: true });
  }

  setter(object: object, name: PropertyKey, ...args: unknown[]): Mocked<FunctionMock> {
    const [functions, options] = readArguments(args);
    return this.method(object, name, ...functions, { ...options, setter: true });
  }

  property(object: object, name: PropertyKey, ...given: unknown[]): object {
    const descriptor = Object.getOwnPropertyDescriptor(object, name);
    if (!descriptor) throw new TypeError(`Cannot mock "${String(name)}": the object has no such property`);
    const mock = new PropertyMock(given.length > 0 ? given[0] : Reflect.get(object, name));
    const { configurable, enumerable, writable } = descriptor;
    const set = (value: unknown) => {
      if (writable === false) throw new TypeError(`Cannot set "${String(name)}": it is not writable`);
      mock.mockImplementation(value);
    };
    mock.restore = replace(object, name, { configurable, enumerable, get: () => mock.read(), set });
    this.#mocks.push(mock);
    return new Proxy(object, { get: (target, key) => key === "mock" ? mock : Reflect.get(target, key) });
  }

  module(specifier: string | URL, options: ModuleOptions = {}): { restore(): void } {
    const { mockModuleNow }: typeof import("../../../api/mocks/modules.ts") = require("../../../api/mocks/modules.ts");
    const byDefault = "defaultExport" in options && { default: options.defaultExport };
    const exported = { ...options.namedExports, ...byDefault, ...options.exports };
    const mock = { restore: mockModuleNow(String(specifier), exported) };
    this.#mocks.push(mock);
    return mock;
  }

  /** The last comes off first, so that a method which was mocked twice ends as it began. */
  restoreAll(): void {
    for (const mock of this.#mocks.toReversed()) mock.restore();
  }

  reset(): void {
    this.restoreAll();
    this.#timers?.reset();
    this.#mocks = [];
  }
}

/** The `mock` that the module exports stands for a tracker of the present file. */
export const fileMock: MockTracker = new Proxy({} as MockTracker, {
  get(_, key) {
    const tracker = currentFile().state(MockTracker);
    const value = Reflect.get(tracker, key);
    return typeof value === "function" ? value.bind(tracker) : value;
  },
});
