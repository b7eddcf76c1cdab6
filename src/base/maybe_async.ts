/** Runs steps that may or may not be async, and stays synchronous for as long as they are. */

export type MaybePromise<T> = T | Promise<T>;

/**
 * A generator that yields what it would otherwise await. Declare its function once, not inside another: each
 * evaluation of `function*` makes a new prototype, which defeats the engines' caches.
 */
export type Routine<T> = Generator<unknown, T, unknown>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

/** Gives the routine's result, or a promise of it once the routine has yielded a promise. */
export function drive<T>(routine: Routine<T>, step: IteratorResult<unknown, T> = routine.next()): MaybePromise<T> {
  while (!step.done) {
    if (isThenable(step.value)) {
      return Promise.resolve(step.value).then(
        (value) => drive(routine, routine.next(value)),
        (error) => drive(routine, routine.throw(error)),
      );
    }
    step = routine.next(step.value);
  }
  return step.value;
}

export type AnyGenerator = Generator<unknown> | AsyncGenerator<unknown>;

export function isGenerator(value: unknown): value is AnyGenerator {
  const tag = (value as AnyGenerator & { [Symbol.toStringTag]?: string } | null | undefined)?.[Symbol.toStringTag];
  return tag === "Generator" || tag === "AsyncGenerator";
}

/** For what the user's code has returned where nothing would run a generator's body. */
export function refuseGenerator<T>(returned: T): T {
  if (!isGenerator(returned)) return returned;
  throw new TypeError("A generator would never run here; only fixtures and exported tests may yield");
}
