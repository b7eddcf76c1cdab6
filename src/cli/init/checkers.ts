/** Decides where the declarations go, and what `tsc` and `deno check` need in order to see them from every file. */

import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { readIfPresent, statOf } from "../../base/files.ts";
import { parseJsonc } from "../../config/file.ts";

const TYPES = "runner.d.ts";

/** Deno takes declarations from `files` only. Given that, tsc looks no further unless there is an `include`. */
const TSCONFIG = `{
  "compilerOptions": {
    "strict": true,
    "noEmit": true,
    "target": "es2022",
    "module": "preserve",
    "allowImportingTsExtensions": true
  },
  "files": ["${TYPES}"],
  "include": ["**/*"]
}
`;

const DENO_JSON = `{
  "compilerOptions": { "types": ["./${TYPES}"] }
}
`;

interface CheckerSetup {
  /** Relative to the root, as are the names of `configs`. */
  typesFile: string;
  /** Configuration that the project lacks. */
  configs: Record<string, string>;
  /** What the user may add to configuration that is there. */
  advice: string[];
}

export function checkerSetup(root: string): CheckerSetup {
  const find = (...names: string[]) => names.find((name) => existsSync(join(root, name)));
  const [tsconfig, denoConfig] = [find("tsconfig.json", "jsconfig.json"), find("deno.json", "deno.jsonc")];
  const folder = tsconfig ? coveredFolder(root, tsconfig) : ".";
  const typesFile = posix.join(folder ?? ".", TYPES);
  const lacksTypes = (name: string) => !readIfPresent(join(root, name))?.includes(TYPES);
  const setup: CheckerSetup = { typesFile, configs: {}, advice: [] };

  // Beside a deno.json, a new tsconfig.json would change how Deno checks the project.
  if (!tsconfig && !denoConfig) setup.configs["tsconfig.json"] = TSCONFIG;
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
