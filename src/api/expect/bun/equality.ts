/** Equality in `bun:test`. Bun's own is native code, which no other host has. */

import { types } from "node:util";
import { Event } from "../../../base/originals.ts";
import { hostId } from "../../../host/id.ts";
import { traitsOf } from "../../../values/traits.ts";
import { added } from "../additions.ts";
import { byBothRules } from "../two_rules.ts";
import type { Equality } from "../types.ts";
import { compareContents, contentsOf, tagOf } from "../web_equality.ts";

type Members = Record<PropertyKey, unknown>;

interface Asymmetric {
  asymmetricMatch(other: unknown): boolean;
}

const isObject = (value: unknown): value is Members => Object(value) === value;
const isAsymmetric = (value: unknown): value is Asymmetric =>
  typeof value === "object" && typeof (value as Asymmetric | null)?.asymmetricMatch === "function";
const enumerableSymbols = (value: object) =>
  Object.getOwnPropertySymbols(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));

/** Nothing if neither is a matcher such as `expect.any(Number)`. */
function matchAsymmetric(actual: unknown, expected: unknown): boolean | undefined {
  if (isAsymmetric(expected)) return expected.asymmetricMatch(actual);
  if (!isAsymmetric(actual)) return undefined;
  const isMatch = actual.asymmetricMatch(expected);
  if (!contentsOf(expected) || expected instanceof URLSearchParams) return isMatch;
  // Bun does not ask a matcher on the left about a web object. It finds that neither has any properties.
  return byBothRules("bun", tagOf(expected), isMatch, () => true);
}

/** Node and Deno keep the state of their own objects under symbols. Only one that a plain object has too is the user's. */
function symbolsOf(value: object, other: object): symbol[] {
  const symbols = enumerableSymbols(value);
  if (symbols.length === 0 || hostId === "bun" || !isOfHost(value)) return symbols;
  return isOfHost(other) ? [] : symbols.filter((key) => key in other);
}

const isOfHost = (value: object) => value instanceof Promise || contentsOf(value) !== undefined;

/** The keys of a value that count when it is compared with `other`. */
function keysOf(value: object, other: object, isInherited: boolean): PropertyKey[] {
  if (isAsymmetric(value)) return [];
  const keys = new Set<PropertyKey>(Object.keys(value));
  if (isInherited && !isOfHost(value)) { for (const key in value) keys.add(key); }
  // On Bun, every event has this as a property of its own.
  if (value instanceof Event) keys.add("isTrusted");
  return [...keys, ...symbolsOf(value, other)];
}

/** The kinds of object that equal only another of their kind. */
const KINDS = {
  set: types.isSet,
  map: types.isMap,
  buffer: types.isAnyArrayBuffer,
  typedArray: types.isTypedArray,
  date: types.isDate,
  pattern: types.isRegExp,
  error: types.isNativeError,
  boxed: types.isBoxedPrimitive,
  array: Array.isArray,
  temporal: (value: object) => tagOf(value).startsWith("Temporal."),
};

function kindOf(value: object): keyof typeof KINDS | undefined {
  if (Object.getPrototypeOf(value) === Object.prototype) return undefined;
  return (Object.keys(KINDS) as (keyof typeof KINDS)[]).find((kind) => KINDS[kind](value));
}

function bytesOf(value: ArrayBuffer | ArrayBufferView): Buffer {
  return ArrayBuffer.isView(value) ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : Buffer.from(value);
}

const classNameOf = (value: object): string => Object.getPrototypeOf(value)?.constructor?.name ?? "Object";

class Comparison {
  readonly #isStrict: boolean;
  readonly #testers = added("testers");
  /** The pairs whose comparison has begun and not ended. */
  readonly #open: [object, object][] = [];
  /** Pairs that were equal, deep in the values, where shared parts would be compared again and again. */
  #partners: Map<object, object> | undefined;

  constructor(isStrict: boolean) {
    this.#isStrict = isStrict;
  }

  equal(a: unknown, b: unknown): boolean {
    const verdict = matchAsymmetric(a, b) ?? this.#askTesters(a, b);
    if (verdict !== undefined) return verdict;
    if (Object.is(a, b)) return true;
    if (!isObject(a) || !isObject(b) || typeof a === "function" || typeof b === "function") return false;
    const cycle = this.#open.find(([first, second]) => first === a || second === b);
    if (cycle) return cycle[0] === a && cycle[1] === b;
    if (this.#partners?.get(a) === b) return true;
    this.#open.push([a, b]);
    const isEqual = this.#equalObjects(a, b);
    this.#open.pop();
    if (isEqual && this.#open.length > 8) (this.#partners ??= new Map()).set(a, b);
    return isEqual;
  }

  #askTesters(a: unknown, b: unknown): boolean | undefined {
    for (const tester of this.#testers) {
      const verdict = tester.call({ equals: (x, y) => this.equal(x, y) }, a, b, this.#testers);
      if (verdict !== undefined) return verdict;
    }
  }

  // deno-lint-ignore no-explicit-any
  #equalObjects(a: any, b: any): boolean {
    const kind = kindOf(a);
    if (kind !== kindOf(b)) return false;
    switch (kind) {
      case "set":
        return a.size === b.size && [...a].every((own) => b.has(own) || [...b].some((other) => this.equal(own, other)));
      case "map":
        return a.size === b.size && [...a].every(([key, value]) => this.#hasEntry(b, key, value));
      case "buffer":
        return tagOf(a) === tagOf(b) && bytesOf(a).equals(bytesOf(b));
      case "typedArray":
        if (tagOf(a) !== tagOf(b) || a.length !== b.length) return false;
        if (this.#isStrict || !tagOf(a).startsWith("Float")) return bytesOf(a).equals(bytesOf(b));
        return a.every((number: number, at: number) => number === b[at]);
      case "date":
        return a.getTime() === b.getTime();
      case "pattern":
      case "temporal":
        return tagOf(a) === tagOf(b) && String(a) === String(b);
      case "boxed":
        return Object.is(a.valueOf(), b.valueOf());
      case "error":
        return this.#equalErrors(a, b);
      case "array":
        return this.#equalElements(a, b) && this.#equalProperties(a, b, enumerableSymbols(a), enumerableSymbols(b));
    }
    if (this.#isStrict && classNameOf(a) !== classNameOf(b)) return false;
    if (tagOf(a) === tagOf(b) && contentsOf(b)) {
      const byContents = equalContents(a, b);
      if (!byBothRules("bun", tagOf(b), byContents, () => byContents || HIDDEN.test(tagOf(b)))) return false;
    }
    return this.#equalProperties(a, b, keysOf(a, b, false), keysOf(b, a, false));
  }

  #hasEntry(map: Map<unknown, unknown>, key: unknown, value: unknown): boolean {
    const entry = map.get(key) === undefined ? [...map].find(([other]) => this.equal(key, other)) : [key, map.get(key)];
    return entry !== undefined && this.equal(value, entry[1]);
  }

  #equalErrors(a: Error & Members, b: Error & Members): boolean {
    if (a.name !== b.name || a.message !== b.message || builtInClassOf(a) !== builtInClassOf(b)) return false;
    if (this.#isStrict && "cause" in a !== "cause" in b) return false;
    const [own, other] = [a, b].map((error) => keysOf(error, error, true).filter((key) => key !== "stack"));
    return this.equal(a.cause, b.cause) && this.#equalProperties(a, b, own, other);
  }

  #equalElements(a: unknown[], b: unknown[]): boolean {
    if (this.#isStrict && a.length !== b.length) return false;
    for (let at = 0; at < Math.max(a.length, b.length); at++) {
      if (at in a && at in b) {
        if (!this.equal(a[at], b[at])) return false;
      } else if (this.#isStrict ? at in a !== at in b : a[at] !== b[at]) return false;
    }
    return true;
  }

  #equalProperties(a: Members, b: Members, own: PropertyKey[], other: PropertyKey[]): boolean {
    if (this.#isStrict && own.length !== other.length) return false;
    const isMet = (key: PropertyKey, keys: Set<PropertyKey>, value: unknown) =>
      keys.has(key) || (!this.#isStrict && value === undefined);
    const [ownKeys, otherKeys] = [new Set(own), new Set(other)];
    return own.every((key) => isMet(key, otherKeys, a[key])) && other.every((key) => isMet(key, ownKeys, b[key])) &&
      own.every((key) => !otherKeys.has(key) || this.equal(a[key], b[key]));
  }
}

function builtInClassOf(error: Error): unknown {
  return [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError, AggregateError]
    .find((type) => error instanceof type);
}

/** The web objects in which Bun's equality sees nothing. */
const HIDDEN = /^(Request|Response|Blob|File|FormData|AbortSignal)$/;

/** For two web objects of one kind. The order of search parameters does not count. */
function equalContents(a: object, b: object): boolean {
  if (!(a instanceof URLSearchParams && b instanceof URLSearchParams)) return compareContents(a, b, equal) ?? true;
  const [own, other] = [a, b].map((parameters) => new URLSearchParams(parameters));
  own.sort();
  other.sort();
  return String(own) === String(other);
}

function equal(a: unknown, b: unknown): boolean {
  return new Comparison(false).equal(a, b);
}

const GETTERS = ["url", "href", "method", "status", "statusText", "type", "size", "aborted", "reason"];

/** Bun matches a web object that stands for a subset by its methods and getters, which only count entries. */
function hasGettersOf(value: object, subset: object): boolean {
  if (tagOf(subset) === "FormData") return /^(FormData|Headers|URLSearchParams)$/.test(tagOf(value));
  const [own, wanted] = [value, subset].map((each) => contentsOf(each)?.fields);
  if (!own || !wanted || (tagOf(value) !== tagOf(subset) && !(value instanceof subset.constructor))) return false;
  const countEntries = ({ entries, headers }: Members) => Object.keys(entries ?? headers ?? {}).length;
  return GETTERS.every((name) => equal(own[name], wanted[name])) && countEntries(own) === countEntries(wanted) &&
    !Reflect.get(value, "body") === !Reflect.get(subset, "body");
}

/** Whether `value` has each property of `subset`, with a value that `matches`. */
export function hasProperties(value: object, subset: object, matches: (a: object, b: object) => boolean): boolean {
  if (value === subset) return true;
  if (contentsOf(subset)) {
    const byContents = tagOf(value) === tagOf(subset) && equalContents(value, subset);
    return byBothRules("bun", tagOf(subset), byContents, () => byContents || hasGettersOf(value, subset));
  }
  // Bun reads private fields too. Their getters are the nearest that other code can get.
  const { privateFields, getters, type } = traitsOf(subset);
  const isPrivate = privateFields.length > 0 && !isAsymmetric(subset);
  if (isPrivate && !Object.prototype.isPrototypeOf.call(type, value)) return false;
  const keys = [...keysOf(subset, value, true), ...isPrivate ? getters : []];
  if (Array.isArray(subset)) {
    if (!Array.isArray(value) || value.length !== subset.length || keysOf(value, subset, true).length !== keys.length) {
      return false;
    }
  }
  return keys.every((key) => {
    if (!(key in value)) return false;
    const [a, b] = [Reflect.get(value, key), Reflect.get(subset, key)];
    return matchAsymmetric(a, b) ?? (isObject(a) && isObject(b) ? matches(a, b) : Object.is(a, b));
  });
}

function matchesObject(value: object, subset: object): boolean {
  const seen = new Map<object, Set<object>>();
  function matches(a: object, b: object): boolean {
    if (seen.get(a)?.has(b)) return true;
    seen.set(a, (seen.get(a) ?? new Set<object>()).add(b));
    return hasProperties(a, b, matches);
  }
  return matches(value, subset);
}

export const BUN_EQUALITY: Equality = {
  equal,
  equalWith: equal,
  equalByProperties: equal,
  strictlyEqual: (a, b) => new Comparison(true).equal(a, b),
  matchesObject: matchesObject as Equality["matchesObject"],
};
