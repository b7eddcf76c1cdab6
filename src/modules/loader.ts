/** What one thread knows of the project's modules: how they resolve, their compiled code, and the shared registry. */

import { join } from "node:path";
import { PlainError } from "../base/errors.ts";
import { getOrAdd } from "../base/maps.ts";
import { drive } from "../base/maybe_async.ts";
import type { Project } from "../model/project.ts";
import { EMPTY_OUTLINE, type Outline } from "./analysis/outline.ts";
import { Cache } from "./cache.ts";
import { Compiler, type Executable, type LoaderSettings } from "./compiler.ts";
import { faultOf } from "./errors.ts";
import { setProjectRoot } from "./oxc.ts";
import { mapStackTraces } from "./positions.ts";
import type { ProjectModules } from "./project_modules.ts";
import { Evaluation } from "./registry/evaluation.ts";
import type { Exports } from "./registry/interop.ts";
import { Module, owners } from "./registry/module.ts";
import { Registry, type RegistryServices } from "./registry/registry.ts";
import { OWN_STYLE } from "./registry/style.ts";
import type { Target } from "./registry/targets.ts";
import { realPath } from "./resolve/files.ts";
import { Manifests } from "./resolve/manifests.ts";
import { isInPackage, isScript, readSource, syntaxOf } from "./source.ts";
import type { ToolClient } from "./tool_client.ts";

const diagnosis = (): typeof import("./diagnose.ts") => require("./diagnose.ts");
const projectModules = (): typeof import("./project_modules.ts") => require("./project_modules.ts");
const toolClient = (): typeof import("./tool_client.ts") => require("./tool_client.ts");
const parser = (): typeof import("./parse.ts") => require("./parse.ts");
const references = (): typeof import("./analysis/references.ts") => require("./analysis/references.ts");

/** A test module that has been compiled, and has yet to be imported. */
export interface CompiledTest {
  /** With links resolved. */
  path: string;
  code: Executable;
  outline: Outline;
}

export class Loader implements RegistryServices {
  readonly root: string;
  readonly manifests = new Manifests();
  readonly compiler: Compiler;
  /** For conftest files, plugins, and the test files that are not isolated. */
  readonly shared: Registry = new Registry(this, OWN_STYLE);
  /** Isolation replaces it, to learn of the objects that it has to watch. */
  noteLasting: RegistryServices["noteLasting"] = () => {};
  noteNativeCode: RegistryServices["noteNativeCode"] = () => {};

  readonly #settings: LoaderSettings;
  readonly #projects = new Map<Project, ProjectModules>();
  readonly #compilers = new Map<ProjectModules, Compiler>();
  #tools: ToolClient | undefined;

  constructor(settings: LoaderSettings) {
    this.#settings = settings;
    this.root = settings.root;
    this.compiler = new Compiler(settings, this.manifests);
  }

  modulesOf(project: Project): ProjectModules {
    const tools = () => this.#tools ??= new (toolClient().ToolClient)(this.root);
    return getOrAdd(
      this.#projects,
      project,
      () => new (projectModules().ProjectModules)(project, this.manifests, tools),
    );
  }

  /** Projects share the code of all the files that they do not compile in their own way. */
  compilerFor(path: string, project: ProjectModules | undefined): Compiler {
    if (!project?.concerns(path)) return this.compiler;
    return getOrAdd(this.#compilers, project, () => new Compiler(this.#settings, this.manifests, project));
  }

  forgetCode(path: string): void {
    for (const compiler of [this.compiler, ...this.#compilers.values()]) compiler.forget(path);
  }

  compileTest(given: string, project?: Project): CompiledTest {
    try {
      const path = realPath(this.manifests, given);
      const code = this.compilerFor(path, project && this.modulesOf(project)).compileTest(path);
      return { path, code, outline: code.outline ?? EMPTY_OUTLINE };
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Runs a test module. It is never mocked, and runs with the code that it was compiled to. */
  importTest({ path }: Pick<CompiledTest, "path">, registry = this.shared): Promise<Module> {
    return this.#import({ type: "file", key: path, path, specifier: path, importer: path, kind: "import" }, registry);
  }

  /** Runs a plugin or a set-up file, which is named by a path or as a package. */
  import(specifier: string, folder: string, registry = this.shared): Promise<Module> {
    const target = registry.locate({ specifier, importer: join(folder, "_"), kind: "import" });
    if (target.type !== "missing") return this.#import(target, registry);
    const reason = /^[./]/.test(specifier) ? "there is no such file" : "no such package is installed";
    return Promise.reject(new PlainError(`Cannot resolve "${specifier}" from "${folder}": ${reason}`));
  }

  /** Runs a text as a module that no file holds and nothing else can import. */
  async runExcerpt(path: string, source: string): Promise<Exports> {
    try {
      const module = new Module(path);
      await drive(new Evaluation(module, this.compiler.compileTest(path, source), this).run(false));
      return exportsOf(module);
    } catch (error) {
      throw this.explain(error, source);
    }
  }

  exportsInSource(path: string, name: string, seen = new Set<string>()): boolean {
    if (seen.has(path) || !isScript(path)) return false;
    // A package's types lie in declaration files, which are not read.
    if (!syntaxOf(path).startsWith("ts")) return seen.size > 0 || isInPackage(path);
    seen.add(path);
    const { names, stars } = this.manifests.remember("exported names", path, () => {
      const source = readSource(path);
      const read = () => references().exportedNamesOf(parser().parseSource(source, syntaxOf(path)));
      return new Cache(this.root).get(`exported names ${path}`, source, read);
    });
    return names.includes(name) || stars.some((specifier) => {
      const target = this.shared.locate({ specifier, importer: path, kind: "import" });
      return target.path !== undefined && this.exportsInSource(target.path, name, seen);
    });
  }

  /** Words a fault in loading as the user needs it. Any other error stays as it is. */
  explain(error: unknown, excerpt?: string): unknown {
    const fault = faultOf(error);
    return fault ? diagnosis().explainFault(this, fault, excerpt) : error;
  }

  async #import(target: Target, registry: Registry): Promise<Module> {
    try {
      const parent = new Module(join(this.root, "runner"), undefined, registry);
      return await drive(registry.loadActual(target, parent, false));
    } catch (error) {
      throw this.explain(error);
    }
  }
}

let loader: Loader | undefined;

export function installLoader(settings: LoaderSettings): void {
  loader = new Loader(settings);
  owners.current = loader.shared;
  setProjectRoot(settings.root);
  mapStackTraces();
}

export function installedLoader(): Loader {
  if (!loader) throw new Error("The loader is not installed");
  return loader;
}

/** What a module gives to the runner. CommonJS may export a value that is no object. */
export function exportsOf({ exports }: Module): Exports {
  return Object(exports);
}
