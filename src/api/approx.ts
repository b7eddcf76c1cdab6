/** Numbers that are equal within a tolerance. */

import { equals } from "../values/compare.ts";
import { formatValue } from "../values/format.ts";
import { MATCHER, type Matcher, Parts } from "../values/parts.ts";
import { snapshot } from "../values/snapshot.ts";

/** How far a number may be from the expected one. Within either bound is enough. */
export interface Tolerance {
  /** A fraction of the expected number: 1e-6, or none if only `abs` is given. */
  rel?: number;
  /** A distance: 1e-12. */
  abs?: number;
}

/** `expect(...).toEqual` knows this protocol too. */
class Near implements Matcher {
  readonly $$typeof = MATCHER;

  constructor(private expected: number, private margin: number) {}

  asymmetricMatch(other: unknown): boolean {
    if (typeof other !== "number") return false;
    if (!Number.isFinite(this.expected)) return Object.is(other, this.expected);
    return Math.abs(other - this.expected) <= this.margin;
  }

  toAsymmetricMatcher(): string {
    if (!Number.isFinite(this.expected)) return `approx(${this.expected})`;
    const margin = Number(this.margin.toPrecision(2));
    return `approx(${this.expected} ± ${margin > 0 && margin < 1e-3 ? margin.toExponential() : margin})`;
  }

  toString(): string {
    return this.toAsymmetricMatcher();
  }
}

/**
 * Stands for a number, or for a value with numbers at any depth, in `assert.equal` and `assertEqual`. Close is then enough.
 *
 * ```ts
 * import { approx, assert } from "runner";
 *
 * assert.equal({ total: 0.1 + 0.2 }, { total: approx(0.3) });
 * assert.equal([3.1416, 2.7183], approx([Math.PI, Math.E], { abs: 1e-3 }));
 * ```
 */
export function approx<T extends number | object>(expected: T, tolerance: Tolerance = {}): T {
  const { rel = tolerance.abs === undefined ? 1e-6 : 0, abs = 1e-12 } = tolerance;
  const known = typeof tolerance === "object" && Object.keys(tolerance).every((key) => key === "rel" || key === "abs");
  if (!known || ![rel, abs].every((bound) => typeof bound === "number" && bound >= 0)) {
    throw new TypeError(`Cannot use the tolerance ${formatValue(tolerance)}: give { rel, abs }, each 0 or more`);
  }
  const near = (value: unknown) =>
    typeof value === "number" ? new Near(value, Math.max(rel * Math.abs(value), abs)) : value;
  const [copy] = snapshot([expected], "compare", near);
  // Only other libraries ask the whole copy. The runner's comparison walks into it, to say where it differs.
  if (Parts.is(copy)) Object.assign(copy, { asymmetricMatch: (other: unknown) => equals(other, copy) });
  return copy as T;
}
