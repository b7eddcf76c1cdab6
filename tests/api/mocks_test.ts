/** Spies, fake timers and stubs, where the runners differ or the runner adds to their packages. */

import { assert, fixture, raises } from "runner";
import { jest } from "@jest/globals";
import { setSystemTime } from "bun:test";
import { vi } from "vitest";

export const realAgain = fixture({ autouse: true }, function* () {
  yield;
  vi.useRealTimers().unstubAllEnvs().unstubAllGlobals().restoreAllMocks();
});

export function test_a_reset_differs() {
  const owner = { a: () => 1, b: () => 1 };
  const mocks = [vi.fn(() => 1), jest.fn(() => 1), vi.spyOn(owner, "a"), jest.spyOn(owner, "b")];
  vi.resetAllMocks();
  assert.equal(mocks.map((mock) => mock()), [1, undefined, 1, undefined]);
}

export function test_a_spy_of_jest_without_an_implementation_is_silent() {
  const owner = { speak: () => "loud" };
  const spy = jest.spyOn(owner, "speak").mockImplementation();
  assert.equal(owner.speak(), undefined);
  spy.mockRestore();
  assert.equal(owner.speak(), "loud");
}

export function test_arrow_functions_can_be_constructed() {
  const make = (n: number) => ({ n });
  const Made = jest.fn(make).mockReturnValueOnce({ n: 0 });
  assert.equal([new Made(1), new Made(2), Made.length], [{ n: 0 }, { n: 2 }, 1]);
  assert(Made.getMockImplementation() === make);
}

export function test_accessors_and_properties_are_restored() {
  const owner = Object.assign(
    Object.create({
      get size() {
        return 1;
      },
    }),
    { name: "a" },
  );
  vi.spyOn(owner, "size", "get").mockReturnValue(2);
  jest.replaceProperty(owner, "name", "b");
  assert.equal([owner.size, owner.name], [2, "b"]);
  jest.restoreAllMocks();
  assert.equal([owner.size, Object.entries(owner)], [1, [["name", "a"]]]);
}

export async function test_timers() {
  const fired: number[] = [];
  vi.useFakeTimers({ now: 0 });
  for (const delay of [10, 10, 20]) setTimeout(() => fired.push(Date.now()), delay);
  assert.equal(vi.advanceTimersToNextTimer().getTimerCount(), 1);
  await vi.runAllTimersAsync();
  setInterval(() => {}, 1);
  vi.clearAllTimers();
  assert.equal([fired, vi.getTimerCount(), Date.now()], [[10, 10, 20], 0, 20]);
  vi.useRealTimers();
  raises(Error, () => vi.runAllTimers(), { match: "call vi.useFakeTimers() first" });
}

export function test_only_jest_fakes_microtasks() {
  const real = process.nextTick;
  vi.useFakeTimers();
  assert(process.nextTick === real);
  jest.useFakeTimers({ doNotFake: ["Date"] });
  assert(process.nextTick !== real && !("isFake" in Date));
}

export function test_the_timers_module_stays_real() {
  const timers = process.getBuiltinModule("node:timers");
  const real = timers.setImmediate;
  vi.useFakeTimers();
  assert(timers.setImmediate === real && setImmediate !== real);
}

export function test_legacy_timers_are_mocks() {
  const fire = jest.fn();
  jest.useFakeTimers({ legacyFakeTimers: true });
  setTimeout(fire, 7);
  jest.runAllTimers();
  assert.equal([jest.mocked(setTimeout).mock.calls, fire.mock.calls.length, "isFake" in Date], [[[fire, 7]], 1, false]);
}

export function test_the_date_alone() {
  setSystemTime(new Date(5));
  assert.equal([Date.now(), vi.isFakeTimers(), vi.getMockedSystemTime()?.getTime()], [5, false, 5]);
  setSystemTime();
  assert(Date.now() > 5);
}

export async function test_waiting_moves_a_fake_clock() {
  let isDone = false;
  vi.useFakeTimers();
  setTimeout(() => isDone = true, 3);
  assert.equal(await vi.waitUntil(() => isDone, { interval: 1, timeout: 60_000 }), true);
  await raises(Error, () => vi.waitFor(() => JSON.parse("{"), { interval: 1, timeout: 1 }), { match: /JSON/ });
}

export function test_stubs() {
  vi.stubEnv("STUBBED", "1").stubEnv("STUBBED", "2").stubGlobal("stubbed", 3);
  assert.equal([process.env.STUBBED, Reflect.get(globalThis, "stubbed")], ["2", 3]);
  vi.unstubAllEnvs().unstubAllGlobals();
  assert.equal(["STUBBED" in process.env, "stubbed" in globalThis], [false, false]);
}

export function test_what_is_not_supported_is_named() {
  raises(Error, () => jest.enableAutomock(), { match: "jest.enableAutomock is not supported" });
  raises(Error, () => vi.setConfig({ clearMocks: true }), { match: "clearMocks" });
}
