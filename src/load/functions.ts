/** Modules as functions that can be run again and again, for registries that are not the host's. */

import { runInThisContext } from "node:vm";
import { isCommonJs } from "../host/modules_format.ts";
import { Cache } from "./cache.ts";
import type { CompilePlan } from "./compile.ts";
import { functionMaker } from "./lazy.ts";
import type { Loader } from "./loader.ts";
import type { Outline } from "./outline.ts";
import { type Draft, SourceFile, type Step, transform, untouched } from "./pipeline.ts";
import { excerptPath, noteDraft } from "./positions.ts";
import { mayHaveJsx } from "./scan.ts";
import { isInPackage, syntaxOf } from "./source.ts";
import { compilePlan } from "./steps.ts";
import type { BodyKind } from "./to_function.ts";

/** What a module's code sees around it. */
export interface ModuleScope {
  exports: unknown;
  require: unknown;
  module: unknown;
  __filename: string;
  __dirname: string;
  __module: {
    /** For a static import. What it gives is yielded or awaited, and must then have `exports`. */
    load(specifier: string): unknown;
    import(specifier: string): Promise<unknown>;
    /** Wraps the specifier in a call such as `vi.mock`. */
    naming(specifier: unknown): unknown;
    readonly meta: object;
  };
}

export interface ModuleFunction {
  kind: BodyKind;
  /** Gives the body, which is of that kind. */
  bind(scope: ModuleScope): () => unknown;
  text: string;
  outline?: Outline;
}

const SCOPE = "{ exports, require, module, __filename, __dirname, __module }";
/** Comments are matched only to be skipped. */
const DYNAMIC_IMPORT = /\/\/.*|\/\*[^]*?\*\/|(?<![\w$.])(import\s*\()/g;

function isReadyToRun({ path, text }: SourceFile): boolean {
  if (syntaxOf(path) !== "js" || /^\s*(import|export)\b/m.test(text) && !isCommonJs(path, text)) return false;
  if (!isInPackage(path)) {
    return isCommonJs(path, text) && !mayHaveJsx(text) && !/\b(jest|vi|import|await)\b|@/.test(text);
  }
  if (path.endsWith(".mjs") || (/\b(import|export)\s*[{*]/.test(text) && !isCommonJs(path, text))) return false;
  return !text.includes("import(") || !text.matchAll(DYNAMIC_IMPORT).some((match) => match[1]);
}

const functionStep: Step<CompilePlan> = {
  plan: (file) => isReadyToRun(file) ? undefined : compilePlan(file.options),
  run: (draft, plan, file) => functionMaker().toFunctionBody(draft, plan, file.path),
};

/** A file may be needed in both forms in one run, so each has its own entry. */
class FunctionCache extends Cache {
  override get<T>(slot: string, inputs: string, make: () => T): T {
    return super.get(`function ${slot}`, inputs, make);
  }
}

export class ModuleFunctions {
  readonly #loader: Loader;
  readonly #cache: Cache;
  readonly #made = new Map<string, ModuleFunction>();

  constructor(loader: Loader) {
    this.#loader = loader;
    this.#cache = new FunctionCache(loader.root);
  }

  of(path: string, isTest: boolean): ModuleFunction {
    if (!this.#made.has(path)) this.#made.set(path, this.#make(new SourceFile(this.#loader.manifests, path, isTest)));
    return this.#made.get(path)!;
  }

  #make(file: SourceFile): ModuleFunction {
    const draft: Draft & { kind?: BodyKind } = transform([...this.#loader.steps, functionStep], this.#cache, file) ??
      untouched(file);
    const { kind = "function", code, outline } = draft;
    // The host may have the same file as a module, with another source map.
    const filename = excerptPath(file.path, "0", "js");
    noteDraft(filename, draft);
    const body = code.replace(/^#!/, "//").replace(/^\/\/# sourceMappingURL=.*\s*$/m, "");
    const bind = runInThisContext(`(function (${SCOPE}) { return ${kind} () {${body}\n}; })`, { filename });
    return { kind, bind, outline, text: file.text };
  }
}
