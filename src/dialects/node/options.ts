/** The arguments of `test` and `suite` in `node:test`. */

import type { Callback } from "../suites/chain.ts";

/** The name and the function of a test or a suite, and its options. */
export interface Definition {
  name: string;
  fn: Callback | undefined;
  skip?: boolean | string;
  todo?: boolean | string;
  only?: boolean;
  expectFailure?: unknown;
  timeout?: number;
  plan?: number;
  concurrency?: boolean | number;
  signal?: AbortSignal;
  tags?: string[];
}

export type HookOptions = Pick<Definition, "timeout" | "signal">;

/** Each of the name, the options and the function may be left out. */
export function definitionOf(args: unknown[], fixed?: Partial<Definition>): Definition {
  const fn = args.find((arg) => typeof arg === "function") as Callback | undefined;
  const options = args.find((arg) => typeof arg === "object") as Partial<Definition> | undefined;
  const name = (typeof args[0] === "string" && args[0]) || fn?.name || "<anonymous>";
  const { timeout, concurrency } = options ?? {};
  if (concurrency != null && typeof concurrency !== "boolean" && !(Number.isInteger(concurrency) && concurrency > 0)) {
    throw new TypeError(`The concurrency of "${name}" must be true, false or a whole number above 0`);
  }
  if (timeout != null && !(typeof timeout === "number" && timeout >= 0)) {
    throw new TypeError(`The timeout of "${name}" must be a number of milliseconds`);
  }
  return { ...options, ...fixed, timeout: timeout ?? undefined, name, fn };
}

/** How many of the tests inside may run at a time. Nothing if that is inherited. */
export function concurrencyOf({ concurrency }: Pick<Definition, "concurrency">): number | undefined {
  return typeof concurrency === "boolean" ? (concurrency ? Infinity : 1) : concurrency ?? undefined;
}

/** For `skip` and `todo`, which are true or a reason. */
export function reasonOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : value ? "" : undefined;
}
