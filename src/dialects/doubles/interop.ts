/** How ES modules and CommonJS see each other's exports in a file's own registry. */

// deno-lint-ignore-file no-explicit-any

/** The exports of ES modules, which have no default export unless they say so. */
const namespaces = new WeakSet<object>();
const views = new WeakMap<object, object>();

export function markAsNamespace<T extends object>(exports: T): T {
  namespaces.add(exports);
  return exports;
}

function hasOwnDefault(exports: any): boolean {
  return namespaces.has(exports) || (exports?.__esModule && "default" in exports);
}

export function forward(target: object, source: any, key: string, as = key): void {
  const set = (value: unknown) => Object.defineProperty(target, as, { value, writable: true });
  Object.defineProperty(target, as, { configurable: true, enumerable: true, get: () => source[key], set });
}

/** A module of the host's, as an object on which a spy can be put. */
export function namespaceOf(source: object): object {
  const copy = Object.defineProperty({}, "__esModule", { value: true });
  for (const key of Object.keys(source)) if (key !== "__esModule") forward(copy, source, key);
  return markAsNamespace(copy);
}

/** What `import * as` gives. A spy that is put on it is on the exports themselves. */
export function importStar(exports: any): object {
  if (hasOwnDefault(exports)) return exports;
  if (Object(exports) !== exports || Object.isFrozen(exports)) return { ...Object(exports), default: exports };
  if (!views.has(exports)) {
    const own = { value: exports, configurable: true, enumerable: true, writable: true };
    const isAdded = (key: PropertyKey) => key === "default" && !Object.hasOwn(exports, key);
    views.set(
      exports,
      new Proxy(exports, {
        get: (_, key) => key === "default" ? exports : exports[key],
        has: (_, key) => key === "default" || key in exports,
        ownKeys: () => [...Reflect.ownKeys(exports), ...isAdded("default") ? ["default"] : []],
        getOwnPropertyDescriptor: (_, key) => isAdded(key) ? own : Object.getOwnPropertyDescriptor(exports, key),
      }),
    );
  }
  return views.get(exports)!;
}

/** TypeScript's output takes its helpers from `this`, if that has them. */
export const HELPERS = {
  __importStar: importStar,
  __importDefault: (exports: any) => hasOwnDefault(exports) ? exports : { default: exports },
  __createBinding: forward,
};
