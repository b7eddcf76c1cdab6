/** `vi`, `jest` and the mocks of `bun:test`. Spies, the clock and module mocks are each loaded on first use. */

import { isThenable } from "../../base/maybe_async.ts";
import { random } from "../../base/originals.ts";
import type { Project } from "../../model/project.ts";
import type { Flavor } from "../expect/types.ts";
import { setDefaults } from "../file_settings.ts";
import type { Factory } from "./module_mocks.ts";
import type { Procedure } from "./spies.ts";
import { stubEnv, stubGlobal, unstub } from "./stubs.ts";
import { timerControls, timerQueries, waitFor, waitUntil } from "./timer_controls.ts";

let loadedSpies: typeof import("./spies.ts") | undefined;
const spies = (): typeof import("./spies.ts") => loadedSpies ??= require("./spies.ts");
const modules = (): typeof import("./modules.ts") => require("./modules.ts");
const automocks = (): typeof import("./automock.ts") => require("./automock.ts");

type Members = Record<string, unknown>;

/** `commands` give the object itself, so that calls can be chained. */
function assemble(queries: Members, commands: Record<string, (...args: never[]) => unknown>): Members {
  const object = { ...queries };
  for (const [name, command] of Object.entries(commands)) {
    object[name] = (...args: never[]) => {
      const result = command(...args);
      return isThenable(result) ? result.then(() => object) : object;
    };
  }
  return object;
}

function unsupported(owner: string, ...names: string[]): Members {
  return Object.fromEntries(names.map((name) => [name, () => {
    throw new Error(`${owner}.${name} is not supported`);
  }]));
}

const unmock = (specifier: string) => modules().unmock(specifier);

function commonQueries(flavor: Flavor) {
  return {
    ...timerQueries,
    fn: (implementation?: Procedure) => spies().fn(flavor, implementation),
    spyOn: (owner: object, key: PropertyKey, access?: "get" | "set") => spies().spyOn(flavor, owner, key, access),
    isMockFunction: (value: unknown) => typeof value === "function" && Reflect.get(value, "_isMockFunction") === true,
    mocked: (value: unknown) => value,
  };
}

function commonCommands(flavor: Flavor) {
  return {
    ...timerControls(flavor),
    clearAllMocks: () => spies().clearAllMocks(),
    resetAllMocks: () => spies().resetAllMocks(),
    restoreAllMocks: () => spies().restoreAllMocks(flavor),
    resetModules: () => modules().resetModules(flavor),
    unmock,
  };
}

function setConfig({ testTimeout, hookTimeout, maxConcurrency, ...rest }: Record<string, number | undefined>): void {
  const [other] = Object.keys(rest);
  if (other) throw new Error(`vi.setConfig({ ${other} }) is not supported`);
  if (testTimeout !== undefined) setDefaults({ timeout: testTimeout });
  if (hookTimeout !== undefined) setDefaults({ hookTimeout });
  if (maxConcurrency !== undefined) setDefaults({ maxConcurrency });
}

function createVi(flavor: Flavor): Members {
  const mock = (specifier: string, how?: Factory | { spy?: boolean }) => modules().mockAsModule(flavor, specifier, how);
  return assemble({
    ...commonQueries(flavor),
    waitFor,
    waitUntil,
    mock: (...args: Parameters<typeof mock>) => void mock(...args),
    doMock: (...args: Parameters<typeof mock>) => ({ [Symbol.dispose]: mock(...args) }),
    hoisted: (make: () => unknown) => make(),
    defineHelper: (helper: unknown) => helper,
    importActual: (specifier: string) => modules().importActual(specifier),
    importMock: (specifier: string) => modules().importMock(flavor, specifier),
    mockObject: (value: unknown, options?: { spy?: boolean }) => automocks().automock(flavor, value, options?.spy),
    dynamicImportSettled: () => modules().importsSettled(),
  }, {
    ...commonCommands(flavor),
    doUnmock: unmock,
    stubGlobal,
    stubEnv,
    unstubAllGlobals: () => unstub("globals"),
    unstubAllEnvs: () => unstub("variables"),
    setConfig,
    resetConfig: () => setDefaults({ timeout: undefined, hookTimeout: undefined }),
  });
}

function createJest(flavor: Flavor): Members {
  const seed = Math.floor(random() * 2 ** 31);
  const mock = (specifier: string, factory?: Factory, options?: { virtual?: boolean }) =>
    modules().mockAsValue(flavor, specifier, factory, options?.virtual);
  const createMockFromModule = (specifier: string) => automocks().automock(flavor, modules().requireActual(specifier));
  return assemble({
    ...commonQueries(flavor),
    ...unsupported("jest", "enableAutomock", "autoMockOn", "onGenerateMock", "runAllImmediates"),
    now: () => timerQueries.getMockedSystemTime()?.getTime() ?? Date.now(),
    getSeed: () => seed,
    isEnvironmentTornDown: () => false,
    replaceProperty: (owner: object, key: PropertyKey, value: unknown) => spies().replaceProperty(owner, key, value),
    requireActual: (specifier: string) => modules().requireActual(specifier),
    requireMock: (specifier: string) => modules().requireMock(flavor, specifier),
    createMockFromModule,
    // Names that later versions have dropped.
    genMockFromModule: createMockFromModule,
    genMockFunction: () => spies().fn(flavor),
    genMockFn: () => spies().fn(flavor),
  }, {
    ...commonCommands(flavor),
    mock,
    doMock: mock,
    setMock: (specifier: string, exports: unknown) => mock(specifier, () => exports),
    unstable_mockModule: (specifier: string, factory: Factory) => modules().mockAsModule(flavor, specifier, factory),
    dontMock: unmock,
    resetModuleRegistry: () => modules().resetModules(flavor),
    runTimersToTime: timerControls(flavor).advanceTimersByTime,
    deepUnmock: unmock,
    unstable_unmockModule: unmock,
    // Nothing is mocked unless a test asks for it.
    disableAutomock() {},
    autoMockOff() {},
    isolateModules: (body: () => void) => modules().isolateModules(() => void body()),
    isolateModulesAsync: (body: () => Promise<void>) => modules().isolateModules(body),
    setTimeout: (timeout: number) => setDefaults({ timeout, hookTimeout: timeout }),
    retryTimes: (retries: number) => setDefaults({ retries }),
  });
}

/** What a project's settings ask for before each test. */
export function resetBeforeTest(project: Project): void {
  const flavor = project.runner === "vitest" ? "vitest" : "jest";
  if (project.resetModules) modules().resetModules(flavor);
  if (project.clearMocks) spies().clearAllMocks();
  if (project.resetMocks) spies().resetAllMocks();
  if (project.restoreMocks) spies().restoreAllMocks(flavor);
  if (project.unstubEnvs) unstub("variables");
  if (project.unstubGlobals) unstub("globals");
}

export const vi: Members = createVi("vitest");
export const jest: Members = createJest("jest");

const bunJest = createJest("bun");

export const bunMocks: Members = {
  mock: Object.assign((implementation?: Procedure) => spies().fn("bun", implementation), {
    module: (specifier: string, factory: Factory) => modules().mockInPlace(specifier, factory),
    restore: () => spies().restoreAllMocks("bun"),
    clearAllMocks: () => spies().clearAllMocks(),
  }),
  spyOn: bunJest.spyOn,
  setSystemTime: bunJest.setSystemTime,
  jest: bunJest,
  vi: createVi("bun"),
};
