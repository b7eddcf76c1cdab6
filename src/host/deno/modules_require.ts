/** Puts the loader in front of Deno's `require`, whose hooks cannot load an ES module that imports others. */

import { Module } from "node:module";
import { dirname, extname } from "node:path";
import { fileURLToPath } from "node:url";
import { codeOf, messageOf } from "../../base/errors.ts";
import { toJson } from "../../base/originals.ts";
import { isCommonJs } from "../modules_format.ts";
import { asCommonJs, withScope } from "./modules_code.ts";
import { faultOf, recover, withFault } from "./modules_errors.ts";
import { isSupplied, type Registry } from "./modules_registry.ts";

/** The parts of `Module` that have no public types. */
interface Instance {
  filename: string;
  paths: string[];
  loaded: boolean;
  exports: unknown;
  load(filename: string): void;
  /** With `fromHook`, an ES module is made of `code`; without, the one by that name is taken or loaded. */
  _compile(code: string, filename: string, format: "commonjs" | "module", fromHook?: boolean): void;
}
interface Internals {
  new (id: string): Instance;
  prototype: Instance;
  _load(request: string, parent: Instance | undefined, isMain: boolean): unknown;
  _resolveFilename(
    request: string,
    parent: Instance | undefined,
    isMain: boolean,
    options?: { paths?: string[] },
  ): string;
  _nodeModulePaths(folder: string): string[];
  _extensions: Record<string, (module: Instance, path: string) => void>;
}

let gates = 0;
/** Modules that Deno has, with all that they import. */
const whole = new Set<string>();

function compileModule(url: string, code?: string): unknown {
  const module = new (Module as unknown as Internals)(url);
  module._compile(code ?? "", fileURLToPath(url), "module", code !== undefined);
  return module.exports;
}

/**
 * While there is a load hook, `require` of an ES module fails, before anything runs, at some built-in modules that
 * nothing has imported yet. A module that is handed over can import one.
 */
function withBuiltIns<T>(registry: Registry, load: () => T): T {
  while (true) {
    try {
      return load();
    } catch (error) {
      const name = /^(?:Unsupported scheme "node" for module "|Module not found: )(node:[\w/]+)/.exec(messageOf(error))
        ?.[1];
      const url = name && registry.urlOfProvided(`built-in ${name}`);
      if (!url || whole.has(url)) throw error;
      whole.add(url);
      compileModule(url, `import "${name}";`);
    }
  }
}

/**
 * Deno asks no load hook for what a required ES module imports, and runs a module as soon as it is handed over. So each
 * is handed over with one more import, a gate that does not exist yet, which keeps it from running. Once all are
 * there, the gate is made and they run in their proper order.
 */
function requireModule(registry: Registry, root: string, rootSource: () => string): unknown {
  const gate = registry.urlOfProvided(`gate ${gates++}`);
  const visited = new Set([gate]);
  let gated = false;

  function sourceOf(url: string): string | undefined {
    const provided = registry.providedAt(url);
    if (provided) return registry.facadeOf(registry.hooks.providedNow(provided));
    return url === root ? rootSource() : registry.sourceOf(url);
  }

  function handOver(url: string): void {
    if (whole.has(url) || visited.has(url) || !/^file:[^?#]*$/.test(url)) return;
    visited.add(url);
    // An `import` that is under way may have brought it, and making the source may require it.
    const source = registry.importsOf(url) ? undefined : sourceOf(url);
    try {
      if (source !== undefined && !registry.importsOf(url)) {
        gated = true;
        // The gate comes first: Deno panics if linking gets as far as a built-in module that it has not loaded yet.
        compileModule(url, `import ${toJson(gate)};${registry.tracked(url, source).replace(/^#!/, "//")}`);
      }
    } catch (error) {
      if (!messageOf(error).includes(gate)) throw recover(error);
    }
    registry.importsOf(url)?.forEach(handOver);
  }

  try {
    handOver(root);
  } finally {
    if (gated) compileModule(gate, "");
  }
  for (const url of visited) whole.add(url);
  return withBuiltIns(registry, () => compileModule(root));
}

export function patchRequire(registry: Registry, isOwn: (path: string) => boolean): void {
  const internals = Module as unknown as Internals;
  const { _load, _resolveFilename, prototype: { load } } = internals;
  const { hooks } = registry;
  const isOurs = (path: string) => isSupplied(path) && !isOwn(path);
  const resolve = (request: string, parent?: Instance) =>
    parent?.filename && !isOwn(parent.filename) ? hooks.resolve(request, parent.filename, "require") : undefined;

  internals._load = function (request, parent, isMain) {
    const found = resolve(request, parent);
    if (found?.type !== "provided") return _load.call(this, request, parent, isMain);
    const exports = hooks.providedNow(found.name);
    return "module.exports" in exports ? exports["module.exports"] : exports;
  };

  internals._resolveFilename = function (request, parent, isMain, options) {
    const found = options?.paths ? undefined : resolve(request, parent);
    if (found?.type === "file") return found.path;
    if (found?.type === "provided") return found.name;
    try {
      return _resolveFilename.call(
        this,
        found?.type === "foreign" ? found.specifier : request,
        parent,
        isMain,
        options,
      );
    } catch (error) {
      if (!found || codeOf(error) !== "MODULE_NOT_FOUND") throw error;
      throw withFault(error, { type: "unresolved", specifier: request, importer: parent!.filename });
    }
  };

  // Packages such as proxyquire wrap these handlers, so the runner's work is done inside them.
  for (const extension of [".js", ".cjs", ".mjs"]) {
    const native = internals._extensions[extension];
    internals._extensions[extension] = (module, path) => isOurs(path) ? evaluate(module, path) : native(module, path);
  }

  internals.prototype.load = function (path) {
    if (!isOurs(path)) return blaming(path, () => withBuiltIns(registry, () => load.call(this, path)));
    this.filename = path;
    this.paths = internals._nodeModulePaths(dirname(path));
    (internals._extensions[extname(path)] ?? internals._extensions[".js"])(this, path);
    this.loaded = true;
  };

  function evaluate(module: Instance, path: string): void {
    const code = blaming(path, () => registry.codeOf(path));
    if (isCommonJs(path, code)) {
      registry.commonJs.add(path);
      return blaming(path, () => module._compile(asCommonJs(code), path, "commonjs"));
    }
    const source = () => withScope(code, path);
    module.exports = blaming(path, () => requireModule(registry, registry.urlOfFile(path), source), true);
  }
}

/** The stack of a syntax error in an ES module starts in that file. One in CommonJS does not name it. */
function blaming<T>(path: string, load: () => T, isModule = false): T {
  try {
    return load();
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const ofModule = isModule ? faultOf(error) : undefined;
    throw withFault(error, ofModule ?? { type: "syntax", message: error.message, file: path, suspected: true });
  }
}
