/** A set of module instances, with the mocks that stand in for some. An isolated file has its own; other files share one. */

import { AsyncLocalStorage } from "node:async_hooks";
import { join } from "node:path";
import { getOrAdd } from "../../base/maps.ts";
import { drive, isThenable, type Routine } from "../../base/maybe_async.ts";
import type { Compiler, Executable } from "../compiler.ts";
import { unresolvedError } from "../errors.ts";
import type { ProjectModules } from "../project_modules.ts";
import { providedExports } from "../provided.ts";
import { isInPackage } from "../source.ts";
import { isCode, isViteData, loadData } from "./data_files.ts";
import { Evaluation, type EvaluationServices, finishNow } from "./evaluation.ts";
import { copyBuiltIn, type Exports, isNamespace, markAsNamespace } from "./interop.ts";
import { hasCustomHandler, Module, type ModuleOwner, nodeModuleExports } from "./module.ts";
import type { ModuleStyle } from "./style.ts";
import { locate, type Request, type Target } from "./targets.ts";

export interface Mock {
  /** Sets the exports of the module that stands for the mock. */
  make(module: Module, registry: Registry, isSync: boolean): Routine<void>;
}

/** A mock whose factory gives `module.exports`. */
export function valueMock(factory: () => unknown): Mock {
  return {
    // deno-lint-ignore require-yield
    *make(module) {
      module.exports = factory();
    },
  };
}

export interface RegistryServices extends EvaluationServices {
  compilerFor(path: string, project: ProjectModules | undefined): Compiler;
  /** Told of each object that outlives every registry, such as a built-in module. */
  noteLasting(name: string, exports: object): void;
  /** Told before an addon is loaded, or a module by which code calls C. */
  noteNativeCode(): void;
}

const { getBuiltinModule } = process;

/** The modules whose code has begun and not ended, in all registries, outermost first. */
export const running: Module[] = [];

/** Holds the mock whose factory started the present code. */
const factoryOrigin = new AsyncLocalStorage<Module>();

export class Registry implements ModuleOwner {
  style: ModuleStyle;
  /** By the keys of their targets. It is `require.cache` too. */
  readonly modules: Record<string, Module> = Object.create(null);
  /** By the keys of their targets. `null` stands for the real module, where `implicitMock` would mock it. */
  readonly mocks: Map<string, Mock | null>;
  mockInstances: Map<Mock, Module>;
  implicitMock: ((target: Target) => Mock | undefined) | undefined;
  readonly #mocksInMaking = new Set<Module>();
  readonly pendingImports = new Set<Promise<unknown>>();
  /** While it is set, it serves all requests of the project's modules. */
  overlay: Registry | undefined;
  mainPath: string | undefined;
  /** Whether any module has been loaded into it. */
  isUsed = false;
  readonly #services: RegistryServices;
  readonly #base: Registry | undefined;
  readonly #builtInNamespaces = new Map<Exports, Exports>();
  readonly #forgotten = new Set<string>();

  /** With a `base`, it is an overlay: it starts with the mocks of that registry, and takes its packages from there. */
  constructor(services: RegistryServices, style: ModuleStyle, base?: Registry) {
    this.#services = services;
    this.style = style;
    this.#base = base;
    this.mocks = new Map(base?.mocks);
    this.mockInstances = new Map(base?.mockInstances);
  }

  /** The mock whose factory is at work on the present code, and so waits for what that imports. */
  get waitingMock(): Module | undefined {
    const mock = factoryOrigin.getStore();
    return mock && this.#mocksInMaking.has(mock) ? mock : undefined;
  }

  locate(request: Request): Target {
    return locate(this.#services.manifests, this.style, request);
  }

  require(specifier: string, parent: Module): unknown {
    if (typeof specifier !== "string") throw new TypeError(`require takes a string, not ${typeof specifier}`);
    const target = this.#locateRequired(specifier, parent);
    const { exports } = finishNow(this.load(target, parent, true), specifier);
    return isNamespace(exports) && "module.exports" in exports ? exports["module.exports"] : exports;
  }

  import(request: Request, parent: Module): Promise<Module> {
    const registry = this.overlay ?? this;
    // Like the host's, it runs nothing before the present code has ended.
    const imported = Promise.resolve().then(() =>
      drive(this.load(this.locate(request), parent, false, registry.waitingMock))
    );
    registry.pendingImports.add(imported);
    return imported.finally(() => registry.pendingImports.delete(imported));
  }

  /** What an import gives: the mock, if there is one. */
  *load(target: Target, parent: Module, isSync: boolean, waiter?: Module): Routine<Module> {
    if (this.overlay && !isInPackage(target.importer)) return yield* this.overlay.load(target, parent, isSync, waiter);
    const mock = this.#mockOf(target);
    const instance = mock && this.mockInstances.get(mock);
    // What a mock imports while it is being made sees the real module.
    const isCycle = instance && (isSync ? this.#mocksInMaking.has(instance) : waitsFor(instance, waiter));
    if (mock && !isCycle) return yield* this.loadMock(mock, isSync, waiter);
    return yield* this.loadActual(target, parent, isSync, waiter);
  }

  *loadMock(mock: Mock, isSync: boolean, waiter?: Module): Routine<Module> {
    const instances = this.mockInstances;
    const module = getOrAdd(instances, mock, () => new Module("", undefined, this));
    try {
      return yield* this.#runOnce(module, isSync, waiter, () => this.#makeMock(mock, module, isSync));
    } catch (thrown) {
      instances.delete(mock);
      throw thrown;
    }
  }

  *loadActual(target: Target, parent: Module, isSync: boolean, waiter?: Module): Routine<Module> {
    if (this.#isOfBase(target)) return yield* this.#base!.loadActual(target, parent, isSync, waiter);
    const module = this.modules[target.key] ?? this.#create(target, parent);
    if (parent.children?.includes(module) === false) parent.children.push(module);
    // What the user's code has put into `require.cache` counts as loaded.
    if (module.loaded || !(module instanceof Module)) return module;
    try {
      return yield* this.#runOnce(module, isSync, waiter, () => this.#run(module, target, isSync));
    } catch (thrown) {
      if (this.modules[target.key] === module) delete this.modules[target.key];
      throw thrown;
    }
  }

  instantiate(target: Target, parent: Module): Module | undefined {
    if (this.overlay && !isInPackage(target.importer)) return this.overlay.instantiate(target, parent);
    if (this.#isOfBase(target) || this.#mockOf(target)) return undefined;
    if (target.type === "built-in") return finishNow(this.loadActual(target, parent, true), target.specifier);
    const known = this.modules[target.key];
    if (known) return known.loaded || Evaluation.of(known) ? known : undefined;
    const code = this.#codeOf(target);
    if (!code || code.kind === "commonjs") return undefined;
    const module = this.#create(target, parent);
    new Evaluation(module, code, this.#services);
    return module;
  }

  evaluateNow(module: Module, filename: string, source?: string): void {
    const target = () => this.locate({ specifier: filename, importer: filename, kind: "require" });
    if (source === undefined) return void (module.exports = finishNow(loadData(target(), true), filename));
    module.filename ||= filename;
    const code = this.#services.compilerFor(filename, undefined).compile(filename, source);
    finishNow(new Evaluation(module, code, this.#services).run(true), filename);
  }

  /** Lets the named imports of built-in modules follow what has been replaced in them. */
  syncBuiltIns(): void {
    for (const [builtIn, namespace] of this.#builtInNamespaces) copyBuiltIn(builtIn, namespace);
    this.#base?.syncBuiltIns();
  }

  /** Makes the next import of a module run it again, if `isConcerned` holds for its key. */
  forget(isConcerned: (key: string) => boolean): void {
    for (const key of Object.keys(this.modules).filter(isConcerned)) {
      this.#forgotten.add(key);
      delete this.modules[key];
    }
  }

  /** Whether a module has been loaded into it, even if it has been forgotten since. */
  hasLoaded(key: string): boolean {
    return key in this.modules || this.#forgotten.has(key);
  }

  /** What is not found in the usual ways may have an ending from `require.extensions`, or lie in `module.paths`. */
  #locateRequired(specifier: string, parent: Module): Target {
    const find = (specifier: string) => this.locate({ specifier, importer: parent.filename, kind: "require" });
    const usual = find(specifier);
    if (usual.type !== "missing" || this.#mockOf(usual)) return usual;
    const withEndings = Object.keys(Module._extensions).map((ending) => specifier + ending);
    const inFolders = specifier.startsWith(".")
      ? []
      : (parent.addedPaths ?? []).map((folder) => join(folder, specifier));
    return [...withEndings, ...inFolders].map(find).find(({ type }) => type === "file") ?? usual;
  }

  /** Nothing for a target that is data. The project's tools may make code of any file. */
  #codeOf(target: Target): Executable | undefined {
    const { path, query } = target;
    if (!path) return undefined;
    const { project, bindings } = this.style;
    const compiler = this.#services.compilerFor(path, project);
    const isForTools = project?.mayTransform(path) && !(bindings === "vite" && isViteData(target));
    if (isForTools) return compiler.compileWithTools(path, query, isCode(target));
    return isCode(target) ? compiler.compile(path) : undefined;
  }

  #isOfBase({ path }: Target): boolean {
    return this.#base !== undefined && (!path || isInPackage(path));
  }

  #mockOf(target: Target): Mock | undefined {
    if (this.mocks.size === 0 && !this.implicitMock) return undefined;
    // Vitest leaves packages and `require` to Node.js, which knows nothing of its mocks.
    const { bindings, project } = this.style;
    const isOwn = () => project?.isOwn(target.importer) ?? !isInPackage(target.importer);
    if (bindings === "vite" && (target.kind === "require" || !isOwn())) return undefined;
    const named = this.mocks.get(target.key);
    return named === undefined ? this.implicitMock?.(target) : named ?? undefined;
  }

  #create({ type, key, path, specifier, importer, kind }: Target, parent: Module): Module {
    if (type === "missing") {
      const { bindings, project } = this.style;
      throw unresolvedError(
        specifier,
        importer,
        bindings === "commonjs" ? "require" : kind,
        project?.aliasOf(specifier, importer),
      );
    }
    this.isUsed = true;
    const module = this.modules[key] = new Module(key, parent, this);
    if (path) module.filename = path;
    return module;
  }

  /** Starts the module unless that has been done, and waits for it unless that would never end. */
  *#runOnce(module: Module, isSync: boolean, waiter: Module | undefined, run: () => Routine<void>): Routine<Module> {
    if (module.isStarted && (isSync || !module.pending || waitsFor(module, waiter))) return module;
    if (waiter) waiter.waitsFor = module;
    try {
      if (!module.isStarted) {
        module.isStarted = true;
        const result = drive(run());
        if (isThenable(result)) module.pending = result as Promise<void>;
      }
      yield module.pending;
      module.loaded = true;
      return module;
    } finally {
      module.pending = undefined;
      if (waiter) waiter.waitsFor = undefined;
    }
  }

  *#makeMock(mock: Mock, module: Module, isSync: boolean): Routine<void> {
    this.#mocksInMaking.add(module);
    try {
      yield factoryOrigin.run(module, () => drive(mock.make(module, this, isSync)));
    } finally {
      this.#mocksInMaking.delete(module);
    }
  }

  *#run(module: Module, target: Target, isSync: boolean): Routine<void> {
    const services = this.#services;
    const { type, key, path, kind } = target;
    if (key === "bun:ffi" || key.endsWith(".node")) services.noteNativeCode();
    if (type === "provided") return services.noteLasting(key, module.exports = markAsNamespace(providedExports(key)));
    if (type === "built-in") return this.#loadBuiltIn(module);
    if (path && kind === "require" && hasCustomHandler(path)) return module.load(path);
    const code = Evaluation.of(module) ?? this.#codeOf(target);
    if (!code) {
      module.exports = yield* loadData(target, isSync, this.style.bindings === "vite" ? services.root : undefined);
      return;
    }
    running.push(module);
    try {
      yield* (code instanceof Evaluation ? code : new Evaluation(module, code, services)).run(isSync);
    } finally {
      running.splice(running.lastIndexOf(module), 1);
    }
  }

  #loadBuiltIn(module: Module): void {
    const builtIn = module.exports =
      (module.id === "node:module" ? nodeModuleExports() : getBuiltinModule(module.id)) as Exports;
    this.#services.noteLasting(module.id, builtIn);
    module.namespace = () => getOrAdd(this.#builtInNamespaces, builtIn, () => copyBuiltIn(builtIn));
  }
}

function waitsFor(from: Module, to: Module | undefined): boolean {
  for (let at: Module | undefined = from; at; at = at.waitsFor) if (at === to) return true;
  return false;
}

/** A module and all that it has imported, each after its own imports. */
export function importedBy(module: Module, found = new Set<Module>(), entered = new Set<Module>()): Set<Module> {
  entered.add(module);
  for (const child of module.children ?? []) if (!entered.has(child)) importedBy(child, found, entered);
  return found.add(module);
}
