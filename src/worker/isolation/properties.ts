/** Reads and writes properties by their descriptors, with functions that no test has replaced. */

export type Descriptor = PropertyDescriptor | undefined;

const { defineProperty, deleteProperty, set } = Reflect;

export const read: (owner: object, key: PropertyKey) => Descriptor = Reflect.getOwnPropertyDescriptor;

const { add, has } = Set.prototype;

/** It keeps these methods as its own, since a test may replace those of all sets. */
export function protectedSet<T>(): Set<T> {
  return Object.assign(new Set<T>(), { add, has });
}

/** The keys that have been defined since an isolated file began, on a watched object or on what may be a proxy of one. */
export const definedKeys = protectedSet<PropertyKey>();

export function noteDefinition(key: unknown): void {
  definedKeys.add(typeof key === "symbol" ? key : String(key));
}

/** Makes a property what `read` once gave. False if it has been locked since. */
export function write(owner: object, key: PropertyKey, descriptor: Descriptor): boolean {
  if (!descriptor) return deleteProperty(owner, key);
  // The environment is no ordinary object: only an assignment reaches child processes.
  if (owner === process.env) return set(owner, key, descriptor.get ? descriptor.get() : descriptor.value);
  noteDefinition(key);
  return defineProperty(owner, key, descriptor);
}

export function isSameProperty(a: Descriptor, b: Descriptor): boolean {
  if (!a || !b) return a === b;
  const isSameValue = a.value === b.value || (a.value !== a.value && b.value !== b.value);
  return isSameValue && a.get === b.get && a.set === b.set && a.writable === b.writable &&
    a.enumerable === b.enumerable && a.configurable === b.configurable;
}
