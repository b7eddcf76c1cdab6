/** Gives each module as a function. A worker compiles it once, so the engine keeps its optimized code from file to file. */

import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { PlainError } from "../base/errors.ts";
import { toJson, wallClock } from "../base/originals.ts";
import { relativeId } from "../base/paths.ts";
import { runtime } from "../host/runtime.ts";
import type { Settings } from "../model/settings.ts";
import type { Transformed } from "../model/tools.ts";
import { Cache } from "./cache.ts";
import { syntaxErrorIn } from "./errors.ts";
import { measuredFiles, toolMaps } from "./measured.ts";
import { noteMaps } from "./positions.ts";
import type { ProjectModules } from "./project_modules.ts";
import { type Manifests, packageTypeOf } from "./resolve/manifests.ts";
import { compilerOptions } from "./resolve/tsconfig.ts";
import { hasTestName, isInPackage, readSource, stampOf, syntaxOf } from "./source.ts";
import type { CompiledModule } from "./transform/compile.ts";
import { compileText, functionText, opening } from "./transform/function_text.ts";
import { type CompileOptions, languageOptions } from "./transform/options.ts";

export interface Executable extends Omit<CompiledModule, "text" | "maps">, Partial<Pick<CompiledModule, "maps">> {
  /** What stack frames call it, if it has maps. */
  name?: string;
  /** Gives the module's code as a function of `exports`, `require`, `module`, `__filename` and `__dirname`. */
  bind(scope: object): (this: unknown, ...variables: unknown[]) => unknown;
}

/** A thread that runs no tests has only the root. */
export type LoaderSettings = Pick<Settings, "root"> & Partial<Settings>;

interface Compiled {
  executable: Executable | undefined;
  /** That of a package or of a test module is not kept, as it is not read a second time. */
  source?: string;
  /** What `stampOf` gave just before the source was last read. */
  stamp?: string;
}

const steps = (): typeof import("./transform/compile.ts") => require("./transform/compile.ts");

export class Compiler {
  readonly #settings: LoaderSettings;
  readonly #project: ProjectModules | undefined;
  readonly #manifests: Manifests;
  readonly #cache: Cache;
  readonly #isMeasured: ((path: string) => boolean) | undefined;
  readonly #compiled = new Map<string, Compiled>();
  readonly #tests = new Set<string>();

  constructor(settings: LoaderSettings, manifests: Manifests, project?: ProjectModules) {
    this.#project = project;
    this.#settings = settings;
    this.#manifests = manifests;
    this.#cache = new Cache(settings.root);
    this.#isMeasured = settings.coverage && measuredFiles(settings as Settings);
  }

  /** A file of the project is looked at each time, because a test may have written it anew. `given` stands for its text. */
  compile(path: string, given?: string): Executable {
    const make = (source = "") => this.#plainCommonJs(path, source) ?? this.#transformed(path, source);
    return this.#remembered(path, path, () => given ?? readSource(path), given !== undefined, make)!;
  }

  /** The same by way of the project's plugins or transformers. Nothing for data that they leave alone. */
  compileWithTools(path: string, query = "", isScript = true): Executable | undefined {
    const read = () => existsSync(path) ? readSource(path) : undefined;
    return this.#remembered(`${path}\0${query}`, path, read, false, (source) => {
      const made = this.#project!.transform(path, query, source);
      if (made) return this.#transformed(path, source ?? "", { ...made, query });
      if (source === undefined) throw new PlainError(`No Vite plugin loads "${decodeURIComponent(basename(path))}"`);
      return isScript ? this.compile(path, source) : undefined;
    });
  }

  #remembered(
    key: string,
    path: string,
    read: () => string | undefined,
    isGiven: boolean,
    make: (source: string | undefined) => Executable | undefined,
  ): Executable | undefined {
    let known = this.#compiled.get(key);
    const mayHaveChanged = known?.source !== undefined;
    const stamp = mayHaveChanged && !isGiven ? stampOf(path, wallClock()) : undefined;
    if (!known || isGiven || (mayHaveChanged && (stamp === undefined || stamp !== known.stamp))) {
      const source = read();
      const isReadOnce = !isGiven && (isInPackage(path) || this.#tests.has(path));
      if (!known || known.source !== source) {
        known = { source: isReadOnce ? undefined : source, executable: make(source) };
      }
      known.stamp = stamp;
      this.#compiled.set(key, known);
    }
    // Another project may have compiled the file in its own way since.
    if (known.executable?.maps) noteMaps(known.executable.name!, known.executable.maps);
    return known.executable;
  }

  /** The same for a test module, a conftest file or a doctest, whatever its name. */
  compileTest(path: string, given?: string): Executable {
    this.#tests.add(path);
    const hasTools = this.#project?.mayTransform(path);
    if (!this.#compiled.get(hasTools ? `${path}\0` : path)?.executable?.outline) this.forget(path);
    return hasTools ? this.compileWithTools(path)! : this.compile(path, given);
  }

  forget(path: string): void {
    this.#compiled.delete(path);
    this.#compiled.delete(`${path}\0`);
  }

  /** Most files of packages run as they are, and need neither the parser nor the cache. */
  #plainCommonJs(path: string, source: string): Executable | undefined {
    if (!isInPackage(path) || this.#tests.has(path) || this.#isStrict(path) || syntaxOf(path) !== "js") {
      return undefined;
    }
    if (/\bimport\s*\(|\bDeno\s*\.\s*test\b/.test(source)) return undefined;
    try {
      const bind = compileText(functionText(opening(), source), path) as Executable["bind"];
      return { kind: "commonjs", imports: [], hasExports: false, bind };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }

  #transformed(path: string, source: string, made?: Transformed & { query: string }): Executable {
    const options = this.#optionsFor(path);
    // The parts of a component would have to share one set of counters.
    if (made?.query) options.coverageId = undefined;
    if (made && options.coverageId) toolMaps.set(options.coverageId, made.maps);
    const name = path + (made?.query ?? "");
    const slot = `${runtime.name} ${this.#project?.project.name ?? ""} ${name}`;
    const { inspect } = this.#settings;
    const { text, ...facts } = this.#cache.get(slot, toJson([options, made]) + source, () => {
      try {
        // A debugger is to see only one script of this name: the one that has a source map.
        return steps().compileModule(path, source, options, made, inspect ? "" : name);
      } catch (error) {
        throw error instanceof SyntaxError ? syntaxErrorIn(path, made?.code ?? source, error) : error;
      }
    });
    const isTest = options.test !== undefined;
    if (!inspect || isInPackage(path)) {
      return { ...facts, name, bind: compileText(text, name, isTest) as Executable["bind"] };
    }
    const { compileForDebugger }: typeof import("./for_debugger.ts") = require("./for_debugger.ts");
    const mayBreak = inspect.breaks && isTest;
    const { bind, maps } = compileForDebugger({ name, path, source, text, maps: facts.maps }, mayBreak);
    return { ...facts, name, maps, bind: bind as Executable["bind"] };
  }

  #optionsFor(path: string): CompileOptions {
    const { root, pdb = false, showLocals = false } = this.#settings;
    const isPackage = isInPackage(path);
    // One test module may import another before that is collected.
    const isTest = this.#tests.has(path) || (!isPackage && hasTestName(path));
    const hasOwnOptions = !isPackage || syntaxOf(path) !== "js";
    return {
      ...languageOptions(hasOwnOptions ? compilerOptions(this.#manifests, dirname(path), this.#project?.project) : {}),
      host: runtime.id,
      isStrict: this.#isStrict(path),
      test: isTest ? { pdb, keepsScopes: pdb || showLocals } : undefined,
      coverageId: this.#isMeasured?.(path) ? relativeId(root, path) : undefined,
    };
  }

  #isStrict(path: string): boolean {
    if (/\.c[jt]s$/.test(path)) return false;
    return syntaxOf(path).startsWith("ts") || packageTypeOf(this.#manifests, path) === "module";
  }
}
