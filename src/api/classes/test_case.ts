/** The base class of tests in unittest's style. */

import { Skipped } from "../../base/errors.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { runningItem } from "../../model/running.ts";
import { Assertions } from "./assertions.ts";

/**
 * Each `test_x` or `testX` method of an exported subclass is a test, and runs on a new instance. The four setup methods
 * may be async, and may ask for fixtures.
 *
 * ```ts
 * import { TestCase } from "runner";
 *
 * export class Stack extends TestCase {
 *   items: number[] = [];
 *   override setUp() {
 *     this.items.push(1);
 *   }
 *   test_pop() {
 *     this.assertEqual(this.items.pop(), 1);
 *   }
 * }
 * ```
 */
export class TestCase extends Assertions {
  /** Runs once before the tests of the class. */
  static setUpClass(fixtures?: object): unknown;
  static setUpClass(): void {}

  /** Runs once after the tests of the class, if `setUpClass` succeeded. */
  static tearDownClass(fixtures?: object): unknown;
  static tearDownClass(): void {}

  /** Runs before each test. If it throws, the test is an error: cleanups run, and `tearDown` does not. */
  setUp(fixtures?: object): unknown;
  setUp(): void {}

  /** Runs after each test, whether it passed or not. */
  tearDown(fixtures?: object): unknown;
  tearDown(): void {}

  /** Calls `cleanup(...args)` after `tearDown`, last added first. */
  addCleanup<A extends unknown[]>(cleanup: (...args: A) => unknown, ...args: A): void {
    item("addCleanup").addFinalizer(() => cleanup(...args));
  }

  /** Ends the test as skipped. */
  skipTest(reason = ""): never {
    throw new Skipped(reason);
  }

  /** Runs a part of the test whose failure does not stop the rest. Gives whether it passed; a promise if `fn` is async. */
  subTest<R>(
    label: string,
    fn: () => R,
  ): [R] extends [never] ? boolean : R extends PromiseLike<unknown> ? Promise<boolean> : boolean;
  subTest(label: string, fn: () => unknown): boolean | Promise<boolean> {
    return item("subTest").subTest(String(label), fn);
  }
}

function item(method: string): ItemContext {
  const running = runningItem();
  if (!running) throw new Error(`Cannot call ${method}: no test is running`);
  return running;
}
