/** How ES modules and CommonJS see each other's exports. */

import { getOrAdd } from "../../base/maps.ts";

export type Exports = Record<string, unknown>;

/** The exports of ES modules, which have no default export unless they say so. */
const namespaces = new WeakSet<object>();
const views = new WeakMap<object, Exports>();

export function markAsNamespace<T extends object>(exports: T): T {
  namespaces.add(exports);
  return exports;
}

export function isNamespace(exports: unknown): exports is Exports {
  return namespaces.has(exports as object);
}

/** Lets an assignment replace an export, as it does in CommonJS. */
export function replacer(exports: object, name: string): (value: unknown) => void {
  return (value) => void Object.defineProperty(exports, name, { value, writable: true });
}

export function forward(target: object, source: Exports, name: string): void {
  const get = () => source[name];
  Object.defineProperty(target, name, { configurable: true, enumerable: true, get, set: replacer(target, name) });
}

/** A module of the host's, as an object on which a spy can be put. */
export function namespaceOf(source: Exports): Exports {
  const copy = Object.defineProperty({}, "__esModule", { value: true });
  for (const name of Object.keys(source)) if (name !== "__esModule") forward(copy, source, name);
  return markAsNamespace(copy);
}

/** Copies the exports of a built-in module into its namespace, whose names keep their values as they do in Node.js. */
export function copyBuiltIn(builtIn: Exports, namespace: Exports = markAsNamespace({})): Exports {
  for (const name of Object.keys(builtIn)) {
    const descriptor = Object.getOwnPropertyDescriptor(builtIn, name)!;
    // A getter may be slow, or warn that it is deprecated.
    if (descriptor.get) forward(namespace, builtIn, name);
    else Object.defineProperty(namespace, name, { ...descriptor, writable: true, configurable: true });
  }
  return Object.assign(namespace, { default: builtIn });
}

/** What `import * as` gives. A spy that is put on it is on the exports themselves. */
export function importStar(given: unknown, honoursEsModuleFlag = true): Exports {
  const exports = given as Exports;
  if (namespaces.has(exports) || (honoursEsModuleFlag && exports?.__esModule && "default" in exports)) return exports;
  if (Object(exports) !== exports) return { default: exports };
  return getOrAdd(views, exports, () => withDefault(exports));
}

function withDefault(exports: Exports): Exports {
  const isLocked = !Object.isExtensible(exports) ||
    Object.getOwnPropertyDescriptor(exports, "default")?.configurable === false;
  if (isLocked) return { ...exports, default: exports };
  const own = { value: exports, configurable: true, enumerable: true, writable: true };
  return new Proxy(exports, {
    get(_, key) {
      // A module that exports a promise must not be taken for one.
      if (key === "then" && !Object.hasOwn(exports, key)) return undefined;
      return key === "default" ? exports : Reflect.get(exports, key);
    },
    has: (_, key) => key === "default" || key in exports,
    ownKeys: () => [...new Set([...Reflect.ownKeys(exports), "default"])],
    getOwnPropertyDescriptor: (_, key) => key === "default" ? own : Object.getOwnPropertyDescriptor(exports, key),
  });
}
