/** Gives each module as a function. A worker compiles it once, so the engine keeps its optimized code from file to file. */

import { dirname } from "node:path";
import { toJson } from "../base/originals.ts";
import { relativeId } from "../base/paths.ts";
import { runtime } from "../host/runtime.ts";
import type { Settings } from "../model/settings.ts";
import { Cache } from "./cache.ts";
import { syntaxErrorIn } from "./errors.ts";
import { measuredFiles } from "./measured.ts";
import { noteMaps } from "./positions.ts";
import { type Manifests, packageTypeOf } from "./resolve/manifests.ts";
import { compilerOptions } from "./resolve/tsconfig.ts";
import { hasTestName, isInPackage, readSource, syntaxOf } from "./source.ts";
import type { CompiledModule } from "./transform/compile.ts";
import { compileText, functionText, opening } from "./transform/function_text.ts";
import { type CompileOptions, languageOptions } from "./transform/options.ts";

export interface Executable extends Omit<CompiledModule, "text" | "maps"> {
  /** Gives the module's code as a function of `exports`, `require`, `module`, `__filename` and `__dirname`. */
  bind(scope: object): (this: unknown, ...variables: unknown[]) => unknown;
}

const steps = (): typeof import("./transform/compile.ts") => require("./transform/compile.ts");

export class Compiler {
  readonly #settings: Settings;
  readonly #manifests: Manifests;
  readonly #cache: Cache;
  readonly #isMeasured: ((path: string) => boolean) | undefined;
  /** The source of a package or of a test module is not kept, as it is not read a second time. */
  readonly #compiled = new Map<string, { source?: string; executable: Executable }>();
  readonly #tests = new Set<string>();

  constructor(settings: Settings, manifests: Manifests) {
    this.#settings = settings;
    this.#manifests = manifests;
    this.#cache = new Cache(settings.root);
    this.#isMeasured = settings.coverage && measuredFiles(settings);
  }

  /** Any other file is read each time, because a test may have written it anew. `given` stands for its text. */
  compile(path: string, given?: string): Executable {
    const known = this.#compiled.get(path);
    if (known && known.source === undefined && given === undefined) return known.executable;
    const source = given ?? readSource(path);
    if (known?.source === source) return known.executable;
    const executable = this.#plainCommonJs(path, source) ?? this.#transformed(path, source);
    const isReadOnce = given === undefined && (isInPackage(path) || this.#tests.has(path));
    this.#compiled.set(path, { source: isReadOnce ? undefined : source, executable });
    return executable;
  }

  /** The same for a test module, a conftest file or a doctest, whatever its name. */
  compileTest(path: string, given?: string): Executable {
    this.#tests.add(path);
    if (!this.#compiled.get(path)?.executable.outline) this.forget(path);
    return this.compile(path, given);
  }

  forget(path: string): void {
    this.#compiled.delete(path);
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

  #transformed(path: string, source: string): Executable {
    const options = this.#optionsFor(path);
    const { text, maps, ...facts } = this.#cache.get(`${runtime.name} ${path}`, toJson(options) + source, () => {
      try {
        return steps().compileModule(path, source, options);
      } catch (error) {
        throw error instanceof SyntaxError ? syntaxErrorIn(path, source, error) : error;
      }
    });
    noteMaps(path, maps);
    return { ...facts, bind: compileText(text, path) as Executable["bind"] };
  }

  #optionsFor(path: string): CompileOptions {
    const { root, pdb } = this.#settings;
    const isPackage = isInPackage(path);
    // One test module may import another before that is collected.
    const isTest = this.#tests.has(path) || (!isPackage && hasTestName(path));
    const hasOwnOptions = !isPackage || syntaxOf(path) !== "js";
    return {
      ...languageOptions(hasOwnOptions ? compilerOptions(this.#manifests, dirname(path)) : {}),
      host: runtime.id,
      isStrict: this.#isStrict(path),
      test: isTest ? { pdb } : undefined,
      coverageId: this.#isMeasured?.(path) ? relativeId(root, path) : undefined,
    };
  }

  #isStrict(path: string): boolean {
    if (/\.c[jt]s$/.test(path)) return false;
    return syntaxOf(path).startsWith("ts") || packageTypeOf(this.#manifests, path) === "module";
  }
}
