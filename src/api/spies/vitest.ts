/** Vitest's mock functions: its own library, and what its older versions did otherwise. */

import { createMockInstance, isMockFunction, type Mock, restoreAllMocks, spyOn } from "@vitest/spy";
import { majorOf } from "../expect/versions.ts";
import type { MockMaker, MockOptions, Procedure } from "./types.ts";

const unwrapped = new WeakMap<object, Procedure>();

/** Lets `new` call a mock whose implementation is an arrow function. */
function constructible(implementation: Procedure | undefined): Procedure | undefined {
  if (typeof implementation !== "function" || Object.hasOwn(implementation, "prototype")) return implementation;
  const wrapper = Object.assign(function (this: unknown, ...args: unknown[]) {
    return implementation.apply(this, args);
  }, implementation);
  unwrapped.set(wrapper, implementation);
  return Object.defineProperty(wrapper, "length", { value: implementation.length });
}

/** The library gives a mock the static members of its implementation, which must not be those of another mock. */
export function withoutMembers(implementation: Procedure | undefined): Procedure | undefined {
  if (!isMockFunction(implementation)) return constructible(implementation);
  return function (...args) {
    return implementation.apply(this, args);
  };
}

/** Since 4, Vitest refuses `new` unless the implementation is a `function` or a class. */
export function allowingNew(mock: Mock): Mock {
  const { mockImplementation, mockImplementationOnce, getMockImplementation, withImplementation } = mock;
  return Object.assign(mock, {
    mockImplementation: (given?: Procedure) => mockImplementation(constructible(given)!),
    mockImplementationOnce: (given?: Procedure) => mockImplementationOnce(constructible(given)!),
    withImplementation: (given: Procedure, body: () => void) => withImplementation(constructible(given)!, body),
    getMockImplementation: () => unwrapped.get(getMockImplementation()!) ?? getMockImplementation(),
    mockReturnValue: (value: unknown) => mock.mockImplementation(() => value),
    mockReturnValueOnce: (value: unknown) => mock.mockImplementationOnce(() => value),
    mockResolvedValue: (value: unknown) => mock.mockImplementation(() => Promise.resolve(value)),
    mockResolvedValueOnce: (value: unknown) => mock.mockImplementationOnce(() => Promise.resolve(value)),
    mockRejectedValue: (value: unknown) => mock.mockImplementation(() => Promise.reject(value)),
    mockRejectedValueOnce: (value: unknown) => mock.mockImplementationOnce(() => Promise.reject(value)),
  });
}

/** Before 4, a mock kept its name for good, and one that was reset had no implementation but its original. */
function asBefore4(mock: Mock, name: string): Mock {
  const { mockReset, mockRestore } = mock;
  let ownName = name;
  Object.assign(mock, {
    mockName: (given: string) => (ownName = given, mock),
    getMockName: () => ownName || "vi.fn()",
    mockRestore: () => (mockRestore(), mockReset()),
  });
  // Before 3, it had not even that.
  if (majorOf("vitest") < 3) mock.mockReset = () => mockReset().mockImplementation(() => undefined);
  return mock;
}

/** Before 4, `new` could call a spy on a method or an arrow function. The library would construct the original itself. */
function allowingNewOnOriginal(spy: Mock, original: Procedure): Mock {
  const { mockImplementation, getMockImplementation, mockReset } = spy;
  const standIn = function (this: unknown, ...args: unknown[]) {
    return original.apply(this, args);
  };
  return Object.assign(spy, {
    mockImplementation: (given?: Procedure) => mockImplementation(given ?? standIn),
    getMockImplementation: () => getMockImplementation() === standIn ? undefined : getMockImplementation(),
    mockReset: () => (mockReset(), mockImplementation(standIn)),
  }).mockImplementation(standIn);
}

function adapted(mock: Mock, name: string): Mock {
  const major = majorOf("vitest");
  if (major >= 4) return mock;
  return major < 4 ? asBefore4(allowingNew(mock), name) : allowingNew(mock);
}

function createVitestMock(options: MockOptions): Mock {
  return adapted(createMockInstance(options) as Mock, String(options.name ?? "spy"));
}

/** The library holds on to each spy, and so to its file's modules, until all are restored. */
export const releaseSpies = restoreAllMocks;

export const librarySpyOn = spyOn as (owner: object, key: PropertyKey, access?: string) => Mock;

export const VITEST_MOCKS: MockMaker = {
  create: createVitestMock,
  fn(implementation) {
    const major = majorOf("vitest");
    if (major < 4) {
      const name = implementation?.name || "spy";
      const mock = createVitestMock({ originalImplementation: withoutMembers(implementation), name });
      return implementation ? mock.mockImplementation(implementation) : mock;
    }
    if (isMockFunction(implementation)) return implementation;
    const mockImplementation = major >= 4 ? implementation : constructible(implementation);
    return createVitestMock({ mockImplementation, resetToMockImplementation: true });
  },
  spyOn(owner, key, access) {
    const present = access ? Object.getOwnPropertyDescriptor(owner, key)?.[access] : Reflect.get(owner, key);
    if (isMockFunction(present)) return present;
    const spy = librarySpyOn(owner, key, access);
    const isRefused = majorOf("vitest") < 4 && constructible(present) !== present;
    return adapted(isRefused ? allowingNewOnOriginal(spy, present) : spy, present?.name || String(key));
  },
  onRestoreAll(mock) {
    if (majorOf("vitest") < 4) mock.mockRestore();
  },
};
