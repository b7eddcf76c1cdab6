/** Works out which tests a set of changed files can affect. Where it cannot know, it says that they do. */

import { existsSync } from "node:fs";
import { isAbsolute, join, posix } from "node:path";
import { governs, relativeId } from "../../base/paths.ts";
import { hasCommands, isSource } from "../../filters/files.ts";
import { isConftest, Walker } from "../../filters/walk.ts";
import type { Project } from "../../model/project.ts";
import type { Settings } from "../../model/settings.ts";
import { importsOf } from "../../modules/graph.ts";
import { findFile } from "../../modules/resolve/files.ts";
import { asStrings, Manifests } from "../../modules/resolve/manifests.ts";
import { isInPackage } from "../../modules/source.ts";
import type { Narrowing } from "../select/narrowing.ts";
import { type FileAccess, fileAccessOf } from "./file_access.ts";

/** Files that decide how everything else is found, resolved or compiled. */
const CONFIGURATION_FILE =
  /(^|\/)(runner\.json|deno\.(jsonc?|lock)|package(-lock)?\.json|[jt]sconfig.*\.json|bun\.lockb?|(yarn\.lock|pnpm-lock\.yaml)|(vite|vitest|jest|babel|svelte)\.(config|workspace)\.\w+|\.(mocha|babel|swc)rc.*|bunfig\.toml|__mocks__\/.*)$/;

interface Node extends FileAccess {
  imports: string[];
  uncertain: boolean;
}

/** The project as a walk finds it. Paths are relative to the root. */
export interface FileTree {
  files: readonly string[];
  folders: readonly string[];
  conftests: readonly string[];
  /** The test modules. */
  modules: readonly string[];
}

/** All of the root, since tests depend on files outside the folders that they lie in. */
export function walkTree(settings: Settings): FileTree {
  const walker = new Walker(settings);
  const targets = settings.targets.filter(({ path }) => existsSync(join(settings.root, path)));
  const asked = walker.walk(targets);
  const everything = walker.walk([{ path: "", isDirectory: true }]);
  const named = targets.filter(({ isDirectory }) => !isDirectory).map(({ path }) => path);
  // A data file that was asked for may belong to a suite anywhere.
  const candidates = asked.files.every((file) => !walker.isTestModule(file)) && !named.some(isSource)
    ? everything.files
    : asked.files;
  return {
    files: [...new Set([...everything.files, ...asked.files])],
    folders: everything.folders,
    conftests: everything.conftests,
    modules: candidates.filter((file) => walker.isTestModule(file) || (named.includes(file) && isSource(file))),
  };
}

export class Impact {
  readonly #settings: Settings;
  readonly #nodes = new Map<string, Node>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** For each file that the tests import, directly or not, the files that import it. */
  importers({ files, conftests, modules }: FileTree): Map<string, string[]> {
    const documented = this.#settings.doctest ? files.filter(isSource) : [];
    const importers = new Map(
      [...modules, ...conftests, ...this.#support(), ...documented].map((file) => [file, [] as string[]]),
    );
    for (const file of importers.keys()) {
      for (const imported of this.#nodeOf(file).imports) {
        importers.get(imported)?.push(file) ?? importers.set(imported, [file]);
      }
    }
    return importers;
  }

  /** Nothing if everything is affected. `changed` may hold files that are new or gone. */
  of(changed: readonly string[], tree: FileTree): Narrowing | undefined {
    const unknownFiles = changed.filter((file) => !this.#nodes.has(file));
    this.#forget(changed);
    const isConfiguration = (file: string) =>
      CONFIGURATION_FILE.test(file) || this.#settings.configFiles.includes(file);
    if (changed.some(isConfiguration)) return void this.#nodes.clear();

    const importers = this.importers(tree);
    const nodesThat = (test: (node: Node) => boolean) =>
      [...importers.keys()].filter((file) => test(this.#nodeOf(file)));
    const modules = new Set(tree.modules);
    const isTest = (file: string) => modules.has(file) || /\.(test|snap)$/.test(file);
    const touchesCode = changed.some((file) => !isTest(file) && !file.endsWith(".md"));
    const isUnclaimed = unknownFiles.some((file) => !importers.has(file) && !isTest(file));
    const affected = withImporters([
      ...changed,
      ...changed.map(ownerOfSnapshot),
      // Only a project's own resolver knows whose a snapshot is.
      ...changed.some((file) => file.endsWith(".snap")) && this.#settings.projects.some((each) => each.snapshotResolver)
        ? modules
        : [],
      ...nodesThat((node) =>
        (node.uncertain && changed.length > 0) || (node.spawns && touchesCode) || (node.reads && isUnclaimed)
      ),
    ], importers);
    if (this.#support().some((file) => affected.has(file))) return undefined;

    const conftests = [...affected].filter((file) => isConftest(posix.basename(file)));
    // A command can run any program, and an example in Markdown can import any module.
    const isInDoubt = (file: string) =>
      touchesCode && (file.endsWith(".md") || (file.endsWith(".test") && hasCommands(join(this.#settings.root, file))));
    const whole = [...new Set([...tree.files, ...modules])]
      .filter((file) => affected.has(file) || isInDoubt(file) || conftests.some((conftest) => governs(conftest, file)));
    const dataFiles = changed.filter((file) => !isSource(file));
    const suites = dataFiles.length > 0 ? withImporters(nodesThat((node) => node.hasSuite), importers) : [];
    return { type: "files", whole, suites: [...suites].filter((file) => modules.has(file)), dataFiles };
  }

  /** A file that comes or goes also changes what the imports of others resolve to. */
  #forget(changed: readonly string[]): void {
    const gone = changed.filter((file) => !existsSync(join(this.#settings.root, file)));
    const stems = changed.filter((file) => !this.#nodes.has(file)).map((file) => file.replace(/(\/index)?\.\w+$/, ""));
    const isInQuestion = (imported: string) =>
      gone.includes(imported) || stems.some((stem) => imported.startsWith(stem));
    for (const [file, node] of this.#nodes) {
      if (changed.includes(file) || (node.uncertain && stems.length > 0) || node.imports.some(isInQuestion)) {
        this.#nodes.delete(file);
      }
    }
  }

  /** The plugins, set-up files and tools that are files of the project. */
  #support(): string[] {
    const { plugins, preload, projects, root } = this.#settings;
    const own = [...plugins, ...preload].filter((specifier) => specifier.startsWith(".")).map(posix.normalize);
    const paths = projects.flatMap(modulesNamedBy).flatMap((name) =>
      isAbsolute(name) && findFile(new Manifests(), name) || []
    );
    return [...own, ...paths.filter((path) => !isInPackage(path)).map((path) => relativeId(root, path))];
  }

  #nodeOf(file: string): Node {
    let node = this.#nodes.get(file);
    if (node) return node;
    const { root } = this.#settings;
    const path = join(root, file);
    const hasImports = isSource(file) && existsSync(path);
    const { files, uncertain } = hasImports ? importsOf(this.#settings, path) : { files: [], uncertain: false };
    node = { imports: files.map((each) => relativeId(root, each)), uncertain, ...fileAccessOf(root, path) };
    this.#nodes.set(file, node);
    return node;
  }
}

function modulesNamedBy(project: Project): string[] {
  const { setUpFiles, globalSetUp, globalTeardown, snapshotSerializers, snapshotResolver, resolver, environment } =
    project;
  const transformers = project.transformers?.map(({ module }) => module);
  return asStrings(
    [
      setUpFiles,
      globalSetUp,
      globalTeardown,
      snapshotSerializers,
      snapshotResolver,
      resolver,
      environment,
      transformers,
    ].flat(),
  );
}

function withImporters(files: readonly string[], importers: ReadonlyMap<string, string[]>): Set<string> {
  const all = new Set(files);
  for (const file of all) for (const importer of importers.get(file) ?? []) all.add(importer);
  return all;
}

function ownerOfSnapshot(file: string): string {
  return file.replace(/__snapshots__\/([^/]+)\.snap$/, "$1");
}
