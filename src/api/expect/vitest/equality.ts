/** Equality in Vitest: its own library, and what its older versions did otherwise. */

import * as vitest from "@vitest/expect";
import { added } from "../additions.ts";
import { shortcuts } from "../shortcuts.ts";
import type { Equality } from "../types.ts";
import { majorOf } from "../versions.ts";
import { webTester } from "../web_equality.ts";

type Tester = vitest.Tester;

const webObjects = webTester("vitest", equal);
const strictWebObjects = webTester("vitest", equal, vitest.iterableEquality);

/** On Node, the runner's use of async hooks would tell any two promises apart. */
const promises: Tester = (a, b) => a instanceof Promise && b instanceof Promise ? true : undefined;

const olderErrors: Tester = (a, b) => {
  if (!(a instanceof Error && b instanceof Error)) return undefined;
  if (majorOf("vitest") < 3) return a.message === b.message;
  return Object.getPrototypeOf(a) === Object.getPrototypeOf(b) ? undefined : false;
};

/** Before 4, a map or a set was a subset with no properties. */
const emptySubset: Tester = (_, subset) => subset instanceof Map || subset instanceof Set ? true : undefined;

/** Those that come before the library's own. */
export function vitestTesters(isStrict = false): Tester[] {
  return [
    ...added("testers"),
    isStrict ? strictWebObjects : webObjects,
    promises,
    ...majorOf("vitest") < 4 ? [olderErrors] : [],
  ];
}

function equals(a: unknown, b: unknown, more: Tester[], isStrict?: boolean): boolean {
  const quick = added("testers").length === 0 ? [shortcuts(vitest.equals, isStrict)] : [];
  return vitest.equals(a, b, [...vitestTesters(isStrict), ...quick, ...more], isStrict);
}

function equal(a: unknown, b: unknown): boolean {
  return equals(a, b, [vitest.iterableEquality]);
}

const STRICT = [vitest.iterableEquality, vitest.typeEquality, vitest.sparseArrayEquality, vitest.arrayBufferEquality];

let subsetsInProgress = 0;

/** The testers that an older version handed to a matcher such as `objectContaining`, for those that 5 hands to it. */
export function testersInsideMatcher(testers: Tester[]): Tester[] {
  if (majorOf("vitest") < 4) return vitestTesters();
  const loose = testers.map((tester) => tester === strictWebObjects ? webObjects : tester);
  return subsetsInProgress > 0 && majorOf("vitest") < 5 ? [...loose, vitest.subsetEquality] : loose;
}

function matchesObject(a: unknown, b: unknown): boolean {
  const testers = [vitest.iterableEquality, ...majorOf("vitest") < 4 ? [emptySubset] : []];
  subsetsInProgress++;
  try {
    return equals(a, b, [...testers, vitest.subsetEquality]);
  } finally {
    subsetsInProgress--;
  }
}

export const VITEST_EQUALITY: Equality = {
  equal,
  equalWith: (a, b, testers = [], isStrict) => equals(a, b, testers, isStrict),
  equalByProperties: (a, b) => equals(a, b, []),
  strictlyEqual: (a, b) => equals(a, b, STRICT, true),
  matchesObject,
};
