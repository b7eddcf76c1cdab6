/** The state of a set of objects at one moment, by which later changes to them are found and undone. */

import type { EventEmitter } from "node:events";
import { changeEnvironment, changesSince } from "../../base/environment.ts";
import { definedKeys, type Descriptor, isSameProperty, protectedSet, read, write } from "./properties.ts";

type Listener = (...args: unknown[]) => void;

const { apply, ownKeys, getPrototypeOf, setPrototypeOf, isExtensible } = Reflect;
const { propertyIsEnumerable } = Object.prototype;

/** Stands for the value of a property that no assignment can change. */
const FIXED = Symbol("fixed");

/** One object's own properties and its prototype. For an event emitter, its listeners stand for its internal fields. */
class ObjectState {
  readonly owner: object;
  readonly #isEmitter: boolean;
  #keys: PropertyKey[] = [];
  #descriptors: Descriptor[] = [];
  #values: unknown[] = [];
  /** The positions of the last string and the last symbol, unless they cannot be deleted. */
  #lastOfKind: number[] = [];
  #prototype: object | null = null;
  #isExtensible = true;
  #listeners: [event: string | symbol, listener: Listener][] = [];

  constructor(owner: object) {
    this.owner = owner;
    this.#isEmitter = owner === process || ("rawListeners" in owner && Boolean(read(owner, "_events")?.value));
    this.save();
  }

  save(): void {
    const owner = this.owner;
    this.#keys = this.#currentKeys();
    this.#descriptors = this.#keys.map((key) => read(owner, key));
    this.#index();
    this.#prototype = getPrototypeOf(owner);
    this.#isExtensible = isExtensible(owner);
    this.#listeners = this.#currentListeners();
  }

  /** It runs for some hundred objects after each file, so it reads a descriptor only where nothing cheaper would tell. */
  get hasChanged(): boolean {
    const owner = this.owner as Record<PropertyKey, unknown>;
    const keys = this.#currentKeys();
    const savedKeys = this.#keys;
    const values = this.#values;
    if (keys.length !== savedKeys.length) return true;
    for (let i = 0; i < keys.length; i++) if (keys[i] !== savedKeys[i]) return true;
    // This comes before any value is read, as a property may have become a getter.
    for (let i = 0; definedKeys.size > 0 && i < keys.length; i++) {
      if (definedKeys.has(keys[i]) && !isSameProperty(read(owner, keys[i]), this.#descriptors[i])) return true;
    }
    for (let i = 0; i < keys.length; i++) if (values[i] !== FIXED && owner[savedKeys[i]] !== values[i]) return true;
    for (let i = 0; i < this.#lastOfKind.length; i++) if (this.#isAssignedAnew(this.#lastOfKind[i])) return true;
    if (getPrototypeOf(owner) !== this.#prototype || isExtensible(owner) !== this.#isExtensible) return true;
    return this.#isEmitter && this.#listenerChanges().some((list) => list.length > 0);
  }

  /** Gives what could not be restored, in words. */
  restore(): string | undefined {
    const owner = this.owner;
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

  /** Makes what has changed since `earlier`, which is this state or a later one of the same object, a part of this state. */
  adopt(earlier: ObjectState): void {
    for (const [key] of earlier.#propertyChanges()) {
      const at = this.#keys.includes(key) ? this.#keys.indexOf(key) : this.#keys.push(key) - 1;
      this.#descriptors[at] = read(this.owner, key);
    }
    this.#index();
    this.#listeners.push(...earlier.#listenerChanges()[0]);
  }

  /** Works out what `hasChanged` has to look at. */
  #index(): void {
    const keys = this.#keys;
    this.#values = this.#descriptors.map((saved) => saved && !saved.writable ? FIXED : saved?.value);
    const ends = [keys.filter((key) => typeof key === "string").length - 1, keys.length - 1];
    this.#lastOfKind = ends.filter((at, i) => at !== ends[i + 1] && this.#descriptors[at]?.configurable);
  }

  /** A key that is deleted and assigned again moves to the end of its kind, which shows unless it was there already. */
  #isAssignedAnew(at: number): boolean {
    const key = this.#keys[at];
    const saved = this.#descriptors[at]!;
    if (!saved.enumerable) return apply(propertyIsEnumerable, this.owner, [key]);
    return !saved.writable && !isSameProperty(read(this.owner, key), saved);
  }

  /** Each property that has changed, as it was. The new ones come first, since an array cannot shrink past them. */
  #propertyChanges(): [PropertyKey, Descriptor][] {
    const saved = new Map(this.#keys.map((key, i) => [key, this.#descriptors[i]]));
    const added = this.#currentKeys().filter((key) => !saved.has(key));
    const changed = [...saved].filter(([key, descriptor]) => !isSameProperty(read(this.owner, key), descriptor));
    return [...added.map((key): [PropertyKey, Descriptor] => [key, undefined]), ...changed];
  }

  #listenerChanges(): [added: [string | symbol, Listener][], removed: [string | symbol, Listener][]] {
    const [saved, current] = [this.#listeners, this.#currentListeners()];
    const without = (all: typeof saved, others: typeof saved) =>
      all.filter(([event, listener]) => !others.some((other) => other[0] === event && other[1] === listener));
    return [without(current, saved), without(saved, current)];
  }

  #currentKeys(): PropertyKey[] {
    const keys = ownKeys(this.owner);
    if (!this.#isEmitter) return keys;
    return keys.filter((key) => typeof key === "string" && key !== "_events" && key !== "_eventsCount");
  }

  #currentListeners(): [string | symbol, Listener][] {
    if (!this.#isEmitter) return [];
    const emitter = this.owner as EventEmitter;
    return emitter.eventNames().flatMap((event) =>
      emitter.rawListeners(event).map((listener): [typeof event, Listener] => [event, listener as Listener])
    );
  }
}

export class Snapshot {
  /** In the order in which they were added, which is that of restoring. */
  readonly #states: ObjectState[] = [];
  readonly #owners = protectedSet<object>();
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
    // Most objects are still as they were saved, and need no second copy.
    const earlier = this.#states.map((state) => state.hasChanged ? new ObjectState(state.owner) : state);
    const environment = { ...process.env };
    return () => {
      earlier.forEach((state, i) => state.hasChanged && this.#states[i].adopt(state));
      for (const [name, value] of Object.entries(changesSince(environment))) {
        this.#environment[name] = value ?? undefined;
      }
    };
  }
}
