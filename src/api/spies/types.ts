/** What each runner's mock functions are made by. */

import type { createMockInstance, Mock } from "@vitest/spy";

// deno-lint-ignore no-explicit-any
export type Procedure = (this: any, ...args: any[]) => unknown;

export type MockOptions = NonNullable<Parameters<typeof createMockInstance>[0]>;

export interface MockMaker {
  fn(implementation?: Procedure): Mock;
  spyOn(owner: object, key: PropertyKey, access?: "get" | "set"): Mock;
  /** A runner either copies a whole value with mocks for its functions, or creates each mock of such a copy. */
  automock?(original: unknown): unknown;
  create?(options: MockOptions): Mock;
  /** These reach the mocks that `automock` has made. */
  clearAll?(): void;
  resetAll?(): void;
  /** What `restoreAllMocks` does to a mock, beyond taking a spy off its object. */
  onRestoreAll?(mock: Mock, isSpy: boolean): void;
}
