/** What a failed assertion knew, kept beside its error until the failure is described. */

import { isObject } from "./parts.ts";

/** Snapshots of two values that should have been equal. */
export interface Comparison {
  actual: unknown;
  expected: unknown;
  /** What to call the two, where neither is known to be the expected one. */
  labels?: { actual: string; expected: string };
}

export interface Evidence {
  /** The source of a plain `assert(...)`, on one line. */
  expression?: string;
  /** Whether that call was given a message. */
  hasMessage?: boolean;
  /** The source of each of its parts, and a snapshot of the value. */
  values?: [text: string, value: unknown][];
  /** The live operands of the `===` that failed last. */
  operands?: Comparison;
  /** What `assert.equal` or its like compared. */
  comparison?: Comparison;
  /** Under `--pdb`: evaluates code in the scope of the assertion. */
  evaluate?: (code: string) => unknown;
}

const evidence = new WeakMap<object, Evidence>();

/** An error can pass through several assertions on its way out. The innermost, which comes first, is the one that failed. */
export function addEvidence(thrown: unknown, more: Evidence): void {
  if (isObject(thrown)) evidence.set(thrown, { ...more, ...evidence.get(thrown) });
}

export function evidenceOf(thrown: unknown): Evidence {
  return (isObject(thrown) && evidence.get(thrown)) || {};
}
