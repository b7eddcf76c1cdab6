/** Decides where the declarations go, and what `tsc` and `deno check` need in order to see them from every file. */

import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { readIfPresent, statOf } from "../../base/files.ts";
import { parseJsonc } from "../../config/file.ts";
import { Manifests } from "../../modules/resolve/manifests.ts";
import { installedFolders } from "../../modules/resolve/packages.ts";

const TYPES = "runner.d.ts";
const FILES_ENTRY = `"files": ["${TYPES}"]`;

/** Deno takes declarations from `files` only. Given that, tsc looks no further unless there is an `include`. */
const TSCONFIG = `{
  "compilerOptions": {
    "strict": true,
    "noEmit": true,
    "target": "esnext",
    "module": "preserve",
    "allowImportingTsExtensions": true
  },
  ${FILES_ENTRY},
  "include": ["**/*"]
}
`;

const DENO_JSON = `{
  "compilerOptions": { "types": ["./${TYPES}"] }
}
`;

/** Since version 6, TypeScript loads no package of `@types` unless it is named. */
const NODE_TYPES = `/// <reference types="node" />\n`;

/** Each is declared so that it merges with the real one, should that be installed later. */
const LOOSE_NODE_TYPES = `
// @types/node is not installed, so Node's modules and globals are let through unchecked.
// For their real types, install it and run \`runner --init\` again.
declare module "node:*";
declare namespace NodeJS {
  interface Process {
    [name: string]: any;
  }
}
declare var process: NodeJS.Process;
interface BufferConstructor {
  [name: string]: any;
}
declare var Buffer: BufferConstructor;
`;

/** The version of a package that is installed in the folder or above it. */
function installedVersion(name: string, root: string): string | undefined {
  const manifests = new Manifests();
  const found = [...installedFolders(name, root)].map((folder) => manifests.read(join(folder, "package.json"))).find(
    Boolean,
  );
  return found && String(found.data.version);
}

/** The declarations use `NoInfer`. */
const LEAST_TYPESCRIPT = "5.4";

function adviceOnTypeScript(root: string, typesFile: string): string[] {
  const version = installedVersion("typescript", root);
  if (!version || version.localeCompare(LEAST_TYPESCRIPT, "en", { numeric: true }) >= 0) return [];
  return [
    `warning: ${typesFile} needs TypeScript ${LEAST_TYPESCRIPT} or later, and the project has ${version}. ` +
    "Upgrade TypeScript, or delete the file: tests run without it.",
  ];
}

interface CheckerSetup {
  /** Relative to the root, as are the names of `configs`. */
  typesFile: string;
  /** Configuration that the project lacks. */
  configs: Record<string, string>;
  /** What the user may add to configuration that is there. */
  advice: string[];
  /** What makes `process` and the `node:` modules known. */
  nodeTypes: string;
}

export function checkerSetup(root: string): CheckerSetup {
  const find = (...names: string[]) => names.find((name) => existsSync(join(root, name)));
  const [tsconfig, denoConfig] = [find("tsconfig.json", "jsconfig.json"), find("deno.json", "deno.jsonc")];
  const folder = tsconfig ? coveredFolder(root, tsconfig) : ".";
  const typesFile = posix.join(folder ?? ".", TYPES);
  const lacksTypes = (name: string) => !readIfPresent(join(root, name))?.includes(TYPES);
  const setup: CheckerSetup = { typesFile, configs: {}, advice: adviceOnTypeScript(root, typesFile), nodeTypes: "" };

  // Beside a deno.json, a new tsconfig.json would change how Deno checks the project.
  if (!tsconfig && !denoConfig) setup.configs["tsconfig.json"] = TSCONFIG;
  // A configuration of the user's own has decided for itself whether Node's types are there.
  const isOurs = setup.configs["tsconfig.json"] || readIfPresent(join(root, "tsconfig.json"))?.includes(FILES_ENTRY);
  if (isOurs) setup.nodeTypes = installedVersion("@types/node", root) ? NODE_TYPES : LOOSE_NODE_TYPES;
  // Deno reads tsconfig.json only in a folder that one of these two marks as a project.
  if (!denoConfig && !find("package.json")) setup.configs["deno.json"] = DENO_JSON.replace(TYPES, () => typesFile);

  if (tsconfig && folder === undefined && lacksTypes(tsconfig)) {
    setup.advice.push(`So that tsc knows "runner" in every file, add "${typesFile}" to "files" in ${tsconfig}.`);
  }
  if (denoConfig && lacksTypes(denoConfig)) {
    const addition = `"compilerOptions": { "types": ["./${typesFile}"] }`;
    setup.advice.push(`So that Deno knows "runner" in every file, add to ${denoConfig}: ${addition}`);
  }
  return setup;
}

/** A folder in which the configuration takes in every TypeScript file, if that can be told from the file alone. */
function coveredFolder(root: string, name: string): string | undefined {
  const config = parseJsonc(readIfPresent(join(root, name))?.replace(/^\ufeff/, "") ?? "", name);
  const { include, files } = (config ?? {}) as { include?: unknown; files?: unknown };
  if (!Array.isArray(include)) return files ? undefined : ".";
  const folders = include.map((entry) => posix.normalize(String(entry).replace(/(^|\/)(\*\*\/)?\*(\.ts)?$/, "")))
    .filter((folder) => !/^(\.\.|\/)/.test(folder) && statOf(join(root, folder))?.isDirectory());
  return folders.includes(".") ? "." : folders[0];
}
