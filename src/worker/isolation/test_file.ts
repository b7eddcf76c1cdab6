/** What belongs to one test file on a worker: its modules, its mocks and settings, and the changes to undo after it. */

import { AsyncLocalStorage } from "node:async_hooks";
import { changeEnvironment } from "../../base/environment.ts";
import { getOrAdd } from "../../base/maps.ts";
import type { Project } from "../../model/project.ts";
import { origin } from "../../model/running.ts";
import { installedLoader } from "../../modules/loader.ts";
import { type Module, owners } from "../../modules/registry/module.ts";
import { importedBy, Registry, running } from "../../modules/registry/registry.ts";
import { type ModuleStyle, OWN_STYLE } from "../../modules/registry/style.ts";
import { isInPackage } from "../../modules/source.ts";
import type { BackgroundWork } from "./background_work.ts";
import { read, write } from "./properties.ts";

export type DialectName = "runner" | "vitest" | "jest" | "mocha" | "bun" | "node" | "deno";

/** The runners that have globals such as `describe`. */
export type GlobalsOwner = "vitest" | "jest" | "mocha" | "bun";

/** How the runner that a file was written for treats it. */
export interface FileProfile {
  dialect: DialectName;
  isIsolated: boolean;
  style: ModuleStyle;
  /** By these, code knows that it is under test. Each is set unless it has a value already. */
  variables?: Readonly<Record<string, string>>;
  /** Whether the test file is `require.main`. */
  isProgram?: true;
  /** What the configuration of that runner says of the file. */
  project?: Project;
}

export const OWN_PROFILE: FileProfile = { dialect: "runner", isIsolated: false, style: OWN_STYLE };

/** A cleanup may give a reason why the worker is no longer as it was. */
type Cleanup = () => string | void;

export class TestFile {
  /** Absolute. Empty for `workerScope`. */
  readonly path: string;
  profile = OWN_PROFILE;
  /** The test module, once it has run. */
  module: Module | undefined;
  /** Only for an isolated file. */
  backgroundWork: BackgroundWork | undefined;
  #registry: Registry | undefined;
  readonly #state = new Map<unknown, object>();
  #cleanups: Cleanup[] = [];
  /** Shared modules that changed something for this file as they ran, and so have to run again for the next. */
  readonly #stale = new Set<Module>();

  constructor(path: string) {
    this.path = path;
  }

  get registry(): Registry {
    return this.#registry ?? installedLoader().shared;
  }

  /** Whether anything is in force that no other file may see. */
  get hasChanges(): boolean {
    return this.#cleanups.length > 0;
  }

  /** What one concern, such as spies or snapshots, keeps for the file. It is made on first use. */
  state<T extends object>(kind: new () => T): T {
    return getOrAdd(this.#state, kind, () => new kind()) as T;
  }

  findState<T extends object>(kind: new () => T): T | undefined {
    return this.#state.get(kind) as T | undefined;
  }

  /** The last to be added runs first. */
  onLeave(cleanup: Cleanup): void {
    if (this === workerScope) return;
    this.#cleanups.push(cleanup);
    if (!this.profile.isIsolated) { for (const module of running) this.#stale.add(module); }
  }

  /** Call it before a change to the property. */
  restoreOnLeave(owner: object, key: PropertyKey): void {
    const before = read(owner, key);
    this.onLeave(() => void write(owner, key, before));
  }

  /** The file's own registry, made now if it has none. A file that shares modules gets one when it first mocks any. */
  ownRegistry(): Registry {
    if (this.#registry || this === workerScope) return this.registry;
    const loader = installedLoader();
    const { shared } = loader;
    const { isIsolated, style } = this.profile;
    const registry = owners.current = this.#registry = new Registry(loader, style, isIsolated ? undefined : shared);
    if (!isIsolated) {
      // What the file and the set-up files hold already must not get a second instance.
      const holders = [...setUpModules, ...this.module ? [this.module] : running];
      for (const module of holders.flatMap((holder) => [...importedBy(holder)])) {
        if (shared.modules[module.id] === module && !isInPackage(module.id)) registry.modules[module.id] = module;
      }
      shared.overlay = registry;
    }
    this.onLeave(() => {
      this.#registry = shared.overlay = undefined;
      owners.current = shared;
    });
    return registry;
  }

  /** Undoes the changes. Gives a reason if the worker is not as it was. */
  undoChanges(): string | undefined {
    let reason: string | undefined;
    for (let cleanup; (cleanup = this.#cleanups.pop());) {
      try {
        const failure = cleanup();
        reason ??= failure ?? undefined;
      } catch (error) {
        reason ??= String(error);
      }
    }
    for (const module of this.#stale) forgetShared(module);
    this.#stale.clear();
    return reason;
  }
}

/** Stands for a file while conftest files, plugins and shared set-up files load. What they do is never undone. */
export const workerScope: TestFile = new TestFile("");

/** The set-up files that have run in the shared registry. */
export const setUpModules: Module[] = [];

/** Holds the file whose loading started the present code, or `workerScope` for code that outlives files. */
export const startedBy: AsyncLocalStorage<TestFile> = new AsyncLocalStorage();

const files = new Map<string, TestFile>();
let current = workerScope;

/** The file that is being loaded, or whose items are running. */
export function currentFile(): TestFile {
  return current;
}

/** The file on whose behalf the present code runs, which may have been left since. */
export function owningFile(): TestFile | undefined {
  const item = origin.getStore();
  return startedBy.getStore() ?? (item ? files.get(item.path) : current);
}

/** The last file must have been left. */
export function enterFile(path: string, profile?: FileProfile): TestFile {
  if (current.path === path && !profile) return current;
  current = getOrAdd(files, path, () => new TestFile(path));
  if (profile) current.profile = profile;
  useProfile(current.profile);
  return current;
}

/** Gives a reason if the worker is not as it was. A file that is dropped has to be loaded again before it can run. */
export function leaveFile({ drop }: { drop: boolean }): string | undefined {
  const file = current;
  const reason = file.undoChanges();
  current = workerScope;
  if (!drop) return reason;
  files.delete(file.path);
  if (file.module) {
    forgetShared(file.module);
    installedLoader().forgetCode(file.module.filename);
    file.module = undefined;
  }
  return reason;
}

function forgetShared(module: Module): void {
  const { modules } = installedLoader().shared;
  if (modules[module.id] === module) delete modules[module.id];
}

let inForce: Pick<FileProfile, "variables" | "project"> = {};
/** Each variable that has been set for them, with the value that it got and the one that it had. */
let changed: [name: string, value: string, before: string | undefined][] = [];

/** The variables change only between files of two kinds. */
export function useProfile({ style, variables, project, isIsolated }: FileProfile): void {
  if (!isIsolated) installedLoader().shared.style = style;
  if (variables === inForce.variables && project === inForce.project) return;
  for (const [name, value, before] of changed) {
    if (process.env[name] === value) changeEnvironment({ [name]: before ?? null });
  }
  const unset = Object.entries(variables ?? {}).filter(([name]) => process.env[name] === undefined);
  const wanted = Object.entries({ ...Object.fromEntries(unset), ...project?.variables });
  changed = wanted.filter(([name, value]) => process.env[name] !== value).map((
    [name, value],
  ) => [name, value, process.env[name]]);
  for (const [name, value] of changed) process.env[name] = value;
  inForce = { variables, project };
}
