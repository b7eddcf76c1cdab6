/**
 * Watches the globals that a module's text assigns to. To compare all globals would be slow, and would also take away
 * what an imported polyfill has added, which is not imported again for the next file.
 */

import { write } from "./file_world_patches.ts";
import type { Part, World } from "./file_world_state.ts";

/** `a.b["c"]`, with casts such as `(a as any).b`. */
const PATH =
  /(?<![\w$.])[\w$]+(?:(?:\s+as\s[^()=;]*|!)?\)*(?:\.[\w$]+|\[["'][^"'\n]+["']\]))*(?:\s+as\s[^()=;,]*)?\)*/.source;
const COMPUTED = /(\[[^\]\n]+\])?/.source;
const ASSIGNED = new RegExp(`(${PATH})${COMPUTED}\\s*(?:\\?\\?|\\|\\|)?=(?![=>])`, "g");
const DELETED = new RegExp(`\\bdelete\\s+\\(*(${PATH})${COMPUTED}`, "g");
const DEFINED = new RegExp(
  `\\b(?:Object|Reflect)\\.(assign|set|defineProperty|defineProperties|deleteProperty)\\(\\s*(${PATH})\\s*,\\s*(?:["']([^"'\\n]+)["'])?`,
  "g",
);

function namesIn(path: string): string[] {
  return path.replace(/\s+as\s[^()]*/g, "").match(/(?<=\[["'])[^"']+|[\w$]+/g)!;
}

function objectAt([first, ...rest]: string[]): object | undefined {
  try {
    const root = /^(global|globalThis|window|self)$/.test(first) ? globalThis : Reflect.get(globalThis, first);
    const found = rest.reduce((owner, name) => owner[name], root);
    return Object(found) === found ? found : undefined;
  } catch {
    return undefined;
  }
}

/** A property that `Object.defineProperty` adds is there for good unless it says otherwise, which suites never do. */
class Removable implements Part {
  constructor(world: World) {
    const { defineProperty } = Object;
    const value = (owner: object, key: PropertyKey, descriptor: PropertyDescriptor) => {
      const isOurs = world.patches.watches(owner, key) &&
        Object.getOwnPropertyDescriptor(owner, key)?.configurable !== false;
      if (isOurs && owner === process.env) return write(owner, key, descriptor), owner;
      return defineProperty(owner, key, isOurs ? { ...descriptor, configurable: true } : descriptor);
    };
    world.patches.watch(Object, "defineProperty");
    defineProperty(Object, "defineProperty", { value });
  }
}

export function watchAssignments(text: string, world: () => World): void {
  function watch(owner: object | undefined, key: string | undefined): void {
    if (!owner) return;
    if (key === undefined) return world().patches.watchAll(owner);
    world().patches.watch(owner, key);
    // Whoever replaces the environment as a whole may change the old one too.
    if (owner === process && key === "env") world().patches.watchAll(process.env);
  }
  for (const [, path, computed] of [...text.matchAll(ASSIGNED), ...text.matchAll(DELETED)]) {
    const names = namesIn(path);
    if (computed) watch(objectAt(names), undefined);
    else if (names.length > 1) watch(objectAt(names.slice(0, -1)), names.at(-1));
  }
  for (const [, how, path, key] of text.matchAll(DEFINED)) {
    const owner = objectAt(namesIn(path));
    watch(owner, key);
    if (owner && how === "defineProperty") world().part(Removable);
  }
}
