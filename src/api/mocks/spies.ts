/** Mock functions and spies, each known to the file that made it, so that `resetAllMocks` reaches no other file's. */

import {
  createMockInstance,
  isMockFunction,
  type Mock,
  restoreAllMocks as libraryRestoreAll,
  spyOn as librarySpyOn,
} from "@vitest/spy";
import { read, write } from "../../worker/isolation/properties.ts";
import { currentFile, workerScope } from "../../worker/isolation/test_file.ts";
import type { Flavor } from "../expect/types.ts";
import { isOldVitest } from "../expect/versions.ts";
import { stateInForce } from "../file_settings.ts";

// deno-lint-ignore no-explicit-any
export type Procedure = (this: any, ...args: any[]) => unknown;
type Options = NonNullable<Parameters<typeof createMockInstance>[0]>;

class Spies {
  readonly mocks = new Set<Mock>();
  /** Each takes a spy or a replaced property off its object. */
  readonly restorers: { owner: object; key: PropertyKey; restore(): void }[] = [];
}

const unwrapped = new WeakMap<object, Procedure>();

/** Jest, Bun and Vitest before version 4 let `new` call a mock whose implementation is an arrow function. */
function constructible(implementation: Procedure | undefined): Procedure | undefined {
  if (typeof implementation !== "function" || Object.hasOwn(implementation, "prototype")) return implementation;
  const wrapper = Object.assign(function (this: unknown, ...args: unknown[]) {
    return implementation.apply(this, args);
  }, implementation);
  unwrapped.set(wrapper, implementation);
  return Object.defineProperty(wrapper, "length", { value: implementation.length });
}

function trackAndAdapt(mock: Mock, flavor: Flavor): Mock {
  const { mocks } = currentFile().state(Spies);
  if (mocks.has(mock)) return mock;
  mocks.add(mock);
  const { mockImplementation, mockImplementationOnce, getMockImplementation, mockReset, mockRestore } = mock;
  const returning = (value: unknown) =>
    function () {
      return value;
    };
  Object.assign(mock, {
    mockImplementation: (given?: Procedure) => mockImplementation(constructible(given)!),
    mockImplementationOnce: (given?: Procedure) => mockImplementationOnce(constructible(given)!),
    mockReturnValue: (value: unknown) => mockImplementation(returning(value)),
    mockReturnValueOnce: (value: unknown) => mockImplementationOnce(returning(value)),
    getMockImplementation: () => unwrapped.get(getMockImplementation()!) ?? getMockImplementation(),
  });
  const resetFully = () => mockReset().mockImplementation(returning(undefined));
  if (flavor === "vitest" && !isOldVitest()) return mock;
  if (flavor === "vitest") {
    return Object.assign(mock, {
      mockReset: resetFully,
      mockRestore: () => void (mockRestore(), mockReset()),
    });
  }
  // In Jest, a mock that is reset does nothing, and so does a spy that is given no implementation.
  const { getMockName } = mock;
  return Object.assign(mock, {
    mockImplementation: (given: Procedure = returning(undefined)) => mockImplementation(constructible(given)!),
    mockReset: resetFully,
    mockRestore: () => void mockRestore(),
    getMockName: () => getMockName() === "vi.fn()" ? "jest.fn()" : getMockName(),
  });
}

export function fn(flavor: Flavor, implementation?: Procedure): Mock {
  if (flavor === "vitest" && isMockFunction(implementation)) return implementation;
  const mockImplementation = constructible(implementation);
  return createMock(flavor, { mockImplementation, resetToMockImplementation: true });
}

export function createMock(flavor: Flavor, options: Options): Mock {
  return trackAndAdapt(createMockInstance(options) as Mock, flavor);
}

/** Notes how to undo a change that is about to be made to a property. */
function restorable(owner: object, key: PropertyKey, then?: () => void): () => void {
  const file = currentFile();
  const before = read(owner, key);
  const restore = () => (write(owner, key, before), then?.());
  file.restoreOnLeave(owner, key);
  file.state(Spies).restorers.push({ owner, key, restore });
  return restore;
}

export function spyOn(flavor: Flavor, owner: object, key: PropertyKey, access?: "get" | "set"): Mock {
  if (Object(owner) !== owner) throw new TypeError(`Cannot spy on "${String(key)}" of ${String(owner)}`);
  const present = access ? read(owner, key)?.[access] : Reflect.get(owner, key);
  if (isMockFunction(present)) return present;
  let spy: Mock | undefined = undefined;
  restorable(owner, key, flavor === "bun" ? () => spy?.mockClear() : undefined);
  spy = (librarySpyOn as (...args: unknown[]) => Mock)(owner, key, access);
  currentFile().onLeave(releaseSpies);
  if (flavor !== "vitest") spy.mockName("jest.fn()");
  return trackAndAdapt(spy, flavor);
}

/** The package holds on to each spy, and so to its file's modules, until all are restored. */
function releaseSpies(): void {
  if (!workerScope.findState(Spies)?.restorers.length) libraryRestoreAll();
}

export function replaceProperty(owner: object, key: PropertyKey, value: unknown): object {
  if (!(key in Object(owner))) throw new TypeError(`Cannot replace the property "${String(key)}": it does not exist`);
  const replaceValue = (value: unknown) => {
    write(owner, key, { configurable: true, enumerable: true, writable: true, value });
    return replaced;
  };
  const replaced = { restore: restorable(owner, key), replaceValue };
  return replaceValue(value);
}

function allMocks(): Mock[] {
  return stateInForce(Spies).flatMap(({ mocks }) => [...mocks]);
}

export function clearAllMocks(): void {
  for (const mock of allMocks()) mock.mockClear();
}

export function resetAllMocks(): void {
  for (const mock of allMocks()) mock.mockReset();
}

/** The spies of a shared set-up file are back for the next file. */
export function restoreAllMocks(flavor: Flavor): void {
  const file = currentFile();
  const restorers = stateInForce(Spies).flatMap((spies) => spies.restorers).reverse();
  for (const { owner, key } of restorers) file.restoreOnLeave(owner, key);
  if (flavor === "vitest" && isOldVitest()) { for (const mock of allMocks()) mock.mockRestore(); }
  for (const { restore } of restorers) restore();
  file.state(Spies).restorers.length = 0;
}
