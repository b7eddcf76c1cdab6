/** Decides which of Jest's transformers have to run, and which only compile what the runner's own transform does. */

import { join } from "node:path";
import type { Project, Transformer } from "../../model/project.ts";
import { asObject, type Json } from "../../modules/resolve/manifests.ts";
import { type ConfigLoader, firstFile, SCRIPT_ENDINGS } from "./config_loader.ts";
import { moduleOf, pathAt } from "./jest_options.ts";
import { type Layer, listOf, type ReadProject, toPattern } from "./options.ts";
import type { RunnerCall } from "./script.ts";

/** The settings under which the runner's transform does the same. Nothing if it cannot. */
type Replacement = Pick<Project, "tsconfig" | "compilerOptions"> | undefined;

const PATH_TO_BABEL_JEST = ["jest", "@jest/core", "jest-config"];

export async function followTransform(loader: ConfigLoader, call: RunnerCall, read: ReadProject, layer: Layer) {
  const { project, origins } = read;
  const { transform = { "\\.[jt]sx?$": "babel-jest" }, globals } = layer.options;

  async function replacementFor(name: string, options: Json | undefined): Promise<Replacement> {
    if (/^ts-jest(\/legacy)?$/.test(name)) {
      return forTsJest(project.root, { ...asObject(asObject(globals)["ts-jest"]), ...options });
    }
    if (/^@swc(-node)?\/jest$/.test(name)) {
      return forSwc(options ?? loader.manifests.read(join(call.cwd, ".swcrc"))?.data ?? {});
    }
    if (name === "babel-jest") return forBabel(await babelConfigsOf(loader, call, project.root, options ?? {}));
    return /^(esbuild-jest|jest-esbuild|@sucrase\/jest-plugin)$/.test(name) ? {} : undefined;
  }

  const transformers: Transformer[] = [];
  for (const [pattern, entry] of Object.entries(asObject(transform))) {
    const [given, options] = listOf(entry) as [string, Json | undefined];
    const name = given.replace(/.*node_modules[\\/]((@[^\\/]+[\\/])?[^\\/]+)[\\/](build|dist)?[\\/]?index\.js$/, "$1");
    const replacement = await replacementFor(name, options);
    const module = replacement
      ? undefined
      : loader.locate(moduleOf(project.root, given), project.root, PATH_TO_BABEL_JEST);
    if (!replacement && !module) read.unsupported.push({ option: `transform: ${given}`, origin: layer.origin });
    // Babel's options must not reach TypeScript that another transformer compiles.
    const isOverruled = name === "babel-jest" && transformers.some(({ module }) => !module);
    if (!isOverruled) Object.assign(project, replacement);
    transformers.push({ files: toPattern(pattern), module, options: module && options });
  }
  if (transformers.some(({ module }) => module)) project.transformers = transformers;
  for (const key of ["transformers", "tsconfig", "compilerOptions"] as const) origins[key] = [layer.origin];
}

function forTsJest(root: string, { tsconfig, tsConfig, astTransformers, babelConfig }: Json): Replacement {
  const given = tsconfig ?? tsConfig;
  if (astTransformers || babelConfig) return undefined;
  if (typeof given === "string") return { tsconfig: pathAt(root, given) };
  return given ? { compilerOptions: asObject(given) } : {};
}

function forSwc({ jsc }: Json): Replacement {
  const { transform, experimental } = asObject(jsc);
  if (listOf(asObject(experimental).plugins).length > 0) return undefined;
  const { legacyDecorator, decoratorMetadata, useDefineForClassFields, react } = asObject(transform);
  const stated = {
    ...react ? jsxOptionsOf(asObject(react)) : {},
    experimentalDecorators: legacyDecorator,
    emitDecoratorMetadata: decoratorMetadata,
    useDefineForClassFields,
    verbatimModuleSyntax: false,
  };
  return { compilerOptions: JSON.parse(JSON.stringify(stated)) };
}

function jsxOptionsOf({ runtime, importSource, pragma, pragmaFrag }: Json): Json {
  if (runtime === "automatic") return { jsx: "react-jsx", jsxImportSource: importSource };
  return pragma ? { jsx: "react", jsxFactory: pragma, jsxFragmentFactory: pragmaFrag } : {};
}

async function babelConfigsOf(loader: ConfigLoader, call: RunnerCall, root: string, options: Json): Promise<Json[]> {
  const configs = [options];
  for (const folder of new Set([call.cwd, root])) {
    const files = [
      firstFile(folder, ["babel.config"], [...SCRIPT_ENDINGS, ".json"]),
      firstFile(folder, [".babelrc"], ["", ...SCRIPT_ENDINGS, ".json"]),
    ];
    for (const file of files) if (file) configs.push((await loader.load(file, call, { isBabel: true })).options);
    configs.push(asObject(loader.packageIn(folder).babel));
  }
  return configs;
}

/** Babel's own presets and plugins for standard syntax, TypeScript and JSX. */
const ONLY_COMPILES = new RegExp(
  "(^|node_modules/)@babel/((preset-)?(env|typescript|react)|(plugin-)?(syntax-(?!flow)|transform-(?!flow)|proposal-" +
    "(class-|private-|object-rest|optional-|nullish|numeric|logical|export-namespace|async-gen|dynamic-import)))",
);

/** A configuration of Babel, and those inside it that may apply to tests. */
function withParts(config: Json): Json[] {
  const inner = [asObject(config.env).test, ...listOf(config.overrides)].filter(Boolean) as Json[];
  return [config, ...inner.flatMap(withParts)];
}

function forBabel(configs: Json[]): Replacement {
  const parts = configs.flatMap(withParts);
  if (parts.some((part) => part.extends || part.configFile || part.rootMode)) return undefined;
  const entries = parts.flatMap(({ presets, plugins }) => [...listOf(presets), ...listOf(plugins)]).map(listOf);
  if (!entries.every(([name]) => ONLY_COMPILES.test(String(name)))) return undefined;
  const react = entries.findLast(([name]) => /react(-jsx)?($|\/)/.test(String(name)));
  if (entries.length === 0) return {};
  // Babel drops the fields that only have a type, and reads no tsconfig.json.
  const usual = { useDefineForClassFields: false, verbatimModuleSyntax: false };
  return { compilerOptions: { ...usual, ...react && jsxOptionsOf(asObject(react[1])) } };
}
