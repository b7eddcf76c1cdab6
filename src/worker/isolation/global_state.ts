/** Which objects are compared before and after an isolated file: all that the host and the runner give to every file. */

import { wrap } from "../../host/wrap.ts";
import { definedKeys, noteDefinition, read, write } from "./properties.ts";
import { Snapshot } from "./snapshot.ts";

const { getPrototypeOf, ownKeys } = Reflect;

/** Looking at `Bun` would load all of its lazy parts. The others are looked after elsewhere. */
const UNWATCHED: readonly unknown[] = ["Bun", "env", "_events", "_cache", "mainModule"];

/** Built-in prototypes that have no global name. */
const UNNAMED_PROTOTYPES: object[] = [
  Uint8Array,
  Uint8Array.prototype,
  [].values(),
  new Map().values(),
  new Set().values(),
  ""[Symbol.iterator](),
].map((value) => getPrototypeOf(value)!);

function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** Whether it has nothing of its own that a test would change, unlike a class or `process.hrtime` with its `bigint`. */
function isPlainMethod(member: unknown, key: string): boolean {
  return typeof member === "function" && !/^[A-Z]/.test(key) && Object.keys(member).length === 0;
}

export class GlobalState {
  readonly snapshot = new Snapshot();
  /** Each undoes the call of a setter, which changes no descriptor. */
  #setterCalls: (() => void)[] = [];

  /** `names` are the globals that were there before any of the user's code ran. */
  constructor(names: readonly PropertyKey[]) {
    this.#observeDefinitions();
    // Restoring the others takes these, so they come first.
    for (const { prototype } of [Object, Array, Function, Map, Set]) this.snapshot.add(prototype);
    for (const prototype of UNNAMED_PROTOTYPES) this.#watchShallowly(prototype);
    // The prototype of `crypto` has the getter, so this is not found as a member.
    this.#watchShallowly(globalThis.crypto?.subtle);
    this.#watchMembers(globalThis, names, (value) => this.watch(value));
  }

  /** Watches a global or a module: the object, the objects and classes in it, and their prototypes. */
  watch(value: unknown): void {
    if (!isObject(value) || this.snapshot.has(value)) return;
    this.#watchMembers(value, ownKeys(value), (member, key) => {
      if (!isPlainMethod(member, key)) this.#watchShallowly(member);
    });
    this.#watchShallowly(getPrototypeOf(value));
  }

  /** The objects are as the last `restore` left them, unless code that is not isolated may have run since. */
  start({ hasSharedCode }: { hasSharedCode: boolean }): void {
    this.#setterCalls = [];
    this.snapshot.updateEnvironment();
    if (hasSharedCode) this.snapshot.updateObjects();
    definedKeys.clear();
  }

  /** Gives what could not be restored, in words. */
  restore(): string | undefined {
    for (let i = this.#setterCalls.length - 1; i >= 0; i--) this.#setterCalls[i]();
    return this.snapshot.restore();
  }

  /** Gives a function that makes whatever changes until its call outlast the file. */
  startKeeping(): () => void {
    const [adopt, setterCalls] = [this.snapshot.startAdopting(), this.#setterCalls.length];
    return () => {
      adopt();
      this.#setterCalls.splice(setterCalls);
    };
  }

  #watchShallowly(value: unknown): void {
    if (!isObject(value) || this.snapshot.has(value)) return;
    this.snapshot.add(value);
    if (typeof value === "function") this.#watchShallowly(read(value, "prototype")?.value);
    this.#watchShallowly(getPrototypeOf(value));
  }

  #watchMembers(owner: object, keys: readonly PropertyKey[], watch: (member: unknown, key: string) => void): void {
    const names = keys.filter((key): key is string => typeof key === "string" && !UNWATCHED.includes(key));
    // The statics of `RegExp` tell of the last match, which is nobody's state.
    if (owner !== RegExp) { for (const name of names) this.#observeAccessor(owner, name, watch); }
    this.snapshot.add(owner);
    for (const name of names) watch(read(owner, name)?.value, name);
  }

  /** A getter may be slow or have effects, so its value is watched only once something else has asked for it. */
  #observeAccessor(owner: object, name: string, watch: (member: unknown, key: string) => void): void {
    const descriptor = read(owner, name);
    if (!descriptor?.get || !descriptor.configurable) return;
    const { get, set } = descriptor;
    const noteSetterCall = (before: unknown) => this.#setterCalls.push(() => set!.call(owner, before));
    write(owner, name, {
      ...descriptor,
      get() {
        const value = get.call(this);
        watch(value, name);
        return value;
      },
      set: set && function (this: unknown, value: unknown) {
        noteSetterCall(get.call(owner));
        set.call(this, value);
      },
    });
  }

  /** Wraps every function that can change a property's attributes or its getter. */
  #observeDefinitions(): void {
    const { snapshot } = this;
    const { isProxy } = process.getBuiltinModule("node:util/types");
    for (const holder of [Object, Reflect]) {
      const define: (owner: object, key: PropertyKey, descriptor: PropertyDescriptor) => unknown =
        holder.defineProperty;
      // It is called for each export of a compiled package, which is too often for `wrap`.
      const { defineProperty } = {
        defineProperty(owner: object, key: PropertyKey, descriptor: PropertyDescriptor) {
          const isWatched = snapshot.has(owner);
          if (isWatched || isProxy(owner)) noteDefinition(key);
          // Set-up files and polyfills never say `configurable`, so each of their files would cost a new worker.
          const isLoosened = isWatched && read(owner, key)?.configurable !== false;
          return define(owner, key, isLoosened ? { ...descriptor, configurable: true } : descriptor);
        },
      };
      Object.assign(holder, { defineProperty });
    }
    wrap(Object, "defineProperties", (define, [owner, descriptors]) => {
      ownKeys(Object(descriptors)).forEach(noteDefinition);
      return define(owner, descriptors);
    });
    for (const name of ["__defineGetter__", "__defineSetter__"]) {
      wrap(Object.prototype, name, (define, [key, accessor]) => {
        noteDefinition(key);
        return define(key, accessor);
      });
    }
  }
}
