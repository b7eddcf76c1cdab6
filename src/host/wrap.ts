/** Helpers for putting a wrapper in the place of one of the host's functions. */

import type { OutputSink } from "./runtime_types.ts";

type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;

/** Replaces `holder[name]`. The wrapper keeps the original's properties, such as the one that `promisify` reads. */
export function wrap(holder: object, name: string, wrapper: (call: AnyFunction, args: unknown[]) => unknown): void {
  const functions = holder as Record<string, AnyFunction>;
  const original = functions[name];
  if (typeof original !== "function") return;
  const replacement: AnyFunction = function (...args) {
    return wrapper(original.bind(this), args);
  };
  const { prototype: _, ...properties } = Object.getOwnPropertyDescriptors(original) as PropertyDescriptorMap;
  functions[name] = Object.defineProperties(replacement, properties);
}

/** Makes a scheduling function, such as `setTimeout`, hand what its callbacks throw to `report`. */
export function reportCallbackErrors(name: string, report: (thrown: unknown) => void): void {
  wrap(globalThis, name, (call, [callback, ...rest]) => {
    if (typeof callback !== "function") return call(callback, ...rest);
    return call(function (this: unknown, ...args: unknown[]) {
      try {
        callback.apply(this, args);
      } catch (thrown) {
        report(thrown);
      }
    }, ...rest);
  });
}

/** One entry of a child's `stdio`, changed so that what it would inherit is captured. */
export function redirectEntry(entry: unknown, position: number, sink: OutputSink): unknown {
  if (!sink.isCapturing) return entry;
  const descriptor = entry === "inherit" ? position : (entry as { fd?: unknown } | null | undefined)?.fd ?? entry;
  // Tests that run side by side cannot share the keyboard.
  if (descriptor === 0) return "ignore";
  return descriptor === 1 || descriptor === 2 ? sink.descriptorFor(descriptor) : entry;
}
