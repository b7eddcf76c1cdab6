/** Equality in Jest: its own library, and what its older versions did otherwise. */

import * as jest from "@jest/expect-utils";
import { equals as equalsOfVitest } from "@vitest/expect";
import { added } from "../additions.ts";
import { shortcuts } from "../shortcuts.ts";
import type { Equality } from "../types.ts";
import { majorOf } from "../versions.ts";
import { contentsOf, tagOf, webTester } from "../web_equality.ts";

type Tester = jest.Tester;

const webObjects = webTester("jest", equal);
const strictWebObjects = webTester("jest", equal, jest.iterableEquality);

/** Since 30, Jest's use of async hooks numbers each promise, so that no two are equal. */
const promises: Tester = (a, b) => b instanceof Promise ? a === b : undefined;

const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && value !== null && Symbol.iterator in value;

/** Before 30, typed arrays were compared as any other iterable is, by class and element. */
const viewsAsIterables: Tester = function (a, b, testers) {
  if (!ArrayBuffer.isView(a) && !ArrayBuffer.isView(b) || Array.isArray(a) || Array.isArray(b)) return undefined;
  if (a instanceof DataView && b instanceof DataView) return true;
  if (!isIterable(a) || !isIterable(b)) return undefined;
  return a.constructor === b.constructor && this.equals([...a], [...b], testers);
};

/** Before 30, a map or a set was a subset with no properties. */
const emptySubset: Tester = (_, subset) => subset instanceof Map || subset instanceof Set ? true : undefined;

/** Jest 27 had the algorithm that Vitest has kept, but for errors and invalid dates. */
const asInJest27: Tester = (a, b) => {
  if (a instanceof Error && b instanceof Error) return a.message === b.message;
  return a instanceof Date && b instanceof Date && a !== b ? a.getTime() === b.getTime() : undefined;
};

function holdsWebObject(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return false;
  return Boolean(contentsOf(value)) ||
    (depth > 0 && Object.values(value).some((each) => holdsWebObject(each, depth - 1)));
}

/** The library compares the properties of an iterable without any tester, and so by what the host shows of a web object. */
const iterablesWithWebObjects: Tester = function (a, b, testers) {
  if (!isIterable(a) || tagOf(a) !== "Object" || a.constructor !== b?.constructor || !holdsWebObject(a, 4)) {
    return undefined;
  }
  return equals({ ...a }, { ...b }, []) && this.equals([...a], [...b], testers);
};

/** Before 29, the members of an iterable were compared as by `toEqual`, whatever the matcher. */
const exactMembers: Tester = (a, b) => jest.iterableEquality(a, b, [webObjects, viewsAsIterables]);

function equals(a: unknown, b: unknown, more: Tester[], isStrict?: boolean): boolean {
  const major = majorOf("jest");
  const compare = major < 28 ? equalsOfVitest as typeof jest.equals : jest.equals;
  const testers = [...added("testers") as Tester[], isStrict ? strictWebObjects : webObjects];
  if (more.length > 0 && testers.length === 1) testers.push(shortcuts(compare, isStrict));
  if (!(major < 30)) testers.push(promises);
  if (more.length > 0) testers.push(iterablesWithWebObjects);
  if (major < 30 && more.length > 0) testers.push(viewsAsIterables);
  if (major < 29 && more.length > 0) testers.push(exactMembers);
  return compare(a, b, [...testers, ...more, ...major < 28 ? [asInJest27] : []], isStrict);
}

function equal(a: unknown, b: unknown): boolean {
  return equals(a, b, [jest.iterableEquality]);
}

const STRICT = [jest.iterableEquality, jest.typeEquality, jest.sparseArrayEquality, jest.arrayBufferEquality];

/** Before 29, two arrays had to be of one class too. */
const sameClass: Tester = (a, b) => a == null || b == null || a.constructor === b.constructor ? undefined : false;

export const JEST_EQUALITY: Equality = {
  equal,
  equalWith: (a, b, testers = [], isStrict) => equals(a, b, testers as Tester[], isStrict),
  equalByProperties: (a, b) => equals(a, b, []),
  strictlyEqual: (a, b) => equals(a, b, majorOf("jest") < 29 ? [sameClass, ...STRICT] : STRICT, true),
  matchesObject: (a, b) =>
    equals(a, b, [jest.iterableEquality, ...majorOf("jest") < 30 ? [emptySubset] : [], jest.subsetEquality]),
};
