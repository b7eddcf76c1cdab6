/** Finds and reads a project's configuration files, each once. */

import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { PlainError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import { parseJson } from "../../base/originals.ts";
import { jsonc } from "../libraries.ts";
import { isInPackage, lineAt, readSource } from "../source.ts";

export type Json = Record<string, unknown>;

export interface Manifest {
  path: string;
  folder: string;
  data: Json;
}

/** A value that is meant to be an object. Other tools own these files, so a wrong type is passed over. */
export function asObject(value: unknown): Json {
  return typeof value === "object" && value !== null ? value as Json : {};
}

/** A value that is meant to be one string or a list of them. */
export function asStrings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === "string");
}

/** Parses JSON that may have comments and trailing commas. */
function parseLoosely(path: string, text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    const { value, mistake } = jsonc().parseJsonc(text);
    if (!mistake) return value;
    const line = lineAt(text, mistake.offset);
    const fault = `line ${line} is not valid JSON (${mistake.message.toLowerCase()})`;
    throw new PlainError(`Cannot read "${basename(path)}": ${fault}`, { file: path, line });
  }
}

/** What has been read of the file system. A new one sees the files anew. */
export class Manifests {
  readonly #known = new Map<string, unknown>();

  /** Computes a fact once. */
  remember<T>(topic: string, key: string, compute: () => T): T {
    const id = `${topic}\0${key}`;
    return getOrAdd(this.#known, id, compute) as T;
  }

  read(path: string): Manifest | undefined {
    return this.remember("file", path, () => {
      if (!existsSync(path)) return undefined;
      return { path, folder: dirname(path), data: asObject(parseLoosely(path, readSource(path))) };
    });
  }

  /** The first of these files that is in a folder. */
  in(folder: string, names: readonly string[]): Manifest | undefined {
    for (const name of names) {
      const found = this.read(join(folder, name));
      if (found) return found;
    }
  }

  /** The first of these files that is in a folder or above it. */
  nearest(folder: string, names: readonly string[]): Manifest | undefined {
    return this.remember(names[0], folder, () => this.in(folder, names) ?? this.above(folder, names));
  }

  above(folder: string, names: readonly string[]): Manifest | undefined {
    const parent = dirname(folder);
    return parent === folder ? undefined : this.nearest(parent, names);
  }
}

export const PACKAGE_JSON = ["package.json"] as const;
export const DENO_JSON = ["deno.json", "deno.jsonc"] as const;
export const TSCONFIG = ["tsconfig.json", "jsconfig.json"] as const;

/** Whether Node.js takes a file for an ES module or for CommonJS, by its name and its package. */
export function packageTypeOf(manifests: Manifests, path: string): "module" | "commonjs" {
  if (/\.[cm][jt]s$/.test(path)) return path.at(-3) === "m" ? "module" : "commonjs";
  const manifest = manifests.nearest(dirname(path), PACKAGE_JSON);
  // A package without a package.json does not inherit the project's.
  return manifest?.data.type === "module" && isInPackage(manifest.path) === isInPackage(path) ? "module" : "commonjs";
}
