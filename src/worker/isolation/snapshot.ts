/** The state of a set of objects at one moment, by which later changes to them are found and undone. */

import type { EventEmitter } from "node:events";
import { changeEnvironment, changesSince } from "../../base/environment.ts";
import { definedKeys, type Descriptor, isSameProperty, read, write } from "./properties.ts";

type Listener = (...args: unknown[]) => void;

const { ownKeys, getPrototypeOf, setPrototypeOf, isExtensible } = Reflect;

/** One object's own properties and its prototype. For an event emitter, its listeners stand for its internal fields. */
class ObjectState {
  readonly #owner: object;
  readonly #isEmitter: boolean;
  #keys: PropertyKey[] = [];
  #descriptors: Descriptor[] = [];
  #prototype: object | null = null;
  #isExtensible = true;
  #listeners: [event: string | symbol, listener: Listener][] = [];

  constructor(owner: object) {
    this.#owner = owner;
    this.#isEmitter = owner === process || ("rawListeners" in owner && Boolean(read(owner, "_events")?.value));
    this.save();
  }

  save(): void {
    const owner = this.#owner;
    this.#keys = this.#currentKeys();
    this.#descriptors = this.#keys.map((key) => read(owner, key));
    this.#prototype = getPrototypeOf(owner);
    this.#isExtensible = isExtensible(owner);
    this.#listeners = this.#currentListeners();
  }

  /**
   * It runs for some hundred objects after each file, so it reads a descriptor only where the value would not tell: for
   * a key that has been defined, and for the last key, which keeps its place if it is deleted and assigned again.
   */
  get hasChanged(): boolean {
    const owner = this.#owner;
    const keys = this.#currentKeys();
    if (keys.length !== this.#keys.length) return true;
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      const saved = this.#descriptors[i];
      if (key !== this.#keys[i]) return true;
      // The symbols follow the strings, so each kind has a last one.
      const isLast = i === keys.length - 1 || typeof keys[i + 1] !== typeof key;
      if (isLast || (definedKeys.size > 0 && definedKeys.has(key))) {
        if (!isSameProperty(read(owner, key), saved)) return true;
      } else if (!saved || (saved.writable && (owner as Record<PropertyKey, unknown>)[key] !== saved.value)) {
        return true;
      }
    }
    if (getPrototypeOf(owner) !== this.#prototype || isExtensible(owner) !== this.#isExtensible) return true;
    return this.#isEmitter && this.#listenerChanges().some((list) => list.length > 0);
  }

  /** Gives what could not be restored, in words. */
  restore(): string | undefined {
    const owner = this.#owner;
    let locked = isExtensible(owner) === this.#isExtensible ? undefined : "a built-in object was frozen";
    setPrototypeOf(owner, this.#prototype);
    for (const [key, descriptor] of this.#propertyChanges()) {
      if (!write(owner, key, descriptor)) locked ??= `the property "${String(key)}" of a built-in object was locked`;
    }
    const [added, removed] = this.#listenerChanges();
    for (const [event, listener] of added) (owner as EventEmitter).removeListener(event, listener);
    for (const [event, listener] of removed) (owner as EventEmitter).on(event, listener);
    this.save();
    return locked;
  }

  /** Makes what has changed since `earlier`, a later state of the same object, a part of this state. */
  adopt(earlier: ObjectState): void {
    for (const [key] of earlier.#propertyChanges()) {
      const at = this.#keys.includes(key) ? this.#keys.indexOf(key) : this.#keys.push(key) - 1;
      this.#descriptors[at] = read(this.#owner, key);
    }
    this.#listeners.push(...earlier.#listenerChanges()[0]);
  }

  /** Each property that has changed, as it was. The new ones come first, since an array cannot shrink past them. */
  #propertyChanges(): [PropertyKey, Descriptor][] {
    const saved = new Map(this.#keys.map((key, i) => [key, this.#descriptors[i]]));
    const added = this.#currentKeys().filter((key) => !saved.has(key));
    const changed = [...saved].filter(([key, descriptor]) => !isSameProperty(read(this.#owner, key), descriptor));
    return [...added.map((key): [PropertyKey, Descriptor] => [key, undefined]), ...changed];
  }

  #listenerChanges(): [added: [string | symbol, Listener][], removed: [string | symbol, Listener][]] {
    const [saved, current] = [this.#listeners, this.#currentListeners()];
    const without = (all: typeof saved, others: typeof saved) =>
      all.filter(([event, listener]) => !others.some((other) => other[0] === event && other[1] === listener));
    return [without(current, saved), without(saved, current)];
  }

  #currentKeys(): PropertyKey[] {
    const keys = ownKeys(this.#owner);
    if (!this.#isEmitter) return keys;
    return keys.filter((key) => typeof key === "string" && key !== "_events" && key !== "_eventsCount");
  }

  #currentListeners(): [string | symbol, Listener][] {
    if (!this.#isEmitter) return [];
    const emitter = this.#owner as EventEmitter;
    return emitter.eventNames().flatMap((event) =>
      emitter.rawListeners(event).map((listener): [typeof event, Listener] => [event, listener as Listener])
    );
  }
}

export class Snapshot {
  /** In the order in which they were added, which is that of restoring. */
  readonly #states: ObjectState[] = [];
  readonly #owners = new Set<object>();
  #environment = { ...process.env };

  has(owner: object): boolean {
    return this.#owners.has(owner);
  }

  add(owner: object): void {
    this.#owners.add(owner);
    this.#states.push(new ObjectState(owner));
  }

  /** Takes the present state of all its objects. */
  updateObjects(): void {
    for (const state of this.#states) if (state.hasChanged) state.save();
  }

  updateEnvironment(): void {
    this.#environment = { ...process.env };
  }

  /** Gives what could not be restored, in words. */
  restore(): string | undefined {
    let locked: string | undefined;
    // The iterator of arrays may be among what has been replaced.
    for (let i = 0; i < this.#states.length; i++) {
      const failure = this.#states[i].hasChanged ? this.#states[i].restore() : undefined;
      locked ??= failure;
    }
    const changed = Object.keys(changesSince(this.#environment));
    changeEnvironment(Object.fromEntries(changed.map((name) => [name, this.#environment[name] ?? null])));
    return locked;
  }

  /** Gives a function that makes whatever changes until its call a part of this snapshot. */
  startAdopting(): () => void {
    const earlier = [...this.#owners].map((owner) => new ObjectState(owner));
    const environment = { ...process.env };
    return () => {
      earlier.forEach((state, i) => state.hasChanged && this.#states[i].adopt(state));
      for (const [name, value] of Object.entries(changesSince(environment))) {
        this.#environment[name] = value ?? undefined;
      }
    };
  }
}
