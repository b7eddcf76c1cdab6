/** One thread's loader: answers the host's hooks, and imports users' modules. */

import { dirname, join } from "node:path";
import { PlainError } from "../base/errors.ts";
import { moduleHost } from "../host/modules.ts";
import type { ImportKind, ModuleCode, ModuleHooks, Resolution } from "../host/modules_types.ts";
import type { Settings } from "../model/settings.ts";
import { Cache } from "./cache.ts";
import { diagnosis } from "./lazy.ts";
import type { Outline } from "./outline.ts";
import { type Draft, SourceFault, SourceFile, type Step, transform, untouched } from "./pipeline.ts";
import { noteDraft } from "./positions.ts";
import { isProvided, providedExports, providedExportsNow } from "./provided.ts";
import { realPath } from "./resolve/files.ts";
import { Manifests, PACKAGE_JSON } from "./resolve/manifests.ts";
import { resolve } from "./resolve/mod.ts";
import { scanImports } from "./scan.ts";
import { hasTestName, isInPackage, isScript, readSource } from "./source.ts";
import { HOST_STEPS, sourceSteps } from "./steps.ts";

export type Exports = Record<string, unknown>;

/** Sees each import before the loader does. `next` is what would happen without it. */
export type Interceptor = (specifier: string, importer: string, kind: ImportKind, next: () => Resolution) => Resolution;

/** CommonJS comes wrapped in a module whose default export is `module.exports`. */
function unwrap(namespace: Exports, source: string): Exports {
  const whole = namespace.default;
  if (Object(whole) !== whole || !/\bmodule\.exports\b|\bexports\.|\bexport\s*=/.test(source)) return namespace;
  return /^\s*export\s+default\b/m.test(source) ? namespace : whole as Exports;
}

export class Loader implements ModuleHooks {
  /** Those that come before the host's own. Open to additions. */
  readonly steps: Step[];
  /** The last sees an import first. */
  readonly interceptors: Interceptor[] = [];
  readonly manifests = new Manifests();
  readonly root: string;
  readonly #cache: Cache;
  readonly #tests = new Set<string>();
  /** The text of modules that are no files. */
  readonly #virtual = new Map<string, string>();
  /** Code that was made for its outline, and that the host is about to ask for. */
  readonly #waiting = new Map<string, Draft>();
  readonly #searched = new Set<string>();
  #previewed: { path: string; text: string } | undefined;

  constructor(settings: Settings) {
    this.root = settings.root;
    this.#cache = new Cache(settings.root);
    this.steps = sourceSteps(settings);
  }

  resolve(specifier: string, importer: string, kind: ImportKind, depth = this.interceptors.length): Resolution {
    // Within a package, Bun comes to the same file sooner.
    const leftToHost = moduleHost.name === "bun" && specifier[0] === "." && this.interceptors.length === 0;
    if (leftToHost && isInPackage(importer)) return { type: "foreign", specifier };
    if (depth === 0) return resolve(this.manifests, specifier, importer, kind);
    return this.interceptors[depth - 1](
      specifier,
      importer,
      kind,
      () => this.resolve(specifier, importer, kind, depth - 1),
    );
  }

  load(path: string): ModuleCode | undefined {
    const waiting = this.#waiting.get(path);
    if (this.#waiting.delete(path)) return waiting;
    const installed = isInPackage(path) && !this.#tests.has(path);
    if (installed && !moduleHost.stripTypes) return undefined;
    // One test module may import another before that is collected.
    const file = this.#open(path, this.#tests.has(path) || (!installed && hasTestName(path)));
    return this.#transform(file) ?? (moduleHost.stripTypes ? untouched(file) : undefined);
  }

  provided = providedExports;
  providedNow = providedExportsNow;

  packageType(path: string): string | undefined {
    return this.manifests.nearest(dirname(path), PACKAGE_JSON)?.data.type as string | undefined;
  }

  textOf(path: string): string {
    try {
      return this.#known(path) ?? readSource(path);
    } catch {
      return "";
    }
  }

  /** The text of a test module that is about to be imported, and is then not read again. */
  preview(path: string): string {
    this.#previewed = { path, text: this.textOf(path) };
    return this.#previewed.text;
  }

  /** With `text`, the path need not exist. */
  async importTest(given: string, text?: string): Promise<{ exports: Exports; outline: Outline }> {
    let path = given;
    try {
      if (text === undefined) path = realPath(this.manifests, given);
      else this.#virtual.set(path, text);
      this.#tests.add(path);
      const file = this.#open(path, true);
      const draft = this.#transform(file) ?? untouched(file);
      const outline = draft.outline ?? { exports: [], classes: [], unexported: [], imports: scanImports(file.text) };
      const pending = this.#startProviders(path, file.text, outline.imports, true);
      if (pending.length > 0) await Promise.all(pending);
      this.#waiting.set(path, draft);
      return { exports: unwrap(await moduleHost.importFile(path), file.text), outline };
    } catch (error) {
      throw this.explain(error, path);
    } finally {
      this.#waiting.delete(path);
    }
  }

  async import(specifier: string, folder: string): Promise<Exports> {
    const found = this.resolve(specifier, join(folder, "_"), "import");
    if (found.type === "provided") return await providedExports(found.name) as Exports;
    if (found.type !== "file") {
      const reason = found.type === "missing" ? "there is no such file" : "no such package is installed";
      throw new PlainError(`Cannot resolve "${specifier}" from "${folder}": ${reason}`);
    }
    try {
      const text = this.textOf(found.path);
      await Promise.all(this.#startProviders(found.path, text, scanImports(text), true));
      return unwrap(await moduleHost.importFile(found.path, found.query), text);
    } catch (error) {
      throw this.explain(error, found.path);
    }
  }

  #open(path: string, isTest: boolean): SourceFile {
    return new SourceFile(this.manifests, path, isTest, this.#known(path));
  }

  #known(path: string): string | undefined {
    return (this.#previewed?.path === path && this.#previewed.text) || this.#virtual.get(path);
  }

  #transform(file: SourceFile): Draft | undefined {
    const draft = transform([...this.steps, ...HOST_STEPS], this.#cache, file);
    if (draft) noteDraft(file.path, draft);
    return draft;
  }

  /**
   * `import` can wait for a provided module wherever it is named, but `require` cannot. So this starts those that a
   * module names, and those that its helpers may require. It goes no deeper into files that only import.
   */
  #startProviders(path: string, text: string, specifiers: string[], follow: boolean): Promise<object>[] {
    const pending = specifiers.filter(isProvided).map(providedExports).filter((each) => each instanceof Promise);
    const requires = /\brequire\s*\(/.test(text);
    if (!follow && !requires) return pending;
    for (const specifier of specifiers) {
      const found = resolve(this.manifests, specifier, path, "import");
      if (found.type !== "file" || !isScript(found.path) || isInPackage(found.path)) continue;
      if (this.#searched.has(found.path)) continue;
      this.#searched.add(found.path);
      const helper = this.textOf(found.path);
      if (requires || helper.includes("require")) {
        pending.push(...this.#startProviders(found.path, helper, scanImports(helper), false));
      }
    }
    return pending;
  }

  /** Words a fault in loading as the user needs it. Any other error stays as it is. */
  explain(error: unknown, entry: string): unknown {
    const fault = error instanceof SourceFault ? error.fault : moduleHost.faultOf(error);
    return (fault && diagnosis().explainFault(this, entry, fault)) ?? error;
  }
}
