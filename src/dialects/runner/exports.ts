/** `test`, `describe` and the hooks as "runner" exports them: their types, and wrappers that load them on first use. */

import type { Fixtures } from "../../api/fixture.ts";

/** Settings for a test, or for all the tests of a suite. */
export interface TestOptions {
  /** Milliseconds, as in other runners; 0 is no limit. */
  timeout?: number;
  /** How often it is tried again after a failure. */
  retry?: number;
}

/** What `test` and `describe` share. */
export interface Modifiers<Self> {
  /** Skips it. */
  readonly skip: Self;
  /** Leaves out the rest of its file. It is an error when `CI` is set. */
  readonly only: Self;
  /** Skips it as not yet written. */
  readonly todo: Self;
  /** Skips it if the condition holds. */
  skipIf(condition: unknown): Self;
}

/** The type of `test`. */
export interface TestFunction extends Modifiers<TestFunction> {
  <F = Fixtures>(title: string, body?: (fixtures: F) => unknown, options?: number | TestOptions): void;
  <F = Fixtures>(title: string, options: TestOptions, body: (fixtures: F) => unknown): void;
  /** Expects it to fail, as a strict `mark.xfail` does. */
  readonly fails: TestFunction;
  /** One test for each row, whose values fill `%s`, `%i` or `$name` in the title. Fixtures follow the values. */
  each<Row extends readonly unknown[] | [unknown]>(rows: readonly Row[]): EachTest<Row>;
  each<Row>(rows: readonly Row[]): EachTest<[Row]>;
}

/** What `test.each` gives. */
export type EachTest<Values extends readonly unknown[]> = <F = Fixtures>(
  title: string,
  body: (...args: [...Values, F]) => unknown,
  options?: number | TestOptions,
) => void;

/** The type of `describe`. */
export interface DescribeFunction extends Modifiers<DescribeFunction> {
  (title: string, body?: () => unknown): void;
  (title: string, options: TestOptions, body: () => unknown): void;
  /** One suite for each row. */
  each<Row extends readonly unknown[] | [unknown]>(
    rows: readonly Row[],
  ): (title: string, body: (...row: Row) => unknown) => void;
  each<Row>(rows: readonly Row[]): (title: string, body: (row: Row) => unknown) => void;
}

/** The type of the hooks. `timeout` is in milliseconds. */
export type HookFunction = <F = Fixtures>(body: (fixtures: F) => unknown, timeout?: number) => void;

type Api = typeof import("./mod.ts");

function lazyExport<T>(name: keyof Api): T {
  let real: Api[keyof Api] | undefined;
  const open = () => real ??= (require("./mod.ts") as Api)[name];
  return new Proxy(() => {}, {
    apply: (_, self, args) => Reflect.apply(open(), self, args),
    get: (_, key) => Reflect.get(open(), key),
  }) as T;
}

/**
 * Registers a test under a title. Its function asks for fixtures, and may carry marks, as an exported one does.
 *
 * ```ts file=example.test.ts
 * import { expect, mark, test } from "runner";
 *
 * test("writes a file", ({ tmpdir }) => {
 *   tmpdir.write("a.txt", "one");
 *   expect(tmpdir.read("a.txt")).toBe("one");
 * });
 * test("sorts", mark.slow(() => expect([2, 1].sort()).toEqual([1, 2])));
 * test.each([[1, 2], [2, 4]])("%i doubles to %i", (n, twice) => expect(n * 2).toBe(twice));
 * ```
 */
export const test: TestFunction = lazyExport("test");

/**
 * Another name for `test`.
 *
 * ```ts file=example.test.ts
 * import { expect, it } from "runner";
 *
 * it("adds", () => expect(1 + 1).toBe(2));
 * ```
 */
export const it: TestFunction = test;

/**
 * Groups tests and hooks under a title. Its function may be async, and runs once the code around it has ended.
 *
 * ```ts file=example.test.ts
 * import { describe, expect, test } from "runner";
 *
 * describe("an empty list", () => {
 *   test("has no last element", () => expect([].at(-1)).toBeUndefined());
 * });
 * ```
 */
export const describe: DescribeFunction = lazyExport("describe");

/**
 * Runs once before the tests of its suite or file. In a `conftest.ts` it serves each file of the folder.
 *
 * ```ts file=example.test.ts
 * import { beforeAll, expect, test } from "runner";
 *
 * const primes: number[] = [];
 * beforeAll(() => primes.push(2, 3, 5));
 * test("has primes", () => expect(primes).toContain(3));
 * ```
 */
export const beforeAll: HookFunction = lazyExport("beforeAll");

/**
 * Runs once after the tests of its suite or file, even if `beforeAll` failed. The last one registered runs first.
 *
 * ```ts file=example.test.ts
 * import { afterAll, expect, test } from "runner";
 *
 * const stop = new AbortController();
 * afterAll(() => stop.abort());
 * test("is not stopped", () => expect(stop.signal.aborted).toBe(false));
 * ```
 */
export const afterAll: HookFunction = lazyExport("afterAll");

/**
 * Runs before each test of its suite or file, after the test's fixtures are set up.
 *
 * ```ts file=example.test.ts
 * import { beforeEach, expect, test } from "runner";
 *
 * beforeEach(({ monkeypatch }) => monkeypatch.setEnv("MODE", "test"));
 * test("sees the mode", () => expect(process.env.MODE).toBe("test"));
 * ```
 */
export const beforeEach: HookFunction = lazyExport("beforeEach");

/**
 * Runs after each test of its suite or file, even if `beforeEach` failed. The last one registered runs first.
 *
 * ```ts file=example.test.ts
 * import { afterEach, expect, test } from "runner";
 *
 * const seen = new Set<number>();
 * afterEach(() => seen.clear());
 * test("starts empty", () => expect(seen.add(1).size).toBe(1));
 * ```
 */
export const afterEach: HookFunction = lazyExport("afterEach");
