/** One instance of a module. It is also the `module` of CommonJS, and its class is what `node:module` exports. */

import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Routine } from "../../base/maybe_async.ts";
import { unresolvedError } from "../errors.ts";
import { readSource } from "../source.ts";
import type { ModuleStyle } from "./style.ts";
import type { Request, Target } from "./targets.ts";

/** What a module asks of the registry that holds it. */
export interface ModuleOwner {
  readonly style: ModuleStyle;
  readonly modules: Record<string, Module>;
  /** The file that counts as the program, if its runner starts it as one. */
  readonly mainPath: string | undefined;
  locate(request: Request): Target;
  /** `waiter` is the module that cannot go on until this one has run, by which a cycle is known. */
  load(target: Target, parent: Module, isSync: boolean, waiter?: Module): Routine<Module>;
  /** Makes the instance of an ES module without running it. Nothing for any other kind of target. */
  instantiate(target: Target, parent: Module): Module | undefined;
  require(specifier: string, parent: Module): unknown;
  import(request: Request, parent: Module): Promise<Module>;
  /** Runs a text, or else the file itself, as the code of a module. */
  evaluateNow(module: Module, filename: string, source?: string): void;
  syncBuiltIns(): void;
}

/** The registry for a module that the user's code makes by itself. */
export const owners: { current?: ModuleOwner } = {};

type Handler = (module: Module, filename: string) => void;

const readAndCompile: Handler = (module, filename) => module._compile(readSource(filename), filename);
const loadData: Handler = (module, filename) => module.owner.evaluateNow(module, filename);

const WRAPPER_START = "(function (exports, require, module, __filename, __dirname) { ";
const WRAPPER_END = "\n});";

function packageFolders(from: string): string[] {
  return Reflect.get(process.getBuiltinModule("node:module"), "_nodeModulePaths")(from);
}

/** The names with an underscore are those of Node.js, which packages such as proxyquire and pirates replace. */
export class Module {
  static _extensions: Record<string, Handler> = { ".js": readAndCompile, ".json": loadData, ".node": loadData };

  id: string;
  filename: string;
  path: string;
  #paths: string[] | undefined;
  exports: unknown = {};
  loaded = false;
  parent: Module | undefined;
  readonly children: Module[] = [];
  readonly #owner: ModuleOwner;
  /** Whether its code has begun to run. In a cycle, an ES module may be instantiated long before. */
  isStarted = false;
  /** Set while it waits, with the module that it waits for. */
  pending: Promise<unknown> | undefined;
  waitsFor: Module | undefined;
  /** For a built-in module: its exports as they were when they were first imported by name. */
  namespace: (() => Record<string, unknown>) | undefined;

  constructor(id = "", parent?: Module, owner = parent?.owner ?? owners.current!) {
    this.id = this.filename = id;
    this.path = dirname(id);
    this.parent = parent;
    this.#owner = owner;
  }

  get owner(): ModuleOwner {
    return this.#owner;
  }

  get paths(): string[] {
    return this.#paths ??= packageFolders(this.path);
  }

  set paths(paths: string[]) {
    this.#paths = paths;
  }

  /** What the user's code has added to `paths`. */
  get addedPaths(): string[] | undefined {
    return this.#paths?.filter((path) => !packageFolders(this.path).includes(path));
  }

  static wrapper = [WRAPPER_START, WRAPPER_END];

  static wrap(source: string): string {
    return Module.wrapper[0] + source + Module.wrapper[1];
  }

  /** `@babel/register` swaps the cache while it loads itself, and works as well without that. */
  static set _cache(_cache: Record<string, Module>) {}

  static get _cache(): Record<string, Module> {
    return owners.current!.modules;
  }

  static _load(specifier: string, parent: Module = mainModule()): unknown {
    const isResolverReplaced = Module._resolveFilename !== resolveFilename;
    const resolved = isResolverReplaced ? Module._resolveFilename(specifier, parent) : specifier;
    return (parent.owner ?? owners.current).require(resolved, parent);
  }

  static _resolveFilename = resolveFilename;

  static createRequire(from: string | URL): unknown {
    const path = String(from).startsWith("file:") ? fileURLToPath(from) : String(from);
    return requireFor(new Module(/[\\/]$/.test(path) ? join(path, "_") : path));
  }

  static syncBuiltinESMExports(): void {
    owners.current!.syncBuiltIns();
  }

  require(specifier: string): unknown {
    return Module._load(specifier, this);
  }

  load(filename: string): void {
    this.filename = filename;
    (Module._extensions[extname(filename)] ?? Module._extensions[".js"])(this, filename);
    this.loaded = true;
  }

  _compile(source: string, filename: string): void {
    // rewire adds its code to the wrapper.
    const [before, after] = [Module.wrapper[0].replace(WRAPPER_START, ""), Module.wrapper[1].replace(WRAPPER_END, "")];
    this.#owner.evaluateNow(this, filename || this.filename || mainModule().filename, before + source + after);
  }
}

/** Whether the user's code has put a handler of its own into `require.extensions` for this kind of file. */
export function hasCustomHandler(path: string): boolean {
  const handler = Module._extensions[extname(path)] ?? Module._extensions[".js"];
  return handler !== readAndCompile && handler !== loadData;
}

function resolveFilename(
  specifier: string,
  parent?: Module,
  _isMain?: boolean,
  options?: { paths?: string[] },
): string {
  const from = parent?.filename || mainModule().filename;
  for (const importer of options?.paths?.map((folder) => join(folder, "_")) ?? [from]) {
    const { type, path } = (parent?.owner ?? owners.current!).locate({ specifier, importer, kind: "require" });
    if (type !== "missing") return path ?? specifier;
  }
  throw unresolvedError(specifier, from, "require");
}

/** Unless the test file counts as the program, this is a stand-in, so that no module takes itself for that. */
export function mainModule(): Module {
  const { modules, mainPath } = owners.current!;
  return (mainPath && modules[mainPath]) || new Module(join(process.cwd(), "runner"));
}

/** What every `require` has beside its own `resolve`. */
const REQUIRE_PROPERTIES = Object.create(Function.prototype, {
  main: { get: mainModule, set() {} },
  extensions: { get: () => Module._extensions },
});

export function requireFor(module: Module): unknown {
  const require = (specifier: string) => module.require(specifier);
  const resolve = (specifier: string, options?: { paths?: string[] }) =>
    Module._resolveFilename(specifier, module, false, options);
  resolve.paths = () => process.getBuiltinModule("node:module").createRequire(module.filename).resolve.paths("_");
  require.resolve = resolve;
  require.cache = module.owner.modules;
  return Object.setPrototypeOf(require, REQUIRE_PROPERTIES);
}

let exported: object | undefined;

/** What `node:module` exports: this class, with all that it does not have taken from the host's. */
export function nodeModuleExports(): object {
  if (exported) return exported;
  const host = process.getBuiltinModule("node:module");
  for (const key of Object.keys(host)) if (!(key in Module)) Reflect.set(Module, key, Reflect.get(host, key));
  for (const key of ["_load", "createRequire", "syncBuiltinESMExports"]) {
    Object.defineProperty(Module, key, { enumerable: true });
  }
  return exported = Object.assign(Module, { Module });
}
