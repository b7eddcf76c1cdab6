/** Turns a specifier into a file, the same way on both hosts, by a chain of small rules. */

import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join, resolve as resolvePath, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { isProvided } from "../provided.ts";
import { isInPackage } from "../source.ts";
import { mapImport, workspaceMember } from "./deno_config.ts";
import { findFile } from "./files.ts";
import type { Manifests } from "./manifests.ts";
import { type Conditions, findEntry, findInPackage, type Lookup, privateImport, splitPackage } from "./packages.ts";
import { compilerOptions, matchPaths } from "./tsconfig.ts";

export type Resolution =
  /** `path` is absolute, with links resolved. `query` is empty or starts with `?` or `#`, and makes another instance. */
  | { type: "file"; path: string; query: string }
  | { type: "provided"; name: string }
  /** A built-in module, a URL, or a package that was not found: the host may know it. */
  | { type: "foreign"; specifier: string }
  /** It names a file of the project, and there is none. */
  | { type: "missing" };

/** The folder is the importer's. */
interface Request extends Lookup {
  /** A relative one has been made an absolute path. */
  specifier: string;
  importer: string;
}

/** Gives the answer, or another specifier for the rules that follow, or nothing. */
type Rule = (request: Request) => Resolution | string | undefined;

const MISSING: Resolution = { type: "missing" };

function file(path: string | undefined, query = ""): Resolution | undefined {
  return path === undefined ? undefined : { type: "file", path, query };
}

const provided: Rule = ({ specifier }) => isProvided(specifier) ? { type: "provided", name: specifier } : undefined;

const importMap: Rule = ({ manifests, specifier, importer, folder }) =>
  isInPackage(importer) ? undefined : mapImport(manifests, importer, folder, specifier);

const builtIn: Rule = ({ specifier }) =>
  /^(node:|bun(:|$))/.test(specifier) || isBuiltin(specifier) ? { type: "foreign", specifier } : undefined;

/** `npm:` and `jsr:` name packages that must be at hand. The version is left to whoever installed them. */
const registry: Rule = ({ manifests, specifier, folder, conditions }) => {
  const [, scheme, name, entry = ""] = /^(npm|jsr):\/?((?:@[^/]+\/)?[^/@]+)(?:@[^/]*)?(\/.*)?$/.exec(specifier) ?? [];
  if (scheme !== "jsr") return scheme && name + entry;
  if (isProvided(name + entry) || workspaceMember(manifests, folder, name)) return name + entry;
  const installed = [`@jsr/${name.slice(1).replace("/", "__")}`, name]
    .map((as) => findInPackage({ manifests, folder, conditions }, as + entry)).find(Boolean);
  return file(installed) ?? { type: "foreign", specifier };
};

const url: Rule = ({ specifier }) => {
  if (specifier.startsWith("file:")) return fileURLToPath(specifier) + (/[?#].*/.exec(specifier)?.[0] ?? "");
  return /^[a-z][a-z\d+.-]+:/.test(specifier) ? { type: "foreign", specifier } : undefined;
};

const tsconfigPaths: Rule = ({ manifests, specifier, importer, folder }) => {
  if (isAbsolute(specifier) || isBuiltin(specifier) || isInPackage(importer)) return undefined;
  const options = compilerOptions(manifests, folder);
  const candidates = matchPaths(options, specifier)?.paths ?? [];
  if (options.baseUrl) candidates.push(join(options.baseUrl, specifier));
  return file(candidates.map((path) => findFile(manifests, path)).find(Boolean));
};

const packageImports: Rule = (request) =>
  request.specifier[0] === "#" ? privateImport(request, request.specifier) ?? MISSING : undefined;

const path: Rule = ({ manifests, specifier }) => {
  if (!isAbsolute(specifier)) return undefined;
  const [, plain, query] = /^(.*?)([?#][^\\/]*)?$/s.exec(specifier)!;
  const decoded = () => plain.replace(/(%[\da-f]{2})+/gi, (escapes) => new URLSearchParams(`a=${escapes}`).get("a")!);
  return file(findFile(manifests, specifier)) ?? file(findFile(manifests, decoded()), query) ?? MISSING;
};

const workspace: Rule = ({ manifests, specifier, importer, folder, conditions }) => {
  const { name, entry } = splitPackage(specifier);
  const member = isInPackage(importer) ? undefined : workspaceMember(manifests, folder, name);
  return member && (file(findEntry({ manifests, folder: member.folder, conditions }, member.data, entry)) ?? MISSING);
};

const installed: Rule = (request) => {
  const [, name, query] = /^([^?]*)(.*)$/s.exec(request.specifier)!;
  return file(findInPackage(request, name), query);
};

/** What `paths` claims, other than by a bare `*`, was meant to be a file of the project. */
const unmatched: Rule = ({ manifests, specifier, importer, folder }) => {
  const match = isInPackage(importer) ? undefined : matchPaths(compilerOptions(manifests, folder), specifier);
  return match?.paths.length && match.pattern !== "*" ? MISSING : undefined;
};

const RULES: Rule[] = [
  importMap,
  registry,
  provided,
  url,
  tsconfigPaths,
  packageImports,
  builtIn,
  path,
  workspace,
  installed,
  unmatched,
];

function follow(request: Request): Resolution {
  for (const rule of RULES) {
    const result = rule(request);
    if (typeof result === "object") return result;
    if (result !== undefined) request.specifier = result;
  }
  return { type: "foreign", specifier: request.specifier };
}

/** `importer` is the absolute path of a file, which need not exist. */
export function resolve(manifests: Manifests, specifier: string, importer: string, conditions: Conditions): Resolution {
  if (isProvided(specifier)) return { type: "provided", name: specifier };
  if (specifier.startsWith("node:")) return { type: "foreign", specifier };
  const folder = dirname(importer);
  // Only what was found is kept: a test may write a file and then import it.
  const topic = `${conditions.kind} ${conditions.names}`;
  const found = manifests.remember(topic, folder, () => new Map<string, Resolution>());
  let result = found.get(specifier);
  if (result) return result;
  const relative = /^\.\.?([\\/]|$)/.test(specifier);
  const located = relative ? resolvePath(folder, specifier) + (/[\\/.]$/.test(specifier) ? sep : "") : specifier;
  result = follow({ manifests, specifier: located, importer, folder, conditions });
  if (result.type === "file") found.set(specifier, result);
  return result;
}
