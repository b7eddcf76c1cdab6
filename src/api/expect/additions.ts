/** What files add to `expect`: matchers, equality testers and snapshot serializers. */

import type { Tester } from "@vitest/expect";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { stateInForce } from "../file_settings.ts";

export interface MatcherResult {
  pass: boolean;
  message?: string | (() => string);
  actual?: unknown;
  expected?: unknown;
}

export type CustomMatcher = (
  this: object,
  actual: unknown,
  ...args: unknown[]
) => MatcherResult | Promise<MatcherResult>;

class Additions {
  readonly matchers = new Map<string, CustomMatcher>();
  readonly testers: Tester[] = [];
  readonly serializers: object[] = [];
}

/** A shared package such as jest-dom adds its matchers only once, so they serve all the files that share modules. */
const sharedMatchers = new Map<string, CustomMatcher>();

export function addMatcher(name: string, matcher: CustomMatcher): void {
  const file = currentFile();
  file.state(Additions).matchers.set(name, matcher);
  if (!file.profile.isIsolated) sharedMatchers.set(name, matcher);
}

export function customMatcher(name: string): CustomMatcher | undefined {
  const own = stateInForce(Additions).findLast(({ matchers }) => matchers.has(name))?.matchers.get(name);
  return own ?? (currentFile().profile.isIsolated ? undefined : sharedMatchers.get(name));
}

export function add<K extends "testers" | "serializers">(kind: K, ...values: Additions[K]): void {
  currentFile().state(Additions)[kind].push(...values as never[]);
}

export function added<K extends "testers" | "serializers">(kind: K): Additions[K] {
  return stateInForce(Additions).flatMap((additions): unknown[] => additions[kind]) as Additions[K];
}
