/** What files add to `expect`: matchers, equality testers and snapshot serializers. */

import type { Tester } from "@vitest/expect";
import { baseWorld, currentWorld, findWorld } from "../file_world_state.ts";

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

/** A package such as jest-dom adds its matchers only for the first file that imports it, so all files may use them. */
const lastMatchers = new Map<string, CustomMatcher>();

export function addMatcher(name: string, matcher: CustomMatcher): void {
  currentWorld().part(Additions).matchers.set(name, matcher);
  lastMatchers.set(name, matcher);
}

export function customMatcher(name: string): CustomMatcher | undefined {
  if (!lastMatchers.has(name)) return undefined;
  return findWorld()?.find(Additions)?.matchers.get(name) ?? baseWorld.find(Additions)?.matchers.get(name) ??
    lastMatchers.get(name);
}

export function add<K extends "testers" | "serializers">(kind: K, ...values: Additions[K]): void {
  currentWorld().part(Additions)[kind].push(...values as never[]);
}

/** Those of the set-up files, then those of the present file. */
export function added<K extends "testers" | "serializers">(kind: K): Additions[K] {
  return [...baseWorld.find(Additions)?.[kind] ?? [], ...findWorld()?.find(Additions)?.[kind] ?? []] as Additions[K];
}
