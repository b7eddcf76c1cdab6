/** `expect` in each flavour. The matchers' packages are loaded only when a check needs more than a shortcut. */

import type { expectTypeOf as ExpectTypeOf } from "expect-type";
import { keepingChanges, watchLasting } from "../../worker/isolation/mod.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { add, addMatcher, type CustomMatcher } from "./additions.ts";
import { countAssertions, failure, promiseAssertions } from "./assertion_count.ts";
import { isSamePlainData } from "./plain_data.ts";
import type { Expect, Flavor, PollOptions, Subject } from "./types.ts";

export type { Expect, Flavor } from "./types.ts";

let loaded: typeof import("./chain.ts") | undefined;

function engine(): typeof import("./chain.ts") {
  if (loaded) return loaded;
  // The packages keep their state in globals.
  loaded = keepingChanges(() => require("./chain.ts"));
  watchLasting("chai", loaded!.chai);
  return loaded!;
}

/** What `expect.setState` has been given. */
class UserState {}

/** False once a file has given one of the commonest matchers a meaning of its own. */
let shortcutsHold = true;

/** Most checks pass, and most of those on identical values or plain data. All else is passed on to the chain. */
class Expectation {
  readonly #subject: Subject;

  constructor(subject: Subject) {
    this.#subject = subject;
  }

  toBe(expected: unknown): unknown {
    if (shortcutsHold && Object.is(this.#subject.actual, expected)) return undefined;
    return engine().match(this.#subject, "toBe", [expected]);
  }

  toEqual(expected: unknown): unknown {
    if (shortcutsHold && isSamePlainData(this.#subject.actual, expected)) return undefined;
    return engine().match(this.#subject, "toEqual", [expected]);
  }

  static {
    const get = (_: object, key: string | symbol, self: object) =>
      #subject in self ? engine().follow(self.#subject, key) : undefined;
    Object.setPrototypeOf(this.prototype, new Proxy({}, { get }));
  }
}

/** Makes a function or an object that loads what it stands for when it is first touched. */
function standIn<T extends object>(load: () => T, own: object = function () {}): T {
  return new Proxy(own, {
    get: (target, key) =>
      key !== "prototype" && Object.hasOwn(target, key) ? Reflect.get(target, key) : Reflect.get(load(), key),
    apply: (_, self, args) => Reflect.apply(load() as () => unknown, self, args),
  }) as T;
}

function extend(matchers: Record<string, CustomMatcher>): void {
  for (const [name, matcher] of Object.entries(matchers)) {
    // A namespace of matchers may have these beside them.
    if (name === "default" || name === "__esModule" || name === "module.exports") continue;
    if (typeof matcher !== "function") throw new TypeError(`expect.extend: the matcher "${name}" is not a function`);
    if (name === "toBe" || name === "toEqual") shortcutsHold = false;
    addMatcher(name, matcher);
  }
}

function createExpect(flavor: Flavor): Expect {
  const begin = (subject: Subject) => (countAssertions(1), engine().chainOf(subject));
  const expect = Object.assign(function expect(actual: unknown, message?: string) {
    countAssertions(1);
    return new Expectation({ actual, flavor, message });
  }, {
    extend,
    soft: (actual: unknown, message?: string) => begin({ actual, flavor, message, isSoft: true }),
    poll: (actual: unknown, poll: PollOptions = {}) => begin({ actual, flavor, message: poll.message, poll }),
    assertions: (count: number) => promiseAssertions(count),
    hasAssertions: () => promiseAssertions(),
    unreachable(message?: string | Error): never {
      throw message instanceof Error ? message : failure(`expected${message ? ` "${message}"` : ""} not to be reached`);
    },
    addEqualityTesters(testers: []): void {
      if (!Array.isArray(testers)) throw new TypeError("expect.addEqualityTesters takes an array of functions");
      shortcutsHold = false;
      add("testers", ...testers);
    },
    addSnapshotSerializer: (serializer: object) => add("serializers", serializer),
    getState: () => ({ ...engine().stateOf(flavor), ...currentFile().state(UserState) }),
    setState: (more: object) => void Object.assign(currentFile().state(UserState), more),
  });
  // Asymmetric matchers, the built-in and the custom ones, are looked up when they are asked for.
  const get = (target: object, key: string | symbol, self: unknown) =>
    key in target || typeof key === "symbol" || key === "then" || key === "__esModule"
      ? Reflect.get(target, key, self)
      : engine().staticOf(flavor, key);
  return Object.setPrototypeOf(expect, new Proxy(Function.prototype, { get })) as Expect;
}

const made: Partial<Record<Flavor, Expect>> = {};

export function expectFor(flavor: Flavor): Expect {
  return made[flavor] ??= createExpect(flavor);
}

/**
 * Checks a value with the matchers of Vitest and Jest, in any kind of test.
 *
 * ```ts
 * import { expect } from "runner";
 *
 * expect({ id: 7, name: "Ada" }).toEqual({ id: expect.any(Number), name: "Ada" });
 * await expect(Promise.reject(new Error("gone"))).rejects.toThrow("gone");
 * ```
 */
export const expect: Expect = expectFor("vitest");

export function chai(): typeof import("chai") {
  return engine().chai;
}

export const chaiStandIn: typeof import("chai") = standIn(chai, {});
export const assert: Chai.AssertStatic = standIn(() => chai().assert);
export const should = (): Chai.Should => chai().should();

/** Like `assertType`, it is for the type checker, and checks nothing when it runs. */
export const expectTypeOf: typeof ExpectTypeOf = standIn(() => require("./type_checks.ts").expectTypeOf);

export function assertType<T>(_value: T): void {}
