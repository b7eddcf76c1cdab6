/** Makes a copy of a value in which every function is a mock. */

import type { Flavor } from "../expect/types.ts";
import { makerOf, type Procedure, track } from "./spies.ts";

const FUNCTION_KEYS = new Set<PropertyKey>(["length", "name", "prototype", "arguments", "caller"]);
const ROOTS = new Set<unknown>([null, Object.prototype, Function.prototype]);

/** Own and inherited properties, the nearest of each name. */
function membersOf(value: object): Map<PropertyKey, PropertyDescriptor> {
  const members = new Map<PropertyKey, PropertyDescriptor>();
  for (let owner = value; !ROOTS.has(owner); owner = Object.getPrototypeOf(owner)) {
    for (const key of Reflect.ownKeys(owner)) {
      const isHidden = typeof owner === "function" ? FUNCTION_KEYS.has(key) : key === "constructor";
      if (!isHidden && !members.has(key)) members.set(key, Object.getOwnPropertyDescriptor(owner, key)!);
    }
  }
  return members;
}

/** With `spy`, the mocks still call what they stand for. */
export function automock<T>(flavor: Flavor, original: T, spy = false): T {
  const maker = makerOf(flavor);
  if (maker.automock) return maker.automock(original) as T;
  const copies = new Map<unknown, object>();

  function fill(copy: object, source: object): object {
    // The getters of a module only pass on what another module exports.
    const readsGetters = source === original || "__esModule" in source;
    for (const [key, member] of membersOf(source)) {
      if (typeof copy === "function" && Object.getOwnPropertyDescriptor(copy, key)?.configurable === false) continue;
      const accessor = spy ? member : { get: () => undefined, set: () => {} };
      const isValue = "value" in member || readsGetters;
      const descriptor = isValue ? { value: mocked(Reflect.get(source, key)), writable: true } : accessor;
      Object.defineProperty(copy, key, { ...descriptor, enumerable: member.enumerable, configurable: true });
    }
    return copy;
  }

  function mockedFunction(source: Procedure): object {
    const methods = [...source.prototype ? membersOf(source.prototype) : []]
      .filter(([, member]) => typeof member.value === "function").map(([key]) => key as string);
    const mock = track(maker.create!({
      name: source.name,
      prototypeMembers: methods,
      originalImplementation: spy ? source : undefined,
      keepMembersImplementation: spy,
    }));
    copies.set(source, mock);
    if (source.prototype) fill(mock.prototype, source.prototype);
    return fill(mock, source);
  }

  function mocked(value: unknown): unknown {
    if (Object(value) !== value) return value;
    if (copies.has(value)) return copies.get(value);
    if (typeof value === "function") return "_isMockFunction" in value ? value : mockedFunction(value as Procedure);
    if (Array.isArray(value)) return spy ? value : [];
    if (!/^\[object (Object|Module)\]$/.test(Object.prototype.toString.call(value))) return value;
    const copy = spy ? Object.create(Object.getPrototypeOf(value)) : {};
    copies.set(value, copy);
    return fill(copy, value as object);
  }

  return mocked(original) as T;
}
