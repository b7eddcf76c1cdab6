/** What each folder hands down to the files in it: the fixtures and hooks of plugins and conftest files. */

import { posix } from "node:path";
import { SupportError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { governs } from "../../base/paths.ts";
import { setUpSharedModules } from "../../dialects/loading/set_up_files.ts";
import type { Settings } from "../../model/settings.ts";
import { loadExtension, nameOf } from "../../plugins/extension.ts";
import type { Registered } from "../../plugins/hooks.ts";
import type { Definition, FixtureHome, ScopeNode } from "../fixtures/definition.ts";
import { Registry } from "../fixtures/registry.ts";
import { keepingChanges } from "../isolation/mod.ts";

interface Inheritance {
  readonly registry: Registry;
  /** Nearest first. */
  readonly plugins: readonly Registered[];
}

export class Folders {
  readonly run: ScopeNode = { parent: undefined };
  readonly session: ScopeNode = { parent: this.run };
  readonly #settings: Settings;
  readonly #conftests: readonly string[];
  readonly builtIn: Inheritance;
  readonly #nodes = new Map<string, ScopeNode>([[".", { parent: this.session }]]);
  /** By the last conftest that they include; the empty name stands for none. */
  readonly #loaded = new Map<string, Promise<Inheritance>>();
  readonly #byFolder = new Map<string, Promise<Inheritance>>();

  /** `conftests` has each after those above it. */
  constructor(settings: Settings, conftests: readonly string[], fixtures: Definition[], plugins: Registered[]) {
    this.#settings = settings;
    this.#conftests = conftests;
    this.builtIn = { registry: new Registry(fixtures), plugins };
  }

  /** The node of the `directory` scope for a file or folder, given relative to the root. */
  nodeAround(path: string): ScopeNode {
    const folder = posix.dirname(path);
    return getOrAdd(this.#nodes, folder, () => ({ parent: this.nodeAround(folder) }));
  }

  /** Loads what applies to a file, the first time. Rejects with a `SupportError`. */
  inheritance(file: string): Promise<Inheritance> {
    return getOrAdd(this.#byFolder, posix.dirname(file), () => {
      let loading = getOrAdd(this.#loaded, "", () => this.#loadNamed());
      for (const module of this.#conftests.filter((conftest) => governs(conftest, file))) {
        const outer = loading;
        loading = getOrAdd(this.#loaded, module, async () => await this.#extend(await outer, { module }));
      }
      return loading;
    });
  }

  async #loadNamed(): Promise<Inheritance> {
    let inheritance = this.builtIn;
    for (const plugin of this.#settings.plugins) inheritance = await this.#extend(inheritance, { plugin });
    return inheritance;
  }

  async #extend(outer: Inheritance, home: FixtureHome): Promise<Inheritance> {
    // Plugins and conftest files may rely on the set-up files.
    await setUpSharedModules(this.#settings);
    try {
      const { plugin, fixtures } = await keepingChanges(() => loadExtension(this.#settings.root, home));
      return { registry: outer.registry.with(fixtures), plugins: plugin ? [plugin, ...outer.plugins] : outer.plugins };
    } catch (error) {
      throw new SupportError(nameOf(home), error);
    }
  }
}
