/** Runs the code of one instance of a module, and binds its imports. */

import { dirname } from "node:path";
import { drive, type Routine } from "../../base/maybe_async.ts";
import type { Executable } from "../compiler.ts";
import { missingExportError } from "../errors.ts";
import { providedExports } from "../provided.ts";
import { hasDeclarations } from "../resolve/declarations.ts";
import { type Manifests, packageTypeOf } from "../resolve/manifests.ts";
import { isInPackage, syntaxOf } from "../source.ts";
import { UNNAMED_DEFAULT } from "../transform/function_text.ts";
import type { StaticImport } from "../transform/to_function.ts";
import { DECORATOR_HELPERS } from "./decorators.ts";
import { importMetaOf } from "./import_meta.ts";
import { type Exports, forward, importStar, isNamespace, markAsNamespace, replacer } from "./interop.ts";
import { type Module, requireFor } from "./module.ts";
import type { ModuleStyle } from "./style.ts";
import type { Target } from "./targets.ts";

export interface EvaluationServices {
  readonly root: string;
  readonly manifests: Manifests;
  /** Whether the source of a module exports a name, if only as a type. */
  exportsInSource(path: string, name: string): boolean;
}

/** The provided module that stands for `Deno` in `Deno.test`, on a host that has none. */
export const DENO_STAND_IN = "runner:deno";

/** The ES modules that have been instantiated and have not run to their end. */
const unfinished = new WeakMap<Module, Evaluation>();

/** Ends a routine that must not wait. */
export function finishNow<T>(routine: Routine<T>, specifier: string): T {
  const result = drive(routine);
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  const message = `Cannot require "${specifier}": it, or what it imports, has a top-level await or an async mock`;
  throw Object.assign(new Error(message), { code: "ERR_REQUIRE_ASYNC_MODULE" });
}

/** Its public members are what compiled code reaches through `SCOPE`. */
export class Evaluation {
  readonly #module: Module;
  readonly #code: Executable;
  readonly #services: EvaluationServices;
  readonly #style: ModuleStyle;
  /** Whether it follows the standard, as ES modules in packages do under every runner. */
  readonly #isNative: boolean;
  #body: Generator<number> | AsyncGenerator<number> | undefined;
  #binders: ((exports: unknown) => void)[] = [];
  #isLinkedAhead = false;
  /** Where each name that came by `export *` came from. */
  #starSources: Map<string, Exports> | undefined;

  constructor(module: Module, code: Executable, services: EvaluationServices) {
    this.#module = module;
    this.#code = code;
    this.#services = services;
    this.#style = module.owner.style;
    this.#isNative = this.#style.bindings === "native" || (code.kind !== "commonjs" && isInPackage(module.filename));
    if (code.kind === "commonjs") return;
    // The generator declares its exports, and pauses.
    this.#body = this.#call() as Generator<number>;
    this.#body.next();
    unfinished.set(module, this);
  }

  static of(module: Module): Evaluation | undefined {
    return unfinished.get(module);
  }

  *run(isSync: boolean): Routine<void> {
    if (!this.#body) return void this.#call();
    const { exports } = this.#module;
    const { imports, hasExports } = this.#code;
    for (let index = 0; index < imports.length; index++) {
      if (!imports[index].isDeferred) yield* this.#link(index, isSync);
    }
    // The body pauses at each import that has to follow a mock.
    for (;;) {
      const { done, value } = (yield this.#body.next()) as IteratorResult<number>;
      if (done) break;
      yield* this.#link(value, isSync);
    }
    if (hasExports) this.#finish(this.#module.exports = exports as Exports);
    unfinished.delete(this.#module);
  }

  declare(exports: Exports, binders: ((exports: unknown) => void)[]): void {
    this.#binders = binders;
    // A module that only imports may still assign to `module.exports`.
    if (!this.#code.hasExports) return;
    this.#module.exports = markAsNamespace(Object.defineProperty(exports, "__esModule", { value: true }));
    if (this.#style.bindings === "commonjs") {
      for (const name of Object.keys(exports)) Object.defineProperty(exports, name, { set: replacer(exports, name) });
    } else Object.setPrototypeOf(Object.defineProperty(exports, Symbol.toStringTag, { value: "Module" }), null);
  }

  gettersFor(names: string[], read: (name: string) => unknown): Exports {
    const exports = {};
    for (const name of this.#style.bindings === "native" ? names.sort() : names) {
      Object.defineProperty(exports, name, { get: () => read(name), enumerable: true, configurable: true });
    }
    return exports;
  }

  /** An export has been read before its declaration has run, which only a cycle allows. */
  uninitialized(error: unknown): undefined {
    if (this.#isNative) throw error;
  }

  get import(): (specifier: unknown, options?: ImportCallOptions) => Promise<Exports> {
    const module = this.#module;
    return async (specifier, options) => {
      const attribute = options?.with?.type;
      const request = { specifier: String(specifier), importer: module.filename, kind: "import", attribute } as const;
      return this.#namespaceOf(await module.owner.import(request, module));
    };
  }

  get meta(): object {
    const module = this.#module;
    const importNow = (specifier: string) =>
      this.#namespaceOf(finishNow(module.owner.load(this.#locate({ specifier }), module, true), specifier));
    return importMetaOf(module, this.#services.root, { import: this.import, importNow });
  }

  get helpers(): object {
    return DECORATOR_HELPERS;
  }

  get Deno(): object {
    return providedExports(DENO_STAND_IN);
  }

  #call(): unknown {
    const module = this.#module;
    const { filename } = module;
    // A package that is built for both systems looks for these to learn which one it is under.
    const [exports, own] = this.#code.hasExports && isInPackage(filename) ? [] : [module.exports, module];
    return this.#code.bind(this).call(exports, exports, requireFor(module), own, filename, dirname(filename));
  }

  #locate({ specifier, type }: StaticImport): Target {
    return this.#module.owner.locate({ specifier, importer: this.#module.filename, kind: "import", attribute: type });
  }

  *#link(index: number, isSync: boolean): Routine<void> {
    const module = this.#module;
    const request = this.#code.imports[index];
    const target = this.#locate(request);
    // The metadata of a decorator keeps the import of a type, which may come from a module that has only declarations.
    const isOnlyTypes = target.type === "missing" && this.#code.hasTypeMetadata &&
      hasDeclarations(target.specifier, module.filename);
    if (isOnlyTypes) return this.#binders[index]({});
    const imported = yield* module.owner.load(target, module, isSync, module);
    const cycle = unfinished.get(imported);
    if (cycle && this.#isNative) cycle.#linkAhead();
    const exports = this.#bind(index, imported);
    // In a cycle, the names that come by `export *` may still be missing.
    const hasAllNames = imported.loaded || (cycle && !cycle.#code.imports.some(({ isStar }) => isStar));
    const isChecked = this.#style.bindings === "native" && hasAllNames && !isInPackage(module.filename);
    if (isChecked) this.#checkNames(request, target, exports);
  }

  #bind(index: number, imported: Module): Exports {
    const { names, isStar } = this.#code.imports[index];
    const { exports } = imported;
    const needsNoView = names && !names.includes("default") && Object(exports) === exports &&
      !this.#keptNames(imported);
    const namespace = needsNoView ? exports as Exports : this.#namespaceOf(imported);
    this.#binders[index](namespace);
    if (isStar) this.#exportAll(namespace, imported.loaded);
    return namespace;
  }

  /** By the standard, a name that two `export *` give with different meanings is not exported at all. */
  #exportAll(source: Exports, hasValues: boolean): void {
    const own = this.#module.exports as Exports;
    const sources = this.#starSources ??= new Map();
    for (const name of Object.keys(source)) {
      const earlier = sources.get(name);
      if (earlier) {
        if (this.#isNative && hasValues && !Object.is(earlier[name], source[name])) delete own[name];
      } else if (name !== "default" && !Object.hasOwn(own, name)) {
        forward(own, source, name);
        if (hasValues) sources.set(name, source);
      }
    }
  }

  /**
   * The standard binds all imports before any module runs, so that a function can be called across a cycle before its
   * module has run. That is done here only once a cycle has shown itself.
   */
  #linkAhead(): void {
    if (this.#isLinkedAhead) return;
    this.#isLinkedAhead = true;
    this.#code.imports.forEach((request, index) => {
      if (request.isDeferred) return;
      const imported = this.#module.owner.instantiate(this.#locate(request), this.#module);
      if (!imported) return;
      const next = unfinished.get(imported);
      if (next) next.#linkAhead();
      this.#bind(index, imported);
    });
  }

  /** A name that is missing may be a type, which TypeScript lets a module import and export like any value. */
  #checkNames(
    { names = [], passedOn = [] }: StaticImport,
    { specifier, importer, path }: Target,
    exports: Exports,
  ): void {
    for (const name of names) {
      if (name in exports) continue;
      const aliases = passedOn.filter(([imported]) => imported === name);
      const mayBeType = syntaxOf(importer).startsWith("ts") && (aliases.length > 0 || this.#code.hasTypeMetadata);
      if (!(mayBeType && path && this.#services.exportsInSource(path, name))) {
        throw missingExportError(specifier, importer, name);
      }
      for (const [, exportedAs] of aliases) delete (this.#module.exports as Exports)[exportedAs];
    }
  }

  #keptNames({ namespace }: Module): Exports | undefined {
    return this.#style.bindings === "commonjs" && !this.#isNative ? undefined : namespace?.();
  }

  #namespaceOf(imported: Module): Exports {
    const { exports, filename } = imported;
    if (isNamespace(exports)) return exports;
    return this.#keptNames(imported) ??
      importStar(exports, !filename.endsWith(".json") && !this.#ignoresEsModuleFlag());
  }

  #ignoresEsModuleFlag(): boolean {
    const { filename } = this.#module;
    const rule = this.#style.ignoresEsModuleFlag;
    if (rule === "always" || rule === "never") return rule === "always";
    return (rule === "in ES modules" || isInPackage(filename)) &&
      packageTypeOf(this.#services.manifests, filename) === "module";
  }

  #finish(exports: Exports): void {
    if (this.#code.hasUnnamedDefault) {
      const value = exports.default;
      if (typeof value === "function" && value.name === UNNAMED_DEFAULT) {
        Object.defineProperty(value, "name", { value: "default" });
      }
    }
    if (this.#style.bindings === "native") sortKeys(exports);
  }
}

/** The standard lists the exports of a namespace by name. */
function sortKeys(exports: Exports): void {
  const names = Object.keys(exports);
  const sorted = names.toSorted();
  const first = sorted.findIndex((name, index) => name !== names[index]);
  for (const name of first < 0 ? [] : sorted.slice(first)) {
    const descriptor = Object.getOwnPropertyDescriptor(exports, name)!;
    delete exports[name];
    Object.defineProperty(exports, name, descriptor);
  }
}
