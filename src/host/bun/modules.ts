/** Puts the loader in front of Bun's module system, as a plugin. */

import { isAbsolute } from "node:path";
import type { LoadFault, ModuleHooks, ModuleHost } from "../modules_types.ts";

interface Filter {
  filter: RegExp;
  namespace?: string;
}
type Resolved = { path: string; namespace?: string } | undefined;
type Loaded = { contents: string; loader: string } | { exports: object; loader: "object" } | undefined;
interface Builder {
  onResolve(filter: Filter, hook: (request: { path: string; importer: string; kind?: string }) => Resolved): void;
  onLoad(filter: Filter, hook: (request: { path: string }) => Loaded | Promise<Loaded>): void;
}
declare const Bun: {
  plugin(plugin: { name: string; setup(builder: Builder): void }): void;
  CryptoHasher: { hash(algorithm: string, data: string | Uint8Array, encoding: "hex"): string };
};

/** The fields of Bun's `ResolveMessage`, `BuildMessage` and an `AggregateError` of them. */
interface BunError {
  name?: string;
  message: string;
  stack?: string;
  specifier?: string;
  referrer?: string;
  position?: { file: string; line: number } | null;
  errors?: unknown[];
}

const PROVIDED = "provided";
/** Bun hands a specifier with a scheme only to the hooks of that namespace. */
const SCHEMES = ["node", "bun", "npm", "jsr"];
const OWN_FILE = /^(\/\$bunfs|B:[\\/]~BUN)[\\/]/;
const SCRIPT = /\.[cm]?[jt]sx?(\?.*)?$/;

function withoutQuery(path: string): string {
  return path.replace(/(?<=\.[cm]?[jt]sx?)\?.*$/, "");
}

function install(hooks: ModuleHooks): void {
  let isHandled: ((path: string) => boolean) | undefined;

  function resolve(specifier: string, importer: string, kind = ""): Resolved {
    // What the runner imports is one of its chunks, or a path that is resolved already.
    if (OWN_FILE.test(importer)) {
      return isAbsolute(specifier) && !OWN_FILE.test(specifier) ? { path: specifier } : undefined;
    }
    // A handler of ours would slow every `require`, so it waits for the package that needs it.
    if (specifier === "proxyquire") isHandled ??= require("./modules_handlers.ts").honourHandlers(hooks);
    const required = kind.startsWith("require");
    const found = hooks.resolve(specifier, withoutQuery(importer), required ? "require" : "import");
    switch (found.type) {
      case "file":
        return { path: found.path + found.query.replace(/^#/, "?#"), namespace: "file" };
      case "provided":
        if (required) hooks.providedNow(found.name);
        return { path: found.name, namespace: PROVIDED };
      case "foreign":
        return found.specifier !== specifier && found.specifier.startsWith("node:")
          ? { path: found.specifier }
          : undefined;
    }
  }

  Bun.plugin({
    name: "runner",
    setup(builder) {
      builder.onResolve({ filter: /./ }, ({ path, importer, kind }) => resolve(path, importer, kind));
      for (const namespace of SCHEMES) {
        builder.onResolve(
          { filter: /./, namespace },
          ({ path, importer, kind }) => resolve(`${namespace}:${path}`, importer, kind),
        );
      }
      builder.onLoad({ filter: /./, namespace: PROVIDED }, ({ path }) => {
        const exports = hooks.provided(path);
        const asModule = (exports: object): Loaded => ({ exports, loader: "object" });
        return exports instanceof Promise ? exports.then(asModule) : asModule(exports);
      });
      builder.onLoad({ filter: SCRIPT }, ({ path }) => {
        // Bun calls no handler of `require.extensions` for a file that a plugin has loaded.
        const module = OWN_FILE.test(path) || isHandled?.(path) ? undefined : hooks.load(withoutQuery(path));
        // Bun allows JSX in any JavaScript file that it reads itself.
        return module && { contents: module.code, loader: module.syntax === "js" ? "jsx" : module.syntax };
      });
    },
  });
}

function faultOf(thrown: unknown): LoadFault | undefined {
  if (typeof thrown !== "object" || thrown === null) return undefined;
  const { name, message, stack, specifier, referrer, position, errors } = thrown as BunError;
  if (name === "AggregateError" && / errors building /.test(message)) return faultOf(errors?.[0]);
  if (name === "ResolveMessage" && specifier) {
    return {
      type: "unresolved",
      specifier,
      importer: SCRIPT.test(referrer ?? "") ? withoutQuery(referrer!) : undefined,
    };
  }
  if (name === "BuildMessage") {
    return { type: "syntax", message, file: position ? withoutQuery(position.file) : undefined, line: position?.line };
  }
  if (name !== "SyntaxError") return undefined;
  const missing = /^export (?:named )?'(.+)' not found in (?:module )?'(.+)'/i.exec(message);
  if (missing) return { type: "export", name: missing[1], module: missing[2] };
  const noDefault = /^Missing 'default' export in module '(.+)'/.exec(message);
  if (noDefault) return { type: "export", name: "default", module: noDefault[1] };
  // An error that no code threw has no stack.
  if (stack === undefined) return { type: "syntax", message };
  // One from a required JSON file differs from that of `JSON.parse` only in lacking its frame.
  return /^JSON Parse/.test(message) && !stack.includes("at parse")
    ? { type: "syntax", message, suspected: true }
    : undefined;
}

export const bunModules: ModuleHost = {
  name: "bun",
  install,
  importFile: (path, query = "") => import(path + query),
  faultOf,
  fileOfFrame: withoutQuery,
  ignoresMapOf: () => false,
  digest: (data) => Bun.CryptoHasher.hash("sha1", data, "hex"),
};
