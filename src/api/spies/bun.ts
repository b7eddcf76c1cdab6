/** The mock functions of `bun:test`, which behave much as Jest's and record what Vitest's do. */

import { createMockInstance, isMockFunction, type Mock } from "@vitest/spy";
import { isThenable } from "../../base/maybe_async.ts";
import type { MockMaker, Procedure } from "./types.ts";
import { allowingNew, librarySpyOn, withoutMembers } from "./vitest.ts";

const restored = new WeakSet<Mock>();

function nothing(): void {}

/** A mock that is reset does nothing, even if it is a spy, and so does one that is given no implementation. */
function adapted(mock: Mock): Mock {
  const { mockReset, mockRestore, mockImplementation, getMockImplementation, withImplementation } = allowingNew(mock);
  // Unlike Vitest's, `getMockImplementation` passes over a value that is for one call.
  const givesValue = new WeakSet<Procedure>([nothing]);
  const once = (give: Procedure) => (givesValue.add(give), mock.mockImplementationOnce(give));
  let lasting: Procedure | undefined;
  const reset = () => mock.mockImplementation(undefined!).mockName("jest.fn()");
  return Object.assign(mock.mockName("jest.fn()"), {
    mockImplementation: (given?: Procedure) => mockImplementation((lasting = given) ?? nothing),
    getMockImplementation: () => givesValue.has(getMockImplementation()!) ? lasting : getMockImplementation(),
    mockReturnValueOnce: (value: unknown) => once(() => value),
    mockResolvedValueOnce: (value: unknown) => once(() => Promise.resolve(value)),
    mockRejectedValueOnce: (value: unknown) => once(() => Promise.reject(value)),
    withImplementation(given: Procedure, body: () => void) {
      const result: unknown = withImplementation(given, body);
      return isThenable(result) ? result.then(nothing) : undefined;
    },
    mockReset: () => (mockReset(), reset()),
    mockRestore: () => (restored.add(mock), mockRestore(), reset()),
  });
}

export const BUN_MOCKS: MockMaker = {
  create: (options) => adapted(createMockInstance(options) as Mock),
  fn(implementation) {
    const mock = adapted(createMockInstance({ mockImplementation: withoutMembers(implementation) }) as Mock);
    return mock.mockImplementation(implementation!);
  },
  spyOn(owner, key, access) {
    const present = access ? Object.getOwnPropertyDescriptor(owner, key)?.[access] : Reflect.get(owner, key);
    if (isMockFunction(present)) return present;
    const spy = adapted(librarySpyOn(owner, key, access));
    return typeof present === "function" ? spy.mockImplementation(present) : spy;
  },
  onRestoreAll(mock, isSpy) {
    if (isSpy && !restored.has(mock)) mock.mockReset();
  },
};
