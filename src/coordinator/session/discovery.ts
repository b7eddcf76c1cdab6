/** Decides which files to collect, from the arguments, the walk and the plugins. */

import { join } from "node:path";
import { toJson } from "../../base/originals.ts";
import { isInFolder, isUnder } from "../../base/paths.ts";
import { hasCommands, isSource } from "../../filters/files.ts";
import type { ProjectFiles } from "../../filters/projects.ts";
import { type Walked, Walker } from "../../filters/walk.ts";
import type { FileRequest } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";

/** The say that plugins have in which files are collected. */
export interface CollectionHooks {
  readonly mayIgnore: boolean;
  mayCollect(file: string): boolean;
  ignores(path: string): Promise<boolean>;
}

export interface Discovery extends Walked {
  isTestModule(file: string): boolean;
  projects: ProjectFiles | undefined;
  /** Data files that were asked for, and the test modules elsewhere whose suites may read them. */
  dataFiles: string[];
  searched: string[];
}

let last: { key: string; discovery: Discovery } | undefined;

/** The walk is needed before the command line can be read in full, and is almost always the same afterwards. */
export function discoverFiles(settings: Settings): Discovery {
  const { root, targets, testpaths, files, ignore, confcutdir, noconftest, projects } = settings;
  const key = toJson([root, targets, testpaths, files, ignore, confcutdir, noconftest, projects.length]);
  if (last?.key !== key) last = { key, discovery: discovery(settings) };
  return last.discovery;
}

function discovery(settings: Settings): Discovery {
  const walker = new Walker(settings);
  const isTestModule = (file: string) => walker.isTestModule(file);
  const { projects } = walker;
  const walked = walker.walk(settings.targets);
  // A suite's data file does not say whose it is, so every test module has to be asked.
  const dataFiles = settings.targets.flatMap(({ path, isDirectory }) => {
    if (!isDirectory) return isSource(path) || path.endsWith(".md") ? [] : [path];
    const inside = walked.files.filter((file) => path !== "" && isUnder(file, path));
    return inside.some(isTestModule) ? [] : inside.filter((file) => file.endsWith(".test"));
  }).filter((file) => !hasCommands(join(settings.root, file)));
  if (dataFiles.length === 0) return { ...walked, isTestModule, projects, dataFiles, searched: [] };

  const everywhere = walker.walk(
    settings.testpaths.map((path) => ({ path, isDirectory: !isSource(path) && !path.endsWith(".test") })),
  );
  const searched = everywhere.files.filter(isTestModule);
  return { ...everywhere, files: walked.files, isTestModule, projects, dataFiles, searched };
}

/** `withConftests` makes their fixtures known even where no test lies below them. */
export async function requestsFor(
  settings: Settings,
  found: Discovery,
  plugins: CollectionHooks,
  withConftests: boolean,
): Promise<FileRequest[]> {
  const named = Map.groupBy(settings.targets.filter((target) => !target.isDirectory), (target) => target.path);
  const folders = settings.targets.filter((target) => target.isDirectory);
  const dataFiles = found.dataFiles.filter((file) => file.endsWith(".test") || !plugins.mayCollect(file));
  const requests = new Map<string, FileRequest>();
  for (const file of found.files) {
    const targets = named.get(file);
    const isModule = targets ? isSource(file) : found.isTestModule(file);
    const isWanted = targets || isModule || file.endsWith(".test") || plugins.mayCollect(file) ||
      (settings.doctest && (isSource(file) || file.endsWith(".md")));
    if (!isWanted || (!targets && plugins.mayIgnore && await plugins.ignores(file))) continue;
    const isWhole = !targets || targets.some(({ name }) => name === undefined) ||
      folders.some((folder) => isInFolder(file, folder.path));
    const only = isWhole ? undefined : { ids: targets.map(({ name }) => `${file}::${name}`), files: dataFiles };
    requests.set(file, { file, isModule, named: targets !== undefined, only });
  }
  for (const file of dataFiles.length > 0 ? found.searched : []) {
    if (requests.has(file) || await plugins.ignores(file)) continue;
    requests.set(file, { file, isModule: true, named: false, only: { ids: [], files: dataFiles } });
  }
  // The name of no file stands for the built-in fixtures and those of named plugins.
  for (const file of withConftests ? [".", ...found.conftests] : []) {
    if (!requests.has(file)) requests.set(file, { file, isModule: false, named: false });
  }
  return found.projects ? inProjects([...requests.values()], settings, found.projects) : [...requests.values()];
}

/** One request for each project that takes a file. */
function inProjects(requests: FileRequest[], settings: Settings, files: ProjectFiles): FileRequest[] {
  const { projects, targets } = settings;
  const taking = new Map(requests.map(({ file, isModule }) => [file, isModule ? files.taking(file) : []]));
  const isTaken = (folder: string) =>
    requests.some(({ file }) => isInFolder(file, folder) && taking.get(file)!.length > 0);
  // A folder that is named although no project takes anything from it is meant to run all the same.
  const insisted = targets.filter(({ text, path, isDirectory }) =>
    isDirectory && path && text !== "." && !isTaken(path)
  );
  const isNarrowed = projects.some(({ isLeftOut }) => isLeftOut);
  return requests.flatMap((request): FileRequest | FileRequest[] => {
    const { file, isModule, named } = request;
    const isAskedFor = named || settings.files !== undefined || insisted.some(({ path }) => isInFolder(file, path));
    const all = taking.get(file)!.length > 0 || !isAskedFor || !isModule ? taking.get(file)! : files.around(file);
    if (all.length === 0) return isNarrowed && !named ? [] : { ...request, isOwnOnly: isModule && !isAskedFor };
    const isInSeveral = all.length > 1 || undefined;
    return all.filter((project) => !projects[project].isLeftOut).map((project) => ({
      ...request,
      project,
      isInSeveral,
    }));
  });
}

/** Whether the file was collected only in case one of its suites reads a data file that was asked for. */
export function isSearch({ only }: FileRequest): boolean {
  return only?.ids.length === 0;
}
