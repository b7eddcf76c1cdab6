/** One file's own modules. The host keeps a module for good and lets none be replaced, so these are run as functions. */

import { createRequire } from "node:module";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { drive, isThenable, type MaybePromise, type Routine } from "../../base/maybe_async.ts";
import { ModuleFunctions, type ModuleScope } from "../../load/functions.ts";
import { installedLoader } from "../../load/mod.ts";
import { hasTestName, isInPackage } from "../../load/source.ts";
import { watchAssignments } from "../file_world_globals.ts";
import { mayAssignToGlobals } from "../file_world_scan.ts";
import { baseWorld, findWorld, sharedFiles, type World } from "../file_world_state.ts";
import { HELPERS, importStar, markAsNamespace } from "./interop.ts";
import { isEntryWithHooks, locate, outsideModule, type Request, type Target } from "./targets.ts";

/** A module, or a mock of one, that has run or is running. */
export interface Instance {
  exports: unknown;
  /** While it waits. */
  ready?: Promise<unknown>;
  /** What it waits for, by which a cycle is known. */
  awaited?: Instance;
}

export interface Mock {
  /** Sets the instance's exports. */
  make(instance: Instance, isSync: boolean): Routine<void>;
}

export interface Policy {
  /** Which packages are loaded again too. `unshared` are those that no set-up file has loaded. */
  packages: "none" | "unshared" | "all";
  isJest: boolean;
}

let functions: ModuleFunctions | undefined;

export function moduleFunctions(): ModuleFunctions {
  return functions ??= new ModuleFunctions(installedLoader());
}

/** Ends a routine that must not wait. */
export function now<T>(routine: Routine<T>, specifier: string): T {
  const result = drive(routine);
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new Error(`Cannot require "${specifier}": it, or what it imports, has a top-level await or an async mock`);
}

function leadsTo(from: Instance | undefined, to: Instance | undefined): boolean {
  for (let at = from; at; at = at.awaited) if (at === to) return true;
  return false;
}

export class Registry {
  policy: Policy = { packages: "none", isJest: false };
  /** By the ids of their targets. `null` stands for the real module, where it would be mocked unasked. */
  readonly mocks = new Map<string, Mock | null>();
  /** Those that only `requireMock` and `importMock` give. */
  readonly unasked = new Map<string, Mock>();
  modules = new Map<string, Instance>();
  mocked = new Map<Mock, Instance>();
  /** Whether what the set-up files have loaded is still to be used. */
  sharesModules = true;
  sharesMocks = true;
  /** The module that is calling `vi.mock` or its like. */
  caller: string | undefined;
  /** The factories that are running, innermost last. What they import is awaited by them. */
  readonly making: Instance[] = [];
  readonly imports = new Set<Promise<unknown>>();
  /** Gives the mock that a package has without being asked. */
  implicitMock: ((target: Target) => Mock | undefined) | undefined;
  readonly #base: Registry | undefined;

  constructor(readonly world: World) {
    this.#base = world === baseWorld ? undefined : baseWorld.find(Registry);
    for (const [id, mock] of this.#base?.mocks ?? []) this.mocks.set(id, mock);
  }

  locate(specifier: string, importer: string, kind: Request["kind"]): Target {
    return locate({ specifier, importer, kind }, this.policy.packages !== "none");
  }

  /** What an import gives: the mock, if there is one. */
  *load(target: Target, isSync: boolean, by?: Instance): Routine<Instance> {
    const named = this.mocks.get(target.id);
    const mock = named === undefined ? this.implicitMock?.(target) : named;
    // What a mock imports while it is being made sees the real module.
    const isCycle = mock && this.mocked.has(mock) &&
      (isSync ? this.making.includes(this.mocked.get(mock)!) : leadsTo(this.mocked.get(mock), by));
    return yield* mock && !isCycle ? this.loadMock(mock, isSync, by) : this.loadActual(target, isSync, by);
  }

  *loadMock(mock: Mock, isSync: boolean, by?: Instance): Routine<Instance> {
    const shared = this.sharesMocks && this.#base?.mocked.get(mock);
    const { making } = this;
    return shared || (yield* this.#once(this.mocked, mock, isSync, by, function* (instance) {
      making.push(instance);
      try {
        yield* mock.make(instance, isSync);
      } finally {
        making.splice(making.indexOf(instance), 1);
      }
    }));
  }

  *loadActual(target: Target, isSync: boolean, by?: Instance): Routine<Instance> {
    const key = target.path ? target.path + target.query : target.id;
    const shared = this.#sharesFile(key) && this.#base?.modules.get(key);
    if (shared) return shared;
    const run = (instance: Instance) =>
      this.#runsItself(target) ? this.#run(target.path!, instance, isSync) : outsideModule(target, instance, isSync);
    return yield* this.#once(this.modules, key, isSync, by, run);
  }

  #sharesFile(path: string): boolean {
    return this.sharesModules && !(this.policy.packages === "all" && isInPackage(path));
  }

  #runsItself({ path, isScript }: Target): boolean {
    if (!path || !isScript) return false;
    if (path === this.world.path) return true;
    if (sharedFiles.has(path) && this.#sharesFile(path)) return false;
    return !isInPackage(path) || this.policy.packages !== "none" || isEntryWithHooks(path);
  }

  *#once<K>(
    known: Map<K, Instance>,
    key: K,
    isSync: boolean,
    by: Instance | undefined,
    run: (instance: Instance) => Routine<void>,
  ): Routine<Instance> {
    let instance = known.get(key);
    if (instance && (isSync || !instance.ready || leadsTo(instance, by))) return instance;
    const isNew = !instance;
    known.set(key, instance ??= { exports: {} });
    if (by) by.awaited = instance;
    try {
      const running = isNew && drive(run(instance));
      if (isThenable(running)) instance.ready = running as Promise<void>;
      yield instance.ready;
      return instance;
    } catch (thrown) {
      known.delete(key);
      throw thrown;
    } finally {
      instance.ready = undefined;
      if (by) by.awaited = undefined;
    }
  }

  *#run(path: string, instance: Instance, isSync: boolean): Routine<void> {
    const { kind, bind, text } = moduleFunctions().of(
      path,
      path === this.world.path || hasTestName(path) && !isInPackage(path),
    );
    if (!isInPackage(path) && mayAssignToGlobals(text) && this.world !== baseWorld) {
      watchAssignments(text, () => this.world);
    }
    const body = bind(this.#scopeOf(path, instance, isSync));
    if (kind === "function") body.call(instance.exports);
    else {
      markAsNamespace(instance.exports as object);
      if (kind === "function*") yield* body.call(HELPERS) as Routine<void>;
      else yield body.call(HELPERS);
    }
    Object.assign(instance, { loaded: true });
  }

  #scopeOf(path: string, instance: Instance, isSync: boolean): ModuleScope {
    // A set-up file's hooks and factories run on behalf of each test file.
    const registry = () => this.world === baseWorld && findWorld()?.find(Registry) || this;
    const load = (specifier: string, kind: Request["kind"], isSync: boolean, by?: Instance) =>
      registry().load(registry().locate(specifier, path, kind), isSync, by);
    const require = Object.defineProperties(
      (specifier: string) => now(load(specifier, "require", true), specifier).exports,
      {
        resolve: { get: () => createRequire(path).resolve },
        extensions: { get: () => createRequire(path).extensions },
        cache: { value: new Proxy({}, { deleteProperty: (_, key) => (registry().modules.delete(String(key)), true) }) },
      },
    );
    const dynamicImport = async (specifier: string) => {
      // Like the host's, it runs nothing before the present code has ended.
      await undefined;
      return importStar((await drive(load(String(specifier), "import", false, registry().making.at(-1)))).exports);
    };
    let meta: object | undefined;
    return {
      exports: instance.exports,
      module: Object.assign(instance, {
        id: path,
        filename: path,
        path: dirname(path),
        children: [],
        paths: [],
        parent: {},
        require,
      }),
      require,
      __filename: path,
      __dirname: dirname(path),
      __module: {
        load: (specifier): MaybePromise<Instance> => drive(load(specifier, "import", isSync, instance)),
        import: (specifier) => registry().#track(dynamicImport(specifier)),
        naming: (specifier) => (registry().caller = path, specifier),
        get meta() {
          return meta ??= metaOf(path, require);
        },
      },
    };
  }

  #track<T>(promise: Promise<T>): Promise<T> {
    const tracked = promise.finally(() => this.imports.delete(promise));
    this.imports.add(promise);
    return tracked;
  }
}

function metaOf(path: string, require: unknown): object {
  const url = pathToFileURL(path).href;
  function resolve(specifier: string): string {
    const found = specifier.startsWith(".") ? undefined : installedLoader().resolve(specifier, path, "import");
    if (found?.type === "file") return pathToFileURL(found.path).href;
    return found ? specifier : new URL(specifier, url).href;
  }
  const [filename, folder] = [path, dirname(path)];
  return { url, filename, dirname: folder, path, dir: folder, main: false, env: process.env, resolve, require };
}
