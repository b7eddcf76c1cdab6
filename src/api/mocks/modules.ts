/** Module mocks as `vi`, `jest` and `mock` offer them, on the present file's registry. */

import { drive, isThenable } from "../../base/maybe_async.ts";
import { nextTurn } from "../../base/originals.ts";
import { unresolvedError } from "../../modules/errors.ts";
import { userFrames } from "../../modules/positions.ts";
import { finishNow } from "../../modules/registry/evaluation.ts";
import { type Exports, importStar, markAsNamespace } from "../../modules/registry/interop.ts";
import { mainModule, type Module } from "../../modules/registry/module.ts";
import { importedBy, type Mock, type Registry, running, valueMock } from "../../modules/registry/registry.ts";
import type { Target } from "../../modules/registry/targets.ts";
import type { ImportKind } from "../../modules/resolve/packages.ts";
import { isInPackage } from "../../modules/source.ts";
import { write } from "../../worker/isolation/properties.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import type { Flavor } from "../expect/types.ts";
import { automaticMock, type Factory, manualMock, moduleMock } from "./module_mocks.ts";

const registry = (): Registry => currentFile().ownRegistry();

/** A specifier is relative to the module that makes the call. */
function targetOf(specifier: string, kind: ImportKind = "import"): Target {
  if (typeof specifier !== "string") throw new TypeError("The module to mock must be named by a string");
  const importer = userFrames(new Error())[0]?.file ?? running.at(-1)?.filename ?? currentFile().path;
  return registry().locate({ specifier, importer, kind });
}

/** It holds for both builds of a package that has two. Gives the function that takes the mock away again. */
function register(target: Target, mock: Mock | null): () => void {
  const { mocks } = registry();
  const other = registry().locate({ ...target, kind: target.kind === "import" ? "require" : "import" });
  const keys = [target.key, other.key];
  for (const key of keys) mocks.set(key, mock);
  return () => keys.forEach((key) => mocks.get(key) === mock && mocks.delete(key));
}

function mockWithoutFactory(flavor: Flavor, target: Target, spy?: boolean): Mock {
  return (spy ? undefined : manualMock(target)) ?? automaticMock(target, flavor, spy);
}

/** `vi.mock`. */
export function mockAsModule(flavor: Flavor, specifier: string, how?: Factory | { spy?: boolean }): () => void {
  const target = targetOf(specifier);
  const isFactory = typeof how === "function";
  return register(target, isFactory ? moduleMock(target, how, flavor) : mockWithoutFactory(flavor, target, how?.spy));
}

/** `jest.mock`. */
export function mockAsValue(flavor: Flavor, specifier: string, factory?: Factory, isVirtual?: boolean): void {
  const target = targetOf(specifier, "require");
  const isMissingFile = target.type === "missing" && specifier.startsWith(".");
  if (isMissingFile && !isVirtual) throw unresolvedError(specifier, target.importer, "require");
  register(target, factory ? valueMock(factory as () => unknown) : mockWithoutFactory(flavor, target));
}

/** The instance of a module, or of its mock, that the present file has imported already. */
function importedInstance({ key }: Target): Module | undefined {
  const { mocks, mockInstances, modules } = registry();
  const mock = mocks.get(key);
  if (mock) return mockInstances.get(mock);
  const testModule = currentFile().module ?? running[0];
  return modules[key] ?? (testModule && [...importedBy(testModule)].find(({ id }) => id === key));
}

/** Bun's `mock.module`, which also changes the exports of a module that has been imported already. */
export function mockInPlace(specifier: string, factory: Factory): unknown {
  const file = currentFile();
  const target = targetOf(specifier);
  const instance = importedInstance(target);
  const exports = instance?.namespace?.() ?? instance?.exports;
  if (Object(exports) !== exports) return void register(target, moduleMock(target, factory, "bun"));
  function patch(made: unknown): void {
    for (const [key, value] of Object.entries(Object(made))) {
      file.restoreOnLeave(exports as object, key);
      write(exports as object, key, { value, configurable: true, enumerable: true, writable: true });
    }
  }
  const made = (factory as () => unknown)();
  return isThenable(made) ? made.then(patch) : patch(made);
}

/** `mock.module` of `node:test`. What `require` gives may stand under `"module.exports"`. */
export function mockModuleNow(specifier: string, exports: Exports): () => void {
  const { "module.exports": whole, ...named } = exports;
  const namespace = markAsNamespace(Object.defineProperty(named, "__esModule", { value: true }));
  return register(targetOf(specifier), valueMock(() => whole ?? namespace));
}

export function unmock(specifier: string): void {
  register(targetOf(specifier), null);
}

export function requireActual(specifier: string): unknown {
  return finishNow(registry().loadActual(targetOf(specifier, "require"), mainModule(), true), specifier).exports;
}

export async function importActual(specifier: string): Promise<unknown> {
  const waiter = registry().waitingMock;
  return importStar((await drive(registry().loadActual(targetOf(specifier), mainModule(), false, waiter))).exports);
}

/** The mocks that only `requireMock` and `importMock` give, by the keys of their targets. */
class UnregisteredMocks extends Map<string, Mock> {}

function mockOf(flavor: Flavor, target: Target): Mock {
  const unregistered = currentFile().state(UnregisteredMocks);
  const known = registry().mocks.get(target.key) ?? registry().implicitMock?.(target) ?? unregistered.get(target.key);
  return known ?? unregistered.set(target.key, mockWithoutFactory(flavor, target)).get(target.key)!;
}

export function requireMock(flavor: Flavor, specifier: string): unknown {
  return finishNow(registry().loadMock(mockOf(flavor, targetOf(specifier, "require")), true), specifier).exports;
}

export async function importMock(flavor: Flavor, specifier: string): Promise<unknown> {
  return importStar((await drive(registry().loadMock(mockOf(flavor, targetOf(specifier)), false))).exports);
}

/** Jest makes packages and mocks anew too. Vitest keeps them. */
export function resetModules(flavor: Flavor): void {
  registry().forget((key) => flavor !== "vitest" || !isInPackage(key));
  if (flavor !== "vitest") registry().mockInstances = new Map();
}

export function isolateModules(body: () => unknown): unknown {
  const own = registry();
  const [modules, mockInstances] = [{ ...own.modules }, own.mockInstances];
  function restore(): void {
    own.forget(() => true);
    Object.assign(own.modules, modules);
    own.mockInstances = mockInstances;
  }
  own.forget(() => true);
  own.mockInstances = new Map(mockInstances);
  let result: unknown;
  try {
    result = body();
  } finally {
    if (!isThenable(result)) restore();
  }
  return isThenable(result) ? Promise.resolve(result).finally(restore) : undefined;
}

export async function importsSettled(): Promise<void> {
  const { pendingImports } = currentFile().registry;
  do {
    await Promise.allSettled(pendingImports);
    await nextTurn();
  } while (pendingImports.size > 0);
}
