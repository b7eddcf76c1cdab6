/** Timers, clocks and other built-ins as they were before any test could replace them. */

export const setTimeout = globalThis.setTimeout;
export const clearTimeout = globalThis.clearTimeout;
export const setInterval = globalThis.setInterval;
export const clearInterval = globalThis.clearInterval;
export const setImmediate = globalThis.setImmediate;
export const random = Math.random;
export const parseJson = JSON.parse;
export const { AbortSignal, Event } = globalThis;

const { stringify } = JSON;
const { toString } = Function.prototype;

/** The text of a function or a class, as the engine has it. */
export function textOfFunction(fn: object): string {
  return toString.call(fn);
}

/** `JSON.stringify`, deaf to the `toJSON` that some old libraries give to all arrays. */
export function toJson(value: unknown, replacer?: null, indent?: string | number): string {
  const arrays = Array.prototype as { toJSON?: unknown };
  const { toJSON } = arrays;
  if (!toJSON) return stringify(value, replacer, indent);
  arrays.toJSON = undefined;
  try {
    return stringify(value, replacer, indent);
  } finally {
    arrays.toJSON = toJSON;
  }
}

/** Milliseconds on a clock that never goes back. */
export const now: () => number = performance.now.bind(performance);

/** Milliseconds since 1970. */
export const wallClock: () => number = Date.now;

export type Timer = ReturnType<typeof setTimeout>;

/** Lets the event loop turn once, so that messages and unhandled rejections are delivered. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
