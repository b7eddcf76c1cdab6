/** Calls a project's Jest transformers, its resolver and its snapshot resolver. */

import { dirname, join } from "node:path";
import { messageOf, PlainError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { toPosix } from "../../base/paths.ts";
import { type Project, regExpOf, type Transformer } from "../../model/project.ts";
import type { ResolveRequest, Transformed } from "../../model/tools.ts";
import { Cache } from "../../modules/cache.ts";
import { installedLoader } from "../../modules/loader.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { locateInProject } from "../../modules/resolve/project.ts";
import { freshRegistry, importDefault, type ProjectTools } from "./scripts.ts";
import { inlineMapOf, mappingsOf } from "./source_maps.ts";

type Tool = Record<string, ((...args: unknown[]) => unknown) | undefined>;

export function openJestTools(project: Project): ProjectTools {
  const registry = freshRegistry();
  const load = (module: string) => importDefault(module, project.root, registry) as Promise<Tool>;
  const transformers = new Map<Transformer, Promise<Tool>>();
  async function create({ module, options }: Transformer): Promise<Tool> {
    const exported = await load(module!);
    return (await exported.createTransformer?.(options ?? {}) ?? exported) as Tool;
  }
  return {
    resolvesFirst: project.resolver !== undefined,
    resolvesLast: false,
    resolve: async (request) => resolveBy(await load(project.resolver!), project, request),
    async transform(path, _, source) {
      const transformer = project.transformers!.find(({ files }) => regExpOf(files).test(toPosix(path)))!;
      const tool = await getOrAdd(transformers, transformer, () => create(transformer));
      try {
        return await transformBy(tool, transformer, project, { path, source: source! });
      } catch (thrown) {
        const { line } = asObject(asObject(thrown).loc) as { line?: number };
        const name = transformer.module!.replace(/.*node_modules[\\/]/, "");
        throw new PlainError(`The Jest transformer "${name}" failed: ${messageOf(thrown)}`, { file: path, line });
      }
    },
    snapshotPath: async (testPath) =>
      String((await load(String(project.snapshotResolver))).resolveSnapshotPath!(testPath, ".snap")),
  };
}

/** The parts of Jest's own configuration object that transformers read. */
function jestConfigOf({ root, cwd, extensions = [], transformers = [], define = {} }: Project): Json {
  return {
    id: "runner",
    rootDir: root,
    cwd: cwd ?? process.cwd(),
    roots: [root],
    cacheDirectory: join(installedLoader().root, ".runner", "jest"),
    moduleFileExtensions: extensions.map((ending) => ending.slice(1)),
    moduleDirectories: ["node_modules"],
    moduleNameMapper: [],
    extensionsToTreatAsEsm: [],
    transform: transformers.map(({ files, module, options }) => [files.source, module, options ?? {}]),
    testMatch: [],
    testRegex: [],
    globals: Object.fromEntries(Object.entries(define).map(([name, json]) => [name, JSON.parse(json)])),
  };
}

async function transformBy(
  tool: Tool,
  { options: transformerConfig = {} }: Transformer,
  project: Project,
  { path, source }: { path: string; source: string },
): Promise<Transformed> {
  const config = jestConfigOf(project);
  const options = { config, configString: JSON.stringify(config), transformerConfig, cacheFS: new Map() };
  const args = [source, path, {
    ...options,
    instrument: false,
    supportsDynamicImport: false,
    supportsStaticESM: false,
  }];
  function read(result: unknown): Transformed {
    const { code = result, map } = asObject(result);
    if (typeof code !== "string") throw new TypeError("it must give { code }");
    return { code, syntax: "js", maps: mappingsOf(map ?? inlineMapOf(code)) };
  }
  if (!tool.process) return read(await tool.processAsync!(...args));
  const run = () => read(tool.process!(...args));
  // Only the transformer knows what its output depends on.
  const key = tool.getCacheKey?.(...args);
  return key ? new Cache(installedLoader().root).get(`jest ${project.name} ${path}`, `${key}`, run) : run();
}

/** A resolver is a function, or an object with one, that throws if it finds nothing. */
function resolveBy(tool: Tool, project: Project, request: ResolveRequest): string | undefined {
  function defaultResolver(specifier: string, { basedir, conditions }: { basedir: string; conditions?: string[] }) {
    const unmapped = { ...project, aliases: [] };
    const found = locateInProject(installedLoader().manifests, unmapped, specifier, join(basedir, "_"), conditions);
    if (!found) throw new Error(`Cannot find module "${specifier}" from "${basedir}"`);
    return found;
  }
  const { specifier, importer, conditions } = request;
  const { root: rootDir, extensions } = project;
  const options = { basedir: dirname(importer), conditions, defaultResolver, extensions, rootDir };
  try {
    return (tool.sync ?? tool as unknown as NonNullable<Tool[string]>)(specifier, options) as string;
  } catch {
    return undefined;
  }
}
