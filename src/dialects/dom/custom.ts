/** Environments that a project brings itself: a class for Jest, or an object for Vitest. */

import { join } from "node:path";
import { type Place, PlainError } from "../../base/errors.ts";
import { wrap } from "../../host/wrap.ts";
import type { Project } from "../../model/project.ts";
import { exportsOf, installedLoader } from "../../modules/loader.ts";
import { markAsNamespace } from "../../modules/registry/interop.ts";
import { Registry, valueMock } from "../../modules/registry/registry.ts";
import { keepingChanges } from "../../worker/isolation/mod.ts";
import { read, write } from "../../worker/isolation/properties.ts";
import type { TestFile } from "../../worker/isolation/test_file.ts";
import { globalsOf, putGlobals, showWindow } from "./globals.ts";
import { loadDomLibrary, type OpenWindow, type Page } from "./window.ts";

export interface CustomEnvironment {
  conditions?: string[];
  warning?: string;
  /** Gives its teardown. */
  enter(file: TestFile): Promise<() => unknown>;
}

interface Asked {
  name: string;
  folder: string;
  options: Page;
  place: Place;
  project: Project | undefined;
}

/** What the classes that stand in for Jest's own need, which only the file in hand can tell. */
let present: { openDom?: OpenWindow } = {};

/**
 * Jest gives each file a global object of its own. Here `global` gathers what the subclass puts on it, and is put in
 * force afterwards, so that until then the subclass sees the host's globals, as it would under Jest.
 */
class NodeEnvironment {
  readonly global: Page;
  readonly context = {};
  customExportConditions = ["node", "node-addons"];
  /** The window, if there is one, and the descriptors that have been gathered. */
  readonly pending: { window?: ReturnType<OpenWindow>; globals?: Page } = { globals: {} };
  readonly #stated: string[] | undefined;

  constructor(config: Page) {
    const { pending } = this;
    this.#stated = (config.projectConfig ?? config).testEnvironmentOptions?.customExportConditions;
    const holders = (): Record<PropertyKey, unknown>[] =>
      pending.globals ? [pending.globals, pending.window?.page ?? {}, globalThis] : [globalThis];
    this.global = new Proxy({}, {
      get: (_, key, self) =>
        ["window", "global", "globalThis"].includes(key as string) && pending.globals
          ? self
          : holders().find((holder) => key in holder)?.[key],
      has: (_, key) => holders().some((holder) => key in holder),
      set: (_, key, value) => Reflect.set(holders()[0], key, value),
      defineProperty: (_, key, descriptor) =>
        Reflect.defineProperty(holders()[0], key, { ...descriptor, configurable: true }),
      deleteProperty: (_, key) => Reflect.set(holders()[0], key, undefined),
    });
  }

  async setup(): Promise<void> {}
  async teardown(): Promise<void> {}

  exportConditions(): string[] {
    return this.#stated ?? this.customExportConditions;
  }

  getVmContext(): object {
    return this.context;
  }
}

class DomEnvironment extends NodeEnvironment {
  override customExportConditions = ["browser"];
  readonly dom: Page;

  constructor(config: Page) {
    super(config);
    if (!present.openDom) throw new PlainError("The environment needs the package jsdom, which is not installed");
    this.pending.window = present.openDom((config.projectConfig ?? config).testEnvironmentOptions ?? {});
    this.dom = this.pending.window.dom;
  }
}

/** Vitest's `populateGlobal`. Isolation undoes what it does, so it has nothing to give back. */
function populateGlobal(_global: object, page: Page): Page {
  putGlobals(globalsOf(page));
  return { keys: new Set(), skipKeys: [], originals: new Map() };
}

function vitestEnvironments(folder: string, enter: (window: ReturnType<OpenWindow>) => void): Page {
  const withDom = (name: string, key: string) => ({
    name,
    async setup(_global: object, options: Page = {}) {
      enter((await loadDomLibrary(name, folder))({ url: "http://localhost:3000/", ...options[key] }));
      return { teardown() {} };
    },
  });
  const node = { name: "node", setup: () => ({ teardown() {} }) };
  const builtinEnvironments = { node, jsdom: withDom("jsdom", "jsdom"), "happy-dom": withDom("happy-dom", "happyDOM") };
  return markAsNamespace({ builtinEnvironments, populateGlobal });
}

function classModule(Environment: typeof NodeEnvironment): object {
  // Before version 28 the module was the class itself.
  return Object.assign(class extends Environment {}, {
    __esModule: true,
    default: Environment,
    TestEnvironment: Environment,
  });
}

const registries = new Map<Project | undefined, Registry>();
let enteredFile: TestFile | undefined;

/** The modules of environments are loaded once, and get the stand-ins in place of the packages that they extend. */
function registryFor({ project, folder }: Asked): Registry {
  if (registries.has(project)) return registries.get(project)!;
  const loader = installedLoader();
  const style = { bindings: "commonjs", ignoresEsModuleFlag: "in ES packages", hasHostCondition: false } as const;
  const registry = new Registry(loader, { ...style, project: project && loader.modulesOf(project) });
  const ofVitest = vitestEnvironments(folder, (window) => showWindow(enteredFile!, window));
  const standIns = new Map(
    Object.entries({
      "jest-environment-node": classModule(NodeEnvironment),
      "jest-environment-jsdom": classModule(DomEnvironment),
      "@jest/environment-jsdom-abstract": classModule(DomEnvironment),
      "vitest/environments": ofVitest,
      "vitest/runtime": ofVitest,
    }).map(([name, exports]) => [name, valueMock(() => exports)]),
  );
  registry.implicitMock = ({ specifier }) => standIns.get(specifier);
  return registries.set(project, registry).get(project)!;
}

export async function loadCustomEnvironment(asked: Asked): Promise<CustomEnvironment> {
  const { name, folder, options, place, project } = asked;
  const registry = registryFor(asked);
  const root = project?.root ?? installedLoader().root;
  // Vitest has this one built in.
  if (name === "edge-runtime") return inPlaceOf(name);
  const found = [`${project?.runner ?? "jest"}-environment-${name}`, `vitest-environment-${name}`, name]
    .flatMap((specifier) =>
      [root, folder].map((from) => registry.locate({ specifier, importer: join(from, "_"), kind: "import" }))
    )
    .find(({ path }) => path);
  if (!found) {
    const known = 'it is none of "node", "jsdom" and "happy-dom", and no such module is installed';
    throw new PlainError(`The environment "${name}" is not supported: ${known}`, place);
  }
  const module = await keepingChanges(() => installedLoader().import(found.path!, root, registry));
  const exported: Page = exportsOf(module).default ?? module.exports as Page;
  if (typeof exported === "function") return await fromClass(exported as typeof NodeEnvironment, asked);
  if (typeof exported?.setup !== "function") {
    throw new PlainError(`The environment "${name}" must export a class, or an object with a setup function`, place);
  }
  return {
    async enter(file) {
      enteredFile = file;
      const running = await exported.setup(globalThis, options);
      return () => running?.teardown?.(globalThis);
    },
  };
}

/** The `FormData` of Node.js makes its files with the global `File`, which is about to become that of the DOM. */
function keepHostFiles(file: TestFile): void {
  const hosts = { value: File, configurable: true, writable: true };
  for (const name of ["append", "set"]) {
    file.restoreOnLeave(FormData.prototype, name);
    wrap(FormData.prototype, name, (call, args) => {
      const shown = read(globalThis, "File");
      write(globalThis, "File", hosts);
      try {
        return call(...args);
      } finally {
        write(globalThis, "File", shown);
      }
    });
  }
}

function inPlaceOf(name: string): CustomEnvironment {
  const warning = `the environment "${name}" is not supported, so its tests run in the environment "node"`;
  return { warning, enter: () => Promise.resolve(() => {}) };
}

async function fromClass(Class: typeof NodeEnvironment, asked: Asked): Promise<CustomEnvironment> {
  const { name, folder, options, place, project } = asked;
  // Any other class makes a context of its own for the tests, in which the runner cannot load them.
  if (!(Class.prototype instanceof NodeEnvironment)) return inPlaceOf(name);
  const needsDom = Class.prototype instanceof DomEnvironment;
  present = { openDom: needsDom ? await loadDomLibrary("jsdom", folder) : undefined };
  const projectConfig = { rootDir: project?.root ?? folder, globals: {}, testEnvironmentOptions: options };
  const context = { console, docblockPragmas: {}, testPath: place.file };
  const environment = Reflect.construct(Class, [
    { ...projectConfig, globalConfig: {}, projectConfig },
    context,
  ]) as NodeEnvironment;
  return {
    conditions: environment.exportConditions(),
    warning: "handleTestEvent" in environment
      ? `handleTestEvent of the environment "${name}" is never called`
      : undefined,
    async enter(file) {
      const { pending } = environment;
      await environment.setup();
      if (pending.window && pending.globals!.FormData === FormData) keepHostFiles(file);
      if (pending.window) showWindow(file, pending.window);
      putGlobals(Object.entries(Object.getOwnPropertyDescriptors(pending.globals)));
      pending.globals = undefined;
      return () => environment.teardown();
    },
  };
}
