/** Puts the loader in front of Deno's module system, by the hooks of `node:module`. */

import { createHash } from "node:crypto";
import { isBuiltin, registerHooks } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../base/errors.ts";
import type { ModuleHooks, ModuleHost } from "../modules_types.ts";
import { stripTypes, withoutAlias } from "./modules_code.ts";
import { faultOf, keepingErrors, recover, unresolved, withFault } from "./modules_errors.ts";
import { RECEIPT, Registry } from "./modules_registry.ts";
import { patchRequire } from "./modules_require.ts";

/** What a load hook returns to leave a module to Deno. Calling the next hook would read and transpile the file. */
const LEFT_TO_DENO = { format: "builtin", source: null as unknown as undefined, shortCircuit: true };

let registry: Registry;
let waits = 0;

function install(hooks: ModuleHooks): void {
  registry = new Registry(hooks);
  const ownFolder = dirname(fileURLToPath(import.meta.url));
  const isOwn = (path: string) => path.endsWith(".js") && dirname(path) === ownFolder;

  /** Nothing leaves the specifier to Deno. */
  function resolve(specifier: string, parent: string, type?: string): string | undefined {
    const importer = parent.startsWith("file:") ? withoutAlias(fileURLToPath(parent)) : undefined;
    if (specifier === RECEIPT || registry.providedAt(specifier.split("?")[0])) return specifier;
    if (!importer || isOwn(importer)) return specifier.startsWith("file:") ? specifier : undefined;
    const found = hooks.resolve(specifier, importer, "import");
    if (found.type === "file") return registry.urlOfFile(found.path, type) + found.query;
    if (found.type === "provided") return registry.urlOfProvided(found.name);
    if (found.type === "foreign") {
      // No other URL: a compiled Deno downloads nothing, and neither does Bun.
      if (/^(data|blob):/.test(found.specifier)) return found.specifier;
      if (isBuiltin(found.specifier)) return found.specifier.replace(/^(node:)?/, "node:");
    }
    throw unresolved(specifier, importer);
  }

  function load(url: string, type?: string): string | undefined {
    const [plain] = url.split("?");
    const name = registry.providedAt(plain);
    if (!name) return url.startsWith("file:") && !isOwn(fileURLToPath(url)) ? registry.sourceOf(url, type) : undefined;
    const exports = hooks.provided(name);
    if (!(exports instanceof Promise)) return registry.facadeOf(exports);
    // A hook cannot wait, but the event loop turns between two of them. So pass the question on to another module.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    const next = `${plain}?${waits++}`;
    return `export * from "${next}"; export { default } from "${next}";`;
  }

  registerHooks({
    resolve(specifier, { parentURL = "", conditions, importAttributes }, next) {
      const type = importAttributes?.type;
      const url = conditions.includes("require") ? undefined : keepingErrors(() => resolve(specifier, parentURL, type));
      if (url === undefined) {
        // A result without a URL is Deno's cue to go on as if there were no hook, but only after a call of `next`.
        next("node:module");
        return {} as { url: string };
      }
      if (!type) registry.noteImport(parentURL, url);
      return { url: url === RECEIPT ? "node:module" : url, shortCircuit: true };
    },
    load(url, { conditions, importAttributes }, next) {
      if (conditions.includes("require")) return LEFT_TO_DENO;
      const type = importAttributes?.type;
      const source = keepingErrors(() => load(url, type));
      if (source !== undefined) {
        return { source: type ? source : registry.tracked(url, source), format: type ?? "module", shortCircuit: true };
      }
      if (!/^(data|blob):|\.wasm$/.test(url)) return LEFT_TO_DENO;
      // `deno run` refuses a module that is not in its own graph, and adds one only when a hook redirects to it.
      next(`${url}#`);
      return { format: undefined };
    },
  });
  patchRequire(registry, isOwn);
}

export const denoModules: ModuleHost = {
  name: "deno",
  stripTypes(code, path) {
    try {
      return stripTypes(code, path);
    } catch (error) {
      const message = messageOf(error).replace("file:///stripTypeScriptTypes.ts", path);
      throw withFault(new SyntaxError(message), { type: "syntax", message: message.split("\n")[0], file: path });
    }
  },
  install,
  async importFile(path, query = "") {
    try {
      return await import(registry.urlOfFile(path) + query);
    } catch (error) {
      throw recover(error);
    }
  },
  faultOf,
  fileOfFrame: withoutAlias,
  ignoresMapOf: (path) => registry.commonJs.has(path),
  digest: (data) => createHash("sha1").update(data).digest("hex"),
};
