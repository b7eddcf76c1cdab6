/** An output that is not as expected, lined up with what was. */

import { align, type Stretch } from "./align.ts";
import type { Observation } from "./expectation.ts";

export interface Difference {
  observation: Observation;
  expected: string[];
  actual: string[];
  stretches: Stretch[];
  /** Inline expectations that were met. They are left out of both sides, so that the rest can be pasted. */
  metInline: number;
}

export function differenceOf(observation: Observation): Difference {
  const { lines, patterns, inline } = observation.expectation;
  const all = observation.actual ?? [];
  const met = inline.every((line, i) => line === all[all.length - inline.length + i]) ? inline.length : 0;
  const actual = all.slice(0, all.length - met);
  const stretches = align(patterns.slice(0, lines.length - met), actual);
  return { observation, expected: lines.slice(0, lines.length - met), actual, stretches, metInline: met };
}

/** The first expected line that is not met, and the line of output in its place. */
export function firstChange({ expected, actual, stretches }: Difference): [string | undefined, string | undefined] {
  const first = stretches.find((stretch) => stretch.type === "changed");
  return [first && expected[first.removed[0]], first && actual[first.added[0]]];
}
