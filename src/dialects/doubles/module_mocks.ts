/** The kinds of module mock: a factory's result, a file in `__mocks__`, and a copy with mocks for functions. */

import { basename, dirname, isAbsolute, join } from "node:path";
import { drive, type Routine } from "../../base/maybe_async.ts";
import { installedLoader } from "../../load/mod.ts";
import { findFile } from "../../load/resolve/files.ts";
import { isInPackage } from "../../load/source.ts";
import type { Flavor } from "../expect/types.ts";
import { automock } from "./automock.ts";
import { importStar, markAsNamespace } from "./interop.ts";
import type { Instance, Mock, Registry } from "./registry.ts";
import type { Target } from "./targets.ts";

export type Factory = (importOriginal: () => Promise<unknown>) => unknown;

/** A set-up file's mock is made anew in each file's registry, so a mock is told only how to find the present one. */
type Present = () => Registry;

/** Keys that code asks any object for. */
const PROBES = /^(then|toJSON|constructor|asymmetricMatch|nodeType|tagName|\$\$typeof|_isMockFunction|@@.*)$/;

/** Vitest names an export that the factory forgot, where it is used. */
function strict(exports: object, specifier: string): object {
  return new Proxy(exports, {
    get(_, key) {
      const value = Reflect.get(exports, key);
      if (value !== undefined || key in exports || typeof key === "symbol" || PROBES.test(key)) return value;
      if (key === "__esModule") return true;
      throw new Error(`The mock of "${specifier}" has no export "${key}"; return one from its factory`);
    },
  });
}

/** The factory gives the exports of an ES module, and may be async. */
export function moduleMock(present: Present, target: Target, factory: Factory, flavor: Flavor): Mock {
  return {
    *make(instance) {
      const original = async () => importStar((await drive(present().loadActual(target, false, instance))).exports);
      const made = yield factory(original);
      if (Object(made) !== made) {
        throw new TypeError(
          `The factory for "${target.specifier}" must return an object of exports, such as { default: ... }`,
        );
      }
      const exports = Object.isExtensible(made) ? made as object : { ...made as object };
      if (flavor !== "vitest" && !("__esModule" in exports)) {
        Object.defineProperty(exports, "__esModule", { value: true });
      }
      instance.exports = flavor === "vitest" ? markAsNamespace(strict(exports, target.specifier)) : exports;
    },
  };
}

/** The factory gives `module.exports`. */
export function valueMock(factory: () => unknown): Mock {
  return {
    // deno-lint-ignore require-yield
    *make(instance) {
      instance.exports = factory();
    },
  };
}

/** The file that stands for a module: beside one of the project, and at the root for a package. */
export function manualMock(present: Present, { path, specifier, importer }: Target): Mock | undefined {
  const { root, manifests } = installedLoader();
  const isOwn = path !== undefined && !isInPackage(path);
  if (!isOwn && (specifier.startsWith(".") || isAbsolute(specifier))) return undefined;
  const places = isOwn
    ? [join(dirname(path), "__mocks__", basename(path).replace(/\.[cm]?[jt]sx?$/, ""))]
    : [root, join(root, "src")].map((folder) => join(folder, "__mocks__", specifier.replace(/^node:/, "")));
  const file = places.map((place) => findFile(manifests, place)).find(Boolean);
  return file === undefined ? undefined : {
    *make(instance, isSync) {
      const target = present().locate(file, importer, "import");
      instance.exports = (yield* present().loadActual(target, isSync, instance)).exports;
    },
  };
}

export function automaticMock(present: Present, target: Target, flavor: Flavor, spy?: boolean): Mock {
  return {
    *make(instance: Instance, isSync): Routine<void> {
      const { exports } = yield* present().loadActual(target, isSync, instance);
      instance.exports = automock(flavor, exports, spy);
    },
  };
}
