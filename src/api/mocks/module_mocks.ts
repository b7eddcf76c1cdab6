/** The kinds of module mock: a factory's result, a file in `__mocks__`, and a copy with mocks for functions. */

import { basename, dirname, isAbsolute, join } from "node:path";
import { getOrAdd } from "../../base/maps.ts";
import { drive } from "../../base/maybe_async.ts";
import { type Project, regExpOf } from "../../model/project.ts";
import { installedLoader } from "../../modules/loader.ts";
import { importStar, markAsNamespace } from "../../modules/registry/interop.ts";
import type { Mock } from "../../modules/registry/registry.ts";
import type { Target } from "../../modules/registry/targets.ts";
import { findFile } from "../../modules/resolve/files.ts";
import { isInPackage } from "../../modules/source.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import type { Flavor } from "../expect/types.ts";
import { mockFoldersOf } from "../file_settings.ts";
import { automock } from "./automock.ts";

export type Factory = (importOriginal: () => Promise<unknown>) => unknown;

/** Keys that code asks any object for. */
const COMMON_KEYS = /^(then|toJSON|constructor|asymmetricMatch|nodeType|tagName|\$\$typeof|_isMockFunction|@@.*)$/;

/** Vitest names an export that the factory forgot, where it is used. */
function strict(exports: object, specifier: string): object {
  return new Proxy(exports, {
    get(_, key) {
      const value = Reflect.get(exports, key);
      if (value !== undefined || key in exports || typeof key === "symbol" || COMMON_KEYS.test(key)) return value;
      if (key === "__esModule") return true;
      throw new Error(`The mock of "${specifier}" has no export "${key}"; return one from its factory`);
    },
  });
}

/** The factory gives the exports of an ES module, and may be async. */
export function moduleMock(target: Target, factory: Factory, flavor: Flavor): Mock {
  return {
    *make(module, registry) {
      const original = async () =>
        importStar((await drive(registry.loadActual(target, module, false, module))).exports);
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
      module.exports = flavor === "vitest" ? markAsNamespace(strict(exports, target.specifier)) : exports;
    },
  };
}

/** A package that is linked into the project lies outside `node_modules`, but is named like any other. */
function isNamedLikePackage(specifier: string): boolean {
  return !specifier.startsWith(".") && !isAbsolute(specifier);
}

/** The places of the file that stands for a package. */
function placesAtRoots(specifier: string): string[] {
  const { project } = currentFile().profile;
  const roots = (project?.runner === "jest" && project.roots) || [project?.root ?? installedLoader().root];
  return roots.flatMap(mockFoldersOf).map((folder) => join(folder, specifier.replace(/^node:/, "")));
}

/** The file that stands for a module: beside one of the project, and at the root for a package. */
export function manualMock({ path, specifier, importer }: Target, { isAtRoots = false } = {}): Mock | undefined {
  const { manifests } = installedLoader();
  const isOwn = path !== undefined && !isInPackage(path) && !isAtRoots;
  const places = [
    ...isOwn ? [join(dirname(path), "__mocks__", basename(path).replace(/\.[cm]?[jt]sx?$/, ""))] : [],
    ...isNamedLikePackage(specifier) ? placesAtRoots(specifier) : [],
  ];
  const file = places.map((place) => findFile(manifests, place)).find(Boolean);
  return file === undefined ? undefined : {
    *make(module, registry, isSync) {
      const target = registry.locate({ specifier: file, importer, kind: "import" });
      module.exports = (yield* registry.loadActual(target, module, isSync, module)).exports;
    },
  };
}

export function automaticMock(target: Target, flavor: Flavor, spy?: boolean): Mock {
  return {
    *make(module, registry, isSync) {
      const { exports } = yield* registry.loadActual(target, module, isSync, module);
      module.exports = automock(flavor, exports, spy);
    },
  };
}

/** Gives the mock that Jest puts in the place of a package without being asked, or with `automock` of any module. */
export function implicitMocks(project?: Project): (target: Target) => Mock | undefined {
  const known = new Map<string, Mock | undefined>();
  const isSpared = (path: string) =>
    project!.setUpFiles?.includes(path) || project!.unmockedPaths?.some((pattern) => regExpOf(pattern).test(path));
  function find(target: Target): Mock | undefined {
    const { path, importer } = target;
    // The packages that a package needs stay real, or nothing could be made of it.
    const isAutomatic = project?.automock && path && !isSpared(path) && !isInPackage(importer);
    return isAutomatic ? manualMock(target) ?? automaticMock(target, "jest") : manualMock(target, { isAtRoots: true });
  }
  return (target) => {
    if (target.type !== "file" && target.type !== "missing") return undefined;
    if (!project?.automock && !isNamedLikePackage(target.specifier)) return undefined;
    return getOrAdd(known, target.key, () => find(target));
  };
}
