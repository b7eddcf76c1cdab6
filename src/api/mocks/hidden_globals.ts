/**
 * Hides globals from the modules of one file. They cannot be deleted, since the host's own modules, the DOM's package
 * and the runner look them up on the same global object. So each becomes a getter that checks who reads it.
 */

import { isAbsolute } from "node:path";
import { read, write } from "../../worker/isolation/properties.ts";
import type { TestFile } from "../../worker/isolation/test_file.ts";

const HostError = Error;
const { captureStackTrace } = Error;
const hidingGetters = new WeakSet<object>();

/** The file must be isolated, which undoes this. A value that is assigned later, as by a polyfill, is seen by all. */
export function hideGlobal(file: TestFile, name: string): void {
  const original = read(globalThis, name);
  const hiding = { get, set, configurable: true, enumerable: false };
  function get(): unknown {
    const reader = fileOfCaller(get);
    if (reader && isAbsolute(reader) && file.registry.hasLoaded(reader)) return undefined;
    if (!original?.get) return original?.value;
    // Node.js loads some globals on first use, and then puts the value in the getter's place.
    const value = original.get.call(globalThis);
    write(globalThis, name, hiding);
    return value;
  }
  function set(value: unknown): void {
    if (value !== undefined) write(globalThis, name, { value, configurable: true, enumerable: true, writable: true });
  }
  hidingGetters.add(get);
  write(globalThis, name, hiding);
}

export function isHiddenGlobal(name: string): boolean {
  const getter = read(globalThis, name)?.get;
  return getter !== undefined && hidingGetters.has(getter);
}

function fileOfCaller(callee: () => unknown): string | undefined {
  const { prepareStackTrace, stackTraceLimit } = HostError;
  const holder: { stack?: string } = {};
  HostError.prepareStackTrace = (_, [caller]) => caller?.getFileName();
  HostError.stackTraceLimit = 1;
  captureStackTrace(holder, callee);
  const { stack: file } = holder;
  Object.assign(HostError, { prepareStackTrace, stackTraceLimit });
  return file;
}
