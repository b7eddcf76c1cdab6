/** What an object's class says about how to read it, worked out once for each prototype. */

import { textOfFunction } from "../base/originals.ts";

export interface Traits {
  /** The same for two objects of one class, even where they come from different realms. */
  type: unknown;
  /** The name of the class; empty for plain objects and arrays. */
  label: string;
  /** The built-in class that it is or extends. */
  base?: string;
  /** Whether it has a `Symbol.toStringTag`, as the classes of the host do. */
  tagged: boolean;
  /** The `#private` fields that it declares or inherits. */
  privateFields: string[];
  /** Whether it has a `toString` of its own. */
  hasText: boolean;
  getters: string[];
}

const BUILT_IN = new RegExp(
  "^(Object|Array|(Shared)?ArrayBuffer|(Weak)?(Map|Set)|WeakRef|Date|RegExp|Boolean|Number|BigInt|String|Symbol|" +
    "(Type|Range|Syntax|Reference)?Error|Promise|\\w+\\dArray)$",
);
const PLAIN: Traits = { type: "Object", label: "", tagged: false, privateFields: [], hasText: false, getters: [] };
export const privateFields = (): typeof import("./private_fields.ts") => require("./private_fields.ts");
const known = new WeakMap<object, Traits>();

export function traitsOf(value: object): Traits {
  return traitsOfPrototype(Object.getPrototypeOf(value));
}

function traitsOfPrototype(prototype: object | null): Traits {
  if (prototype === null || prototype === Object.prototype) return PLAIN;
  let traits = known.get(prototype);
  if (!traits) known.set(prototype, traits = examine(prototype));
  return traits;
}

function examine(prototype: object): Traits {
  const inherited = traitsOf(prototype);
  const members = Object.getOwnPropertyDescriptors(prototype) as Record<string | symbol, PropertyDescriptor>;
  const cls: unknown = Object.hasOwn(members, "constructor") ? members["constructor" as string].value : undefined;
  const name = typeof cls === "function" && typeof cls.name === "string" ? cls.name : "";
  const source = typeof cls === "function" ? textOfFunction(cls) : "";
  const builtIn = BUILT_IN.test(name) && /\[native code\]\s*\}$/.test(source);
  if (builtIn && name === "Object") return PLAIN;

  const tag: unknown = members[Symbol.toStringTag]?.value;
  // Reading an iterator would use it up.
  const iterator = "next" in members && (Symbol.iterator in prototype || Symbol.asyncIterator in prototype);
  const getters = Object.keys(members).filter((key) => members[key].get);
  return {
    type: builtIn ? name : prototype,
    label: builtIn && name === "Array" ? "" : name || (typeof tag === "string" ? tag : inherited.label || "Object"),
    base: inherited.base ?? (builtIn ? name : prototype === URL.prototype ? "URL" : iterator ? "Iterator" : undefined),
    tagged: Symbol.toStringTag in prototype,
    privateFields: [...inherited.privateFields, ...source.includes("#") ? privateFields().privateFieldsOf(cls!) : []],
    hasText: inherited.hasText || Object.hasOwn(members, "toString"),
    getters: [...new Set([...inherited.getters, ...getters])],
  };
}
