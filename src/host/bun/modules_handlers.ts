/** Lets a handler of `require.extensions` give a module its own `require`, as on Node.js. Bun ignores that. */

import { readFileSync } from "node:fs";
import { Module } from "node:module";
import { isCommonJs } from "../modules_format.ts";
import type { ModuleHooks } from "../modules_types.ts";

interface Instance extends Module {
  _compile(code: string, path: string): void;
}
type Handler = (module: Instance, path: string) => void;

/** Bun overwrites `module.require` as it runs the module, so the handler's is kept under this key. */
const KEPT = "runner.require";
const REDIRECT = `require = new Proxy(require, { apply: (_, __, ids) => module[Symbol.for("${KEPT}")](...ids) });`;
/** What must stay first for the module to stay strict. */
const PROLOGUE = /^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(["'])use strict\1/;

/** Gives a function that tells whether a file is about to go through somebody else's handler. */
export function honourHandlers(hooks: ModuleHooks): (path: string) => boolean {
  const handlers: Record<string, Handler> = Reflect.get(Module, "_extensions");
  const native = handlers[".js"];
  const base: Handler = handlers[".js"] = (module, path) => {
    const own = Object.getOwnPropertyDescriptor(module, "require")?.value;
    if (!own) return native(module, path);
    const code = (hooks.load(path)?.code ?? readFileSync(path, "utf8")).replace(/^#!/, "//");
    if (!isCommonJs(path, code)) return native(module, path);
    Reflect.set(module, Symbol.for(KEPT), own);
    const prologue = PROLOGUE.exec(code)?.[0] ?? "";
    module._compile(`${prologue};${REDIRECT}${code.slice(prologue.length)}`, path);
  };
  // What is not replaced is handed on to this, which in Bun does nothing.
  Reflect.set(Module, "_load", (id: string, parent: Module) => Module.prototype.require.call(parent, id));
  return (path) => handlers[".js"] !== base && /\.c?js$/.test(path);
}
