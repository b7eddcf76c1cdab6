/** Takes an object apart. Comparing, printing and diffing all see objects this way, so they cannot disagree. */

import { Event } from "../base/originals.ts";
import { privateFields, type Traits, traitsOf } from "./traits.ts";

const NONE: readonly never[] = [];

/** The state of one object. It stands for that object wherever a value is taken, which is how snapshots work. */
export class Parts {
  /** An `opaque` object hides its state, and equals only itself. */
  kind: "object" | "list" | "set" | "map" | "opaque" = "object";
  /** State that is no other value, such as the time of a date. */
  text = "";
  /** The elements of a list, the members of a set or the values of a map. */
  items: ArrayLike<unknown> = NONE;
  /** The keys of a map. */
  keys: readonly unknown[] = NONE;
  /** The properties. */
  names: readonly (string | symbol)[] = NONE;
  values: readonly unknown[] = NONE;

  constructor(readonly source: object, readonly traits: Traits) {}

  /** Unlike `instanceof`, this runs no trap of a proxy. */
  static is(value: unknown): value is Parts {
    return isObject(value) && #brand in value;
  }
  #brand: undefined;
}

/**
 * How far to go for a value. To `compare`, getters run and what they throw is thrown. To `explain` a comparison, they run
 * and nothing is thrown. To `look`, the user's getters do not run, and only the start of a long array is examined.
 */
export type Purpose = "compare" | "explain" | "look";

/** The most elements of one object that are ever printed. */
export const LONG = 10_000;

export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** The object itself, where `value` is a snapshot of it. */
export function sourceOf(value: unknown): unknown {
  return Parts.is(value) ? value.source : value;
}

export function partsOf(value: object, purpose: Purpose): Parts {
  if (Parts.is(value)) return value;
  try {
    return takeApart(value, purpose);
  } catch (error) {
    if (purpose === "compare") throw error;
    return placeholder("[unreadable object]", value);
  }
}

function placeholder(label: string, source: object = {}): Parts {
  return Object.assign(new Parts(source, { ...traitsOf({}), type: source, label }), { kind: "opaque" });
}

function takeApart(value: object, purpose: Purpose): Parts {
  const traits = traitsOf(value);
  const parts = new Parts(value, traits);
  if (traits.tagged && readWebObject(value, parts, purpose)) return parts;
  let names = Array.isArray(value) ? readArray(value, parts, purpose) : readBuiltIn(value, parts);
  if (names === undefined) {
    names = Object.keys(value);
    if (traits.privateFields.length > 0 || (names.length === 0 && traits.label !== "")) {
      names = [...new Set([...names, ...readHidden(value, traits, parts, purpose, names.length === 0)])];
    }
  }
  // A class of the host keeps its workings under symbols.
  const symbols = traits.tagged && traits.label !== "" ? NONE : Object.getOwnPropertySymbols(value);
  parts.names = symbols.length === 0
    ? names
    : [...names, ...symbols.filter((symbol) => Object.prototype.propertyIsEnumerable.call(value, symbol))];
  parts.values = parts.names.map((name) => read(value, name, purpose));
  return parts;
}

function read(owner: object, name: string | symbol, purpose: Purpose): unknown {
  try {
    if (purpose === "look" && Object.getOwnPropertyDescriptor(owner, name)?.get) return placeholder("[getter]");
    return (owner as Record<string | symbol, unknown>)[name];
  } catch (error) {
    if (purpose === "compare") throw error;
    return placeholder("[getter that throws]");
  }
}

const web = (): typeof import("./web.ts") => require("./web.ts");

/** Fills in the contents of a request, a blob or their like, and gives whether the object is one. */
function readWebObject(value: object, parts: Parts, purpose: Purpose): boolean {
  const contents = parts.traits.base === undefined && web().webContentsOf(value);
  if (!contents) return false;
  const body = purpose === "look" ? undefined : contents.body?.();
  // An event's other getters, such as the `detail` of a `CustomEvent`, count too.
  const details = "timeStamp" in value ? parts.traits.getters.filter((name) => !(name in Event.prototype)) : [];
  const fields = { ...contents.fields, ...body !== undefined && { body } };
  parts.names = [...Object.keys(fields), ...details];
  parts.values = [...Object.values(fields), ...details.map((name) => read(value, name, purpose))];
  if (body === web().UNREAD) parts.kind = "opaque";
  return true;
}

/** Fills in the elements, and gives the names of the other properties. */
function readArray(array: unknown[], parts: Parts, purpose: Purpose): string[] {
  const unexamined = purpose === "look" && array.length > LONG;
  const names = unexamined ? [] : Object.keys(array);
  if (!unexamined && array.length > 0 && names[array.length - 1] !== String(array.length - 1)) {
    // With holes, the length says nothing of the work that a loop over it would be.
    parts.text = `length ${array.length}`;
    return names;
  }
  parts.kind = "list";
  parts.items = array;
  return names.slice(array.length);
}

/** Fills in the state of one of the language's own types, and gives the names of its properties; else nothing. */
function readBuiltIn(value: object, parts: Parts): string[] | undefined {
  if (parts.traits.label === "") return undefined;
  if (ArrayBuffer.isView(value)) {
    parts.kind = "list";
    parts.items = "length" in value
      ? value as Uint8Array
      : new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return [];
  }
  switch (parts.traits.base) {
    case "ArrayBuffer":
    case "SharedArrayBuffer":
      parts.kind = "list";
      parts.items = (value as ArrayBuffer).byteLength === 0 ? NONE : new Uint8Array(value as ArrayBuffer);
      break;
    case "Map":
      parts.kind = "map";
      parts.keys = [...(value as Map<unknown, unknown>).keys()];
      parts.items = [...(value as Map<unknown, unknown>).values()];
      break;
    case "Set":
      parts.kind = "set";
      parts.items = [...value as Set<unknown>];
      break;
    case "Date":
      parts.text = Number.isNaN((value as Date).getTime()) ? "invalid" : (value as Date).toISOString();
      break;
    case "RegExp":
    case "URL":
      parts.text = String(value);
      break;
    case "Boolean":
    case "Number":
    case "BigInt":
    case "String":
    case "Symbol":
      parts.text = String(value.valueOf());
      return [];
    case "Error": {
      const renamed = (value as Error).name === parts.traits.label ? [] : ["name"];
      const linked = ["cause", "errors", "error", "suppressed"].filter((name) => Object.hasOwn(value, name));
      const own = Object.keys(value).filter((name) => name !== "stack" && name !== "name");
      return [...new Set([...renamed, "message", ...own, ...linked])];
    }
    case "Promise":
    case "WeakMap":
    case "WeakSet":
    case "WeakRef":
    case "Iterator":
      parts.kind = "opaque";
      return [];
    default:
      return undefined;
  }
  return Object.keys(value);
}

/**
 * Reads an instance whose state is private through its public face: what it iterates, its getters, or its text. Without
 * this, any two of them would be equal. Gives the names of the getters.
 */
function readHidden(value: object, traits: Traits, parts: Parts, purpose: Purpose, bare: boolean): string[] {
  if (purpose === "look" && !traits.tagged) {
    if (traits.hasText) parts.text = String(value);
    return [];
  }
  const face = value as Partial<Iterable<unknown>> & { toJSON?(): unknown };
  if (typeof face[Symbol.iterator] === "function") {
    const items = [];
    // The sequence may have no end.
    for (const item of value as Iterable<unknown>) if (items.push(item) > 100 * LONG) break;
    parts.kind = items.length > 100 * LONG ? "opaque" : "list";
    if (parts.kind === "list") parts.items = items;
    return [];
  }
  if (typeof face.toJSON === "function") {
    const json = face.toJSON();
    if (isObject(json)) [parts.kind, parts.items] = ["list", [json]];
    else parts.text = String(json);
    return [];
  }
  // The getters of the host's classes do not tell all: two blobs of one size need not be equal.
  if (traits.getters.length > 0 && (purpose === "look" || !traits.tagged)) return traits.getters;
  const plain = value.valueOf?.();
  if (plain !== undefined && !isObject(plain)) parts.text = String(plain);
  else if (traits.hasText) parts.text = String(value);
  else if (bare && (traits.privateFields.length > 0 || traits.tagged)) parts.kind = "opaque";
  return [];
}

/** The private fields of an instance that play no part in what `readHidden` gives for it. */
export function unreadFieldsOf({ source, traits }: Parts): string[] {
  if (traits.tagged && traits.base !== undefined || traits.base === "URL") return [];
  // Node writes the web's classes in JavaScript, and what they hold is read in full.
  if (traits.tagged && Reflect.get(globalThis, traits.label)?.prototype === traits.type) return [];
  const method = [Symbol.iterator, "toJSON"].find((name) => typeof Reflect.get(source, name) === "function");
  const otherwise = traits.getters.length > 0 ? traits.getters : ["valueOf", "toString"];
  const members = traits.base === undefined ? method ? [method] : otherwise : [];
  return privateFields().fieldsNotRead(source, traits.privateFields, members);
}

export const MATCHER: symbol = Symbol.for("jest.asymmetricMatcher");

/** A value that decides for itself what equals it: `approx(1)`, and `expect.any(Number)` of Jest and Vitest. */
export interface Matcher {
  $$typeof: symbol;
  asymmetricMatch(other: unknown): boolean;
  toAsymmetricMatcher?(): string;
}

export function isMatcher(value: unknown): value is Matcher {
  try {
    return isObject(value) && "$$typeof" in value && value.$$typeof === MATCHER;
  } catch {
    return false;
  }
}
