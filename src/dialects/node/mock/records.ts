/** What the `mock` property of a mocked function holds in `node:test`: its calls, and what it will do next. */

import type { Callback } from "../../suites/chain.ts";

export type Mocked<T> = Callback & { mock: T };

interface Call {
  arguments: unknown[];
  error: unknown;
  result: unknown;
  stack: Error;
  target: unknown;
  this: unknown;
}

/** Node.js gives its records no prototype, which `deepStrictEqual` can tell. */
function record<T extends object>(fields: T): T {
  return Object.setPrototypeOf(fields, null);
}

function checkedTurn(turn: number, next: number): number {
  if (!Number.isInteger(turn) || turn < next) throw new RangeError(`Use number ${turn} of the mock is in the past`);
  return turn;
}

export class FunctionMock {
  readonly fn: Mocked<FunctionMock>;
  /** Puts the original method back. */
  onRestore: (() => void) | undefined;
  readonly #original: Callback;
  readonly #times: number;
  readonly #once = new Map<number, Callback>();
  #implementation: Callback;
  #calls: Call[] = [];

  constructor(original: Callback, implementation: Callback, times = Infinity) {
    if (!(times >= 1)) throw new RangeError("The option times must be at least 1");
    this.#original = original;
    this.#implementation = implementation;
    this.#times = times;
    this.fn = new Proxy(original, {
      apply: (_, self, args) => this.#call(args, undefined, self, (fn) => Reflect.apply(fn, self, args)),
      construct: (target, args, newTarget) =>
        this.#call(args, target, undefined, (fn) => Reflect.construct(fn, args, newTarget)) as object,
      get: (target, key, receiver) => key === "mock" ? this : Reflect.get(target, key, receiver),
    }) as Mocked<FunctionMock>;
  }

  get calls(): Call[] {
    return [...this.#calls];
  }

  callCount(): number {
    return this.#calls.length;
  }

  mockImplementation(implementation: Callback): void {
    this.#implementation = implementation;
  }

  mockImplementationOnce(implementation: Callback, onCall = this.#calls.length): void {
    this.#once.set(checkedTurn(onCall, this.#calls.length), implementation);
  }

  resetCalls(): void {
    this.#calls = [];
  }

  restore(): void {
    if (this.onRestore) this.onRestore();
    else this.#implementation = this.#original;
  }

  #call(args: unknown[], target: unknown, self: unknown, invoke: (fn: Callback) => unknown): unknown {
    const turn = this.#calls.length;
    const implementation = this.#once.get(turn) ?? this.#implementation;
    this.#once.delete(turn);
    if (turn + 1 === this.#times) this.restore();
    let result, error;
    try {
      return result = invoke(implementation);
    } catch (thrown) {
      throw error = thrown;
    } finally {
      this.#calls.push(
        record({ arguments: args, error, result, stack: new Error(), target, this: target ? result : self }),
      );
    }
  }
}

export class PropertyMock {
  restore: () => void = () => {};
  readonly #once = new Map<number, unknown>();
  #value: unknown;
  #accesses: { type: "get" | "set"; value: unknown; stack: Error }[] = [];

  constructor(value: unknown) {
    this.#value = value;
  }

  get accesses(): object[] {
    return [...this.#accesses];
  }

  accessCount(): number {
    return this.#accesses.length;
  }

  read(): unknown {
    return this.#access("get", this.#value);
  }

  mockImplementation(value: unknown): void {
    this.#value = this.#access("set", value);
  }

  mockImplementationOnce(value: unknown, onAccess = this.#accesses.length): void {
    this.#once.set(checkedTurn(onAccess, this.#accesses.length), value);
  }

  resetAccesses(): void {
    this.#accesses = [];
  }

  #access(type: "get" | "set", usual: unknown): unknown {
    const turn = this.#accesses.length;
    const value = this.#once.has(turn) ? this.#once.get(turn) : usual;
    this.#once.delete(turn);
    this.#accesses.push(record({ type, value, stack: new Error() }));
    return value;
  }
}
