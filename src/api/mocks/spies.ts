/** Mock functions and spies, each known to the file that made it, so that `resetAllMocks` reaches no other file's. */

import type { Mock } from "@vitest/spy";
import { read, write } from "../../worker/isolation/properties.ts";
import { currentFile, workerScope } from "../../worker/isolation/test_file.ts";
import type { Flavor } from "../expect/types.ts";
import { stateInForce } from "../file_settings.ts";
import type { MockMaker, Procedure } from "../spies/types.ts";

export type { Procedure };

class Spies {
  readonly mocks = new Set<Mock>();
  /** Each takes a spy or a replaced property off its object. */
  readonly restorers: { owner: object; key: PropertyKey; spy?: Mock; restore(): void }[] = [];
}

const makers: Partial<Record<Flavor, MockMaker>> = {};

export function makerOf(flavor: Flavor): MockMaker {
  if (flavor === "jest") return makers.jest ??= require("../spies/jest.ts").JEST_MOCKS;
  if (flavor === "bun") return makers.bun ??= require("../spies/bun.ts").BUN_MOCKS;
  return makers.vitest ??= require("../spies/vitest.ts").VITEST_MOCKS;
}

export function track(mock: Mock): Mock {
  currentFile().state(Spies).mocks.add(mock);
  return mock;
}

export function fn(flavor: Flavor, implementation?: Procedure): Mock {
  const mock = makerOf(flavor).fn(implementation);
  // Jest's library clears and resets all of its mocks in one step.
  return flavor === "jest" ? mock : track(mock);
}

/** Notes how to undo a change that is about to be made to a property. */
function restorable(owner: object, key: PropertyKey): Spies["restorers"][number] {
  const file = currentFile();
  const before = read(owner, key);
  const restorer = { owner, key, restore: () => void write(owner, key, before) };
  file.restoreOnLeave(owner, key);
  file.state(Spies).restorers.push(restorer);
  return restorer;
}

export function spyOn(flavor: Flavor, owner: object, key: PropertyKey, access?: "get" | "set"): Mock {
  if (Object(owner) !== owner) throw new TypeError(`Cannot spy on "${String(key)}" of ${String(owner)}`);
  const present = access ? read(owner, key)?.[access] : Reflect.get(owner, key);
  const restorer = present?._isMockFunction === true ? undefined : restorable(owner, key);
  const spy = track(makerOf(flavor).spyOn(owner, key, access));
  if (restorer) restorer.spy = spy;
  if (restorer && flavor !== "jest") currentFile().onLeave(releaseSpies);
  return spy;
}

function releaseSpies(): void {
  if (!workerScope.findState(Spies)?.restorers.length) require("../spies/vitest.ts").releaseSpies();
}

export function replaceProperty(owner: object, key: PropertyKey, value: unknown): object {
  if (!(key in Object(owner))) throw new TypeError(`Cannot replace the property "${String(key)}": it does not exist`);
  const replaceValue = (value: unknown) => {
    write(owner, key, { configurable: true, enumerable: true, writable: true, value });
    return replaced;
  };
  const replaced = { restore: restorable(owner, key).restore, replaceValue };
  return replaceValue(value);
}

function allMocks(): Mock[] {
  return stateInForce(Spies).flatMap(({ mocks }) => [...mocks]);
}

export function clearAllMocks(): void {
  for (const mock of allMocks()) if (mock.mock.calls.length > 0) mock.mockClear();
  makers.jest?.clearAll?.();
}

export function resetAllMocks(): void {
  for (const mock of allMocks()) mock.mockReset();
  makers.jest?.resetAll?.();
}

/** The spies of a shared set-up file are back for the next file. */
export function restoreAllMocks(flavor: Flavor): void {
  const file = currentFile();
  const restorers = stateInForce(Spies).flatMap((spies) => spies.restorers).reverse();
  for (const { owner, key } of restorers) file.restoreOnLeave(owner, key);
  const { onRestoreAll } = makerOf(flavor);
  const spies = new Set(restorers.map(({ spy }) => spy));
  if (onRestoreAll) { for (const mock of allMocks()) onRestoreAll(mock, spies.has(mock)); }
  for (const { restore } of restorers) restore();
  file.state(Spies).restorers.length = 0;
}
