/** Names and sources of the ES modules that the runner gives to Deno, whether `import` or `require` asks for them. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { messageOf } from "../../base/errors.ts";
import { parseJson, toJson } from "../../base/originals.ts";
import type { ModuleCode, ModuleHooks } from "../modules_types.ts";
import { isCommonJs } from "../modules_format.ts";
import { ALIAS, BRIDGE_KEY, facade, withoutAlias, withScope } from "./modules_code.ts";
import { withFault } from "./modules_errors.ts";

/** Each module ends by importing this, so that the resolve hook learns when Deno has taken it in. */
export const RECEIPT = "runner:receipt";
const PROVIDED = "runner-provided";
const IN_PACKAGE = /[\\/]node_modules[\\/]/;

/** Whether the runner supplies a file's code. Deno itself loads the JavaScript of packages, and other formats. */
export function isSupplied(path: string): boolean {
  return IN_PACKAGE.test(path) ? /\.([cm]?ts|[jt]sx)$/.test(path) : /\.[cm]?[jt]sx?$/.test(path);
}

export class Registry {
  /** Paths of the files that ran as CommonJS. */
  readonly commonJs = new Set<string>();
  readonly #values: (() => unknown)[] = [];
  readonly #imports = new Map<string, string[]>();
  readonly #providedByUrl = new Map<string, string>();
  /** Code that was made to learn a file's format, and that `require` is about to ask for again. */
  #last?: { path: string; module: ModuleCode };

  constructor(readonly hooks: ModuleHooks) {
    const bridge = { take: (ticket: number) => this.#values[ticket](), scope: this.#scope.bind(this) };
    Object.defineProperty(globalThis, Symbol.for(BRIDGE_KEY), { value: bridge });
  }

  /** `type` is that of the import's attributes. */
  urlOfFile(path: string, type?: string): string {
    const aliased = !type && (path.endsWith(".json") || (isSupplied(path) && this.#needsAlias(path)));
    return pathToFileURL(aliased ? path + ALIAS : path).href;
  }

  #needsAlias(path: string): boolean {
    return !/\.m?js$/.test(path) || (path.endsWith(".js") && this.hooks.packageType(path) === "commonjs");
  }

  /** A file's URL, although there is no file: `require` can reach no other kind. */
  urlOfProvided(name: string): string {
    const url = pathToFileURL(resolve("/", PROVIDED, name.replace(/\W/g, (c) => `_${c.charCodeAt(0)}`) + ".mjs")).href;
    this.#providedByUrl.set(url, name);
    return url;
  }

  providedAt(url: string): string | undefined {
    return this.#providedByUrl.get(url);
  }

  /** A source as it goes to Deno. */
  tracked(url: string, source: string): string {
    if (!this.importsOf(url)) this.#imports.set(url, []);
    return `${source}\nimport "${RECEIPT}";`;
  }

  noteImport(parent: string, url: string): void {
    if (!this.importsOf(parent)) this.#imports.get(parent)?.push(url);
  }

  /** The URLs that a module imports statically, once Deno has taken it in. */
  importsOf(url: string): string[] | undefined {
    const imports = this.#imports.get(url);
    return imports?.at(-1) === RECEIPT ? imports : undefined;
  }

  codeOf(path: string): string {
    const module = this.#last?.path === path ? this.#last.module : this.hooks.load(path)!;
    this.#last = undefined;
    return module.code;
  }

  facadeOf(exports: object): string {
    return facade(this.#values.push(() => exports) - 1, [...new Set([...Object.keys(exports), "default"])]);
  }

  /** The source that stands for a file, unless Deno is to load it. `type` is that of the import's attributes. */
  sourceOf(url: string, type?: string): string | undefined {
    const path = withoutAlias(fileURLToPath(url));
    if (type === "json") return toJson(readJson(path));
    if (type) return undefined;
    if (path.endsWith(".json")) return this.#facadeOfValue(readJson(path));
    if (!isSupplied(path)) return undefined;
    const module = this.hooks.load(path)!;
    if (!isCommonJs(path, module.code)) return withScope(module.code, path);
    // Only running it tells what CommonJS exports. Bun runs it at this point too.
    this.#last = { path, module };
    try {
      return this.#facadeOfValue(createRequire(path)(path));
    } finally {
      this.#last = undefined;
    }
  }

  #facadeOfValue(value: unknown): string {
    const named = Object(value) === value && !Array.isArray(value) ? { ...value as object } : {};
    const transpiled = (value as { __esModule?: boolean } | undefined)?.__esModule && "default" in named;
    return this.facadeOf(transpiled ? named : { ...named, default: value });
  }

  #scope(meta: ImportMeta, path: string): object {
    const resolveNatively = meta.resolve;
    Object.assign(meta, {
      url: meta.url.replace(ALIAS, ""),
      filename: path,
      env: process.env,
      resolve: (specifier: string) => {
        const found = specifier.startsWith(".") ? undefined : this.hooks.resolve(specifier, path, "import");
        return found?.type === "file" ? pathToFileURL(found.path).href : resolveNatively(specifier);
      },
    });
    return {
      get require() {
        return createRequire(path);
      },
      __filename: path,
      __dirname: dirname(path),
    };
  }
}

function readJson(path: string): unknown {
  try {
    return parseJson(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
  } catch (error) {
    throw withFault(error, { type: "syntax", message: messageOf(error), file: path });
  }
}
