/** The properties of shared objects that one file has changed, so that its changes can be taken off and put back. */

import { syncBuiltinESMExports } from "node:module";

type Descriptor = PropertyDescriptor | undefined;

interface Slot {
  /** As the other files see it. */
  theirs: Descriptor;
  /** As this file left it. Absent if it left it as it was. */
  own?: [Descriptor];
}

const { defineProperty, getOwnPropertyDescriptor } = Object;

export function read(owner: object, key: PropertyKey): Descriptor {
  return getOwnPropertyDescriptor(owner, key);
}

/** Makes a property what `read` once gave. One that has been locked since stays as it is. */
export function write(owner: object, key: PropertyKey, descriptor: Descriptor): void {
  try {
    if (!descriptor) Reflect.deleteProperty(owner, key);
    // The environment is no ordinary object: only an assignment reaches child processes.
    else if (owner === process.env) Reflect.set(owner, key, descriptor.get ? descriptor.get() : descriptor.value);
    else defineProperty(owner, key, descriptor);
  } catch {
    // See above.
  }
}

let areBuiltInsPatched = false;

/** Lets the named imports of built-in modules follow what has been patched, from now on. */
export function syncBuiltIns(): void {
  areBuiltInsPatched = true;
  syncBuiltinESMExports();
}

function isSame(a: Descriptor, b: Descriptor): boolean {
  return a === b || (!!a && !!b && Object.is(a.value, b.value) && a.get === b.get && a.set === b.set);
}

export class Patches {
  readonly #owners = new Map<object, Map<PropertyKey, Slot>>();
  /** Those whose new properties count too. */
  readonly #wholes = new Set<object>();

  /** Call it before the change. */
  watch(owner: object, key: PropertyKey): void {
    const slots = this.#slotsOf(owner);
    if (!slots.has(key)) slots.set(key, { theirs: read(owner, key) });
  }

  watchAll(owner: object): void {
    if (this.#wholes.has(owner)) return;
    this.#wholes.add(owner);
    for (const key of Object.getOwnPropertyNames(owner)) this.watch(owner, key);
  }

  watches(owner: object, key: PropertyKey): boolean {
    return this.#wholes.has(owner) || this.#owners.get(owner)?.has(key) === true;
  }

  /** Leaves all changes so far in place for good. */
  forget(): void {
    this.#owners.clear();
    this.#wholes.clear();
  }

  putAway(): void {
    for (const [owner, slots] of this.#owners) {
      for (const key of this.#wholes.has(owner) ? Object.getOwnPropertyNames(owner) : []) {
        if (!slots.has(key)) slots.set(key, { theirs: undefined });
      }
      for (const [key, slot] of slots) {
        const own = read(owner, key);
        slot.own = isSame(own, slot.theirs) ? undefined : [own];
        if (slot.own) write(owner, key, slot.theirs);
      }
    }
    if (areBuiltInsPatched) syncBuiltIns();
  }

  bringBack(): void {
    for (const [owner, slots] of this.#owners) {
      for (const key of this.#wholes.has(owner) ? Object.getOwnPropertyNames(owner) : []) this.watch(owner, key);
      for (const [key, slot] of slots) {
        slot.theirs = read(owner, key);
        if (slot.own) write(owner, key, slot.own[0]);
      }
    }
    if (areBuiltInsPatched) syncBuiltIns();
  }

  #slotsOf(owner: object): Map<PropertyKey, Slot> {
    if (!this.#owners.has(owner)) this.#owners.set(owner, new Map());
    return this.#owners.get(owner)!;
  }
}
