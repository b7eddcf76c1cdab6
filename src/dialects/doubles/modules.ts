/** Module mocks as `vi`, `jest` and `mock` offer them, on the present file's registry. */

import { drive, isThenable } from "../../base/maybe_async.ts";
import { nextTurn } from "../../base/originals.ts";
import type { Exports } from "../../load/loader.ts";
import { installedLoader, type Outline } from "../../load/mod.ts";
import { isInPackage } from "../../load/source.ts";
import type { Flavor } from "../expect/types.ts";
import { callerOf } from "../file_world_caller.ts";
import { write } from "../file_world_patches.ts";
import { hasRootMocks } from "../file_world_scan.ts";
import { currentWorld } from "../file_world_state.ts";
import { importStar } from "./interop.ts";
import { automaticMock, type Factory, manualMock, moduleMock, valueMock } from "./module_mocks.ts";
import { type Mock, moduleFunctions, now, type Policy, Registry } from "./registry.ts";
import { type Target, unresolved } from "./targets.ts";

function present(): Registry {
  const registry = currentWorld().find(Registry);
  if (registry) return registry;
  throw new Error(
    "Cannot mock modules here: the test file was loaded with shared modules. " +
      "Make the call, spelt as in vi.mock(...), in the test file, in a helper that it imports, or in a --preload file",
  );
}

/** Imports a test module or a set-up file into a registry of its world's own. */
export async function importAnew(path: string, policy: Policy): Promise<{ exports: Exports; outline: Outline }> {
  const loader = installedLoader();
  const registry = currentWorld().part(Registry);
  registry.policy = policy;
  if (policy.isJest && hasRootMocks(loader.root)) registry.implicitMock = packageMocks();
  try {
    const target = { ...registry.locate(path, path, "import"), path };
    const { exports } = await drive(registry.loadActual(target, false));
    const { outline = { exports: [], classes: [], unexported: [], imports: [] } } = moduleFunctions().of(path, true);
    return { exports: Object(exports), outline };
  } catch (error) {
    throw loader.explain(error, path);
  }
}

function packageMocks(): (target: Target) => Mock | undefined {
  const known = new Map<string, Mock | undefined>();
  return (target) => {
    const isPackage = target.path
      ? isInPackage(target.path)
      : target.type === "foreign" && !target.id.startsWith("node:");
    if (!isPackage || target.specifier.startsWith(".")) return undefined;
    if (!known.has(target.id)) known.set(target.id, manualMock(present, target));
    return known.get(target.id);
  };
}

function targetOf(specifier: string, kind: "import" | "require" = "import", importer?: string): Target {
  if (typeof specifier !== "string") throw new TypeError("The module to mock must be named by a string");
  const registry = present();
  const from = importer ?? registry.caller ?? callerOf(new Error())?.path ?? registry.world.path;
  registry.caller = undefined;
  return registry.locate(specifier, from, kind);
}

/** Gives the function that takes the mock away again. */
function register(target: Target, mock: Mock): () => void {
  const { mocks } = present();
  mocks.set(target.id, mock);
  return () => void (mocks.get(target.id) === mock && mocks.delete(target.id));
}

function mockWithoutFactory(flavor: Flavor, target: Target, spy?: boolean): Mock {
  return (spy ? undefined : manualMock(present, target)) ?? automaticMock(present, target, flavor, spy);
}

/** `vi.mock`. */
export function mockAsModule(flavor: Flavor, specifier: string, how?: Factory | { spy?: boolean }): () => void {
  const target = targetOf(specifier);
  const isFactory = typeof how === "function";
  return register(
    target,
    isFactory ? moduleMock(present, target, how, flavor) : mockWithoutFactory(flavor, target, how?.spy),
  );
}

/** `jest.mock`. */
export function mockAsValue(flavor: Flavor, specifier: string, factory?: Factory, isVirtual?: boolean): void {
  const target = targetOf(specifier, "require");
  if (target.type === "missing" && !isVirtual) throw unresolved(target);
  register(target, factory ? valueMock(factory as () => unknown) : mockWithoutFactory(flavor, target));
}

/** Bun's `mock.module`, which also changes the exports of a module that has been imported already. */
export function mockInPlace(specifier: string, factory: Factory): unknown {
  const registry = present();
  const target = targetOf(specifier);
  const earlier = registry.mocks.get(target.id);
  const loaded = (earlier ? registry.mocked.get(earlier) : registry.modules.get(target.path ?? target.id))?.exports;
  if (Object(loaded) !== loaded) return void register(target, moduleMock(present, target, factory, "bun"));
  function patch(made: unknown): void {
    for (const [key, value] of Object.entries(Object(made))) {
      registry.world.patches.watch(loaded as object, key);
      write(loaded as object, key, { value, configurable: true, enumerable: true, writable: true });
    }
  }
  const made = (factory as () => unknown)();
  return isThenable(made) ? made.then(patch) : patch(made);
}

/** `mock.module` of `node:test`. What `require` gives may stand under `"module.exports"`. */
export function mockModuleNow(specifier: string, exports: Exports, importer?: string): () => void {
  const { "module.exports": whole, ...named } = exports;
  const target = targetOf(specifier, "import", importer);
  return register(target, valueMock(() => whole ?? Object.defineProperty(named, "__esModule", { value: true })));
}

export function unmock(specifier: string): void {
  present().mocks.set(targetOf(specifier).id, null);
}

export function requireActual(specifier: string): unknown {
  return now(present().loadActual(targetOf(specifier, "require"), true), specifier).exports;
}

export async function importActual(specifier: string): Promise<unknown> {
  const registry = present();
  return importStar((await drive(registry.loadActual(targetOf(specifier), false, registry.making.at(-1)))).exports);
}

function mockOf(flavor: Flavor, target: Target): Mock {
  const { mocks, unasked } = present();
  if (!mocks.get(target.id) && !unasked.has(target.id)) unasked.set(target.id, mockWithoutFactory(flavor, target));
  return mocks.get(target.id) ?? unasked.get(target.id)!;
}

export function requireMock(flavor: Flavor, specifier: string): unknown {
  return now(present().loadMock(mockOf(flavor, targetOf(specifier, "require")), true), specifier).exports;
}

export async function importMock(flavor: Flavor, specifier: string): Promise<unknown> {
  return importStar((await drive(present().loadMock(mockOf(flavor, targetOf(specifier)), false))).exports);
}

/** Jest makes its mocks anew too. Vitest keeps them. */
export function resetModules(flavor: Flavor): void {
  const registry = present();
  registry.modules = new Map();
  registry.sharesModules = false;
  if (flavor === "vitest") return;
  registry.mocked = new Map();
  registry.sharesMocks = false;
}

export function isolateModules(body: () => unknown): unknown {
  const registry = present();
  const { modules, mocked, sharesModules } = registry;
  const restore = () => void Object.assign(registry, { modules, mocked, sharesModules });
  Object.assign(registry, { modules: new Map(), mocked: new Map(mocked), sharesModules: false });
  let result: unknown;
  try {
    result = body();
  } finally {
    if (!isThenable(result)) restore();
  }
  return isThenable(result) ? Promise.resolve(result).finally(restore) : undefined;
}

export async function importsSettled(): Promise<void> {
  const { imports } = present();
  do {
    await Promise.allSettled(imports);
    await nextTurn();
  } while (imports.size > 0);
}
