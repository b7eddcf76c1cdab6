/** How the modules of one project are resolved and compiled, where its configuration asks for more than the usual. */

import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join } from "node:path";
import { getOrAdd } from "../base/maps.ts";
import { toPosix } from "../base/paths.ts";
import { type Project, regExpOf } from "../model/project.ts";
import type { ToolCalls, Transformed } from "../model/tools.ts";
import { isProvided } from "./provided.ts";
import type { Manifests } from "./resolve/manifests.ts";
import type { Resolution } from "./resolve/mod.ts";
import { splitPackage } from "./resolve/packages.ts";
import { aliasesOf, findByProject, isOwnFile, virtualPath } from "./resolve/project.ts";
import { isInPackage, isScript } from "./source.ts";
import type { ToolClient } from "./tool_client.ts";

/** Applies the rules that hold without a project, for the importer in hand or for another. */
type UsualRules = (specifier: string, importer?: string) => Resolution;

export class ProjectModules {
  readonly project: Project;
  readonly #manifests: Manifests;
  readonly #client: () => ToolClient;
  readonly #resolved = new Map<string, Resolution>();
  #opened: ReturnType<ToolCalls["open"]> | undefined;

  constructor(project: Project, manifests: Manifests, client: () => ToolClient) {
    this.project = project;
    this.#manifests = manifests;
    this.#client = client;
  }

  isOwn(path: string): boolean {
    return isOwnFile(this.project, path);
  }

  resolve(specifier: string, importer: string, conditions: string[], usual: UsualRules) {
    if (isProvided(specifier)) return usual(specifier);
    const key = `${conditions}\0${dirname(importer)}\0${specifier}`;
    let found = this.#resolved.get(key);
    if (found) return found;
    const aliases = aliasesOf(this.project, specifier, importer);
    for (const candidate of aliases ?? [specifier]) {
      found = this.#resolveOne(candidate, importer, conditions, usual);
      if (found.type === "file") return getOrAdd(this.#resolved, key, () => found!);
    }
    return found ?? usual(specifier);
  }

  #resolveOne(specifier: string, importer: string, conditions: string[], usual: UsualRules) {
    const { vite, resolver, deduplicated, root } = this.project;
    const hasTools = !isBuiltin(specifier) && (vite ? this.isOwn(importer) : resolver !== undefined);
    const ask = (isLastResort: boolean): Resolution | undefined => {
      if (!hasTools || !this.#tools[isLastResort ? "resolvesLast" : "resolvesFirst"]) return undefined;
      const id = this.#client().callNow("resolve", this.#tools.id, { specifier, importer, isLastResort, conditions });
      if (id === undefined) return undefined;
      const found = usual(id);
      // A plugin may name a file that does not exist, and then load it.
      return found.type === "missing" && vite && isAbsolute(id) ? { type: "file", path: id, query: "" } : found;
    };
    const first = ask(false);
    if (first) return first;
    if (specifier.includes("\0")) {
      return ask(true) ?? { type: "file", path: virtualPath(this.project, specifier), query: "" };
    }
    const path = findByProject(this.#manifests, this.project, specifier, importer);
    const isDeduplicated = deduplicated?.includes(splitPackage(specifier).name) && this.isOwn(importer);
    const fromRoot = isDeduplicated ? usual(specifier, join(root, "_")) : undefined;
    if (fromRoot?.type === "file") return fromRoot;
    const found: Resolution = path ? { type: "file", path, query: "" } : usual(specifier);
    return found.type === "file" ? found : ask(true) ?? found;
  }

  /** For the error when a specifier leads nowhere. */
  aliasOf(specifier: string, importer: string): string | undefined {
    const [replacement] = aliasesOf(this.project, specifier, importer) ?? [];
    const option = this.project.runner === "jest" ? "moduleNameMapper" : "alias";
    return replacement && `"${option}" in the configuration leads it to "${replacement}", which does not exist`;
  }

  /** Whether the project's plugins or transformers have to see a file. */
  mayTransform(path: string): boolean {
    const { vite, transformers, untransformed = [] } = this.project;
    // A component in a package has to be compiled, whether the configuration lists that package or not.
    if (vite) return this.isOwn(path) || !(isScript(path) || /\.(json|node)$/.test(path)) || /\.svelte\./.test(path);
    const file = toPosix(path);
    return transformers?.find(({ files }) => regExpOf(files).test(file))?.module !== undefined &&
      !untransformed.some((pattern) => regExpOf(pattern).test(file));
  }

  /** Whether the project's compiler options or tools have any say in a file. */
  concerns(path: string): boolean {
    const { tsconfig, compilerOptions } = this.project;
    return this.mayTransform(path) || (!isInPackage(path) && (tsconfig ?? compilerOptions) !== undefined);
  }

  transform(path: string, query: string, source: string | undefined): Transformed | undefined {
    return this.#client().callNow("transform", this.#tools.id, path, query, source);
  }

  snapshotPath(testPath: string): string {
    return this.#client().callNow("snapshotPath", this.#tools.id, testPath);
  }

  get #tools(): ReturnType<ToolCalls["open"]> {
    return this.#opened ??= this.#client().callNow("open", this.project);
  }
}
