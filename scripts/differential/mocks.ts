/** Generates the source of sequences of calls on a mock. Each gives a text of all that it saw. */

import { list, type Random } from "./random.ts";

const STARTS = list(`
  mocks.fn() | mocks.fn(one) | mocks.fn(function () { return 1; }) | mocks.fn(mocks.fn(one))
  mocks.spyOn(owner, "method") | mocks.spyOn(owner, "method") | mocks.spyOn(owner, "inherited")
  mocks.spyOn(owner, "size", "get") | owner.method = mocks.fn(one)`);

const CHANGES = list(`
  m.mockClear() | m.mockReset() | m.mockReset() | m.mockRestore() | m.mockRestore()
  mocks.clearAllMocks() | mocks.resetAllMocks() | mocks.restoreAllMocks() | mocks.restoreAllMocks()
  m.mockImplementation(two) | m.mockImplementation(function () { return 3; }) | m.mockImplementation()
  m.mockImplementationOnce(three) | m.mockReturnValue(4) | m.mockReturnValueOnce(5) | m.mockReturnThis()
  m.mockResolvedValue(6) | m.mockResolvedValueOnce(7) | m.mockName("mine") | m.mockImplementation(thrower(8))
  m = mocks.spyOn(owner, "method")`);

const LOOKS = list(`
  m(1) | m(1) | m.call(owner, 2) | owner.method(3) | owner.method(3) | owner.inherited() | owner.size | new m() instanceof m
  m.mock.calls | m.mock.calls | m.mock.results | m.mock.lastCall | m.mock.instances.length | m.mock.contexts
  m.getMockImplementation() | m.getMockImplementation() | m.getMockName() | mocks.isMockFunction(owner.method)
  Object.keys(owner) | m.withImplementation(three, () => { seen.push(m()); }) === m`);

export const MOCK_PRELUDE = `
  const one = () => 1, two = () => 2, three = () => 3;
  const newOwner = () => Object.setPrototypeOf(
    { method() { return "real"; }, get size() { return "size"; } },
    { inherited() { return "inherited"; } },
  );
  const shown = (owner) => (_, x) =>
    x === owner ? "owner" : x === undefined ? "undefined" : x instanceof Promise ? "promise"
    : typeof x === "function" ? [one, two, three].includes(x) ? x.name : "function"
    : typeof x?.stack === "string" ? "error" : x;
`;

export function mockSequences(random: Random, count: number): string[] {
  return Array.from({ length: count }, () => {
    const change = () => `try { ${random.pick(CHANGES)}; } catch { seen.push("refused"); }`;
    const look = () =>
      `try { seen.push(JSON.stringify(${random.pick(LOOKS)}, shown(owner))); } catch { seen.push("threw"); }`;
    let steps = [...random.some(6, () => random.chance(0.6) ? change() : look()), look(), look()].join(" ");
    // A known difference: Bun and Vitest 3 record another result and `this` for `new` than the runner does.
    if (steps.includes("new m()")) steps = steps.replace(/m\.mock\.(results|contexts)/g, "$&.map((x) => x?.type)");
    return `const owner = newOwner(), seen = []; let m = ${random.pick(STARTS)}; ${steps} return seen.join(" ")`;
  });
}
