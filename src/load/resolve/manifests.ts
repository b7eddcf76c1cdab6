/** Finds and reads a project's configuration files, each once. */

import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { PlainError } from "../../base/errors.ts";
import { parseJson } from "../../base/originals.ts";
import { libraries } from "../lazy.ts";
import type { ParseError } from "../libraries.ts";
import { lineAt, readSource } from "../source.ts";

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
    const errors: ParseError[] = [];
    const data = libraries().parseJsonc(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    if (errors.length === 0) return data;
    const line = lineAt(text, errors[0].offset);
    const fault = libraries().printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&").toLowerCase();
    throw new PlainError(`Cannot read "${basename(path)}": line ${line} is not valid JSON (${fault})`, {
      file: path,
      line,
    });
  }
}

/** What has been read of the file system. A new one sees the files anew. */
export class Manifests {
  readonly #known = new Map<string, unknown>();

  /** Computes a fact once. */
  remember<T>(topic: string, key: string, compute: () => T): T {
    const id = `${topic}\0${key}`;
    if (!this.#known.has(id)) this.#known.set(id, compute());
    return this.#known.get(id) as T;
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
    return this.remember(names[0], folder, () => {
      return this.in(folder, names) ?? this.above(folder, names);
    });
  }

  above(folder: string, names: readonly string[]): Manifest | undefined {
    const parent = dirname(folder);
    return parent === folder ? undefined : this.nearest(parent, names);
  }
}

export const PACKAGE_JSON = ["package.json"] as const;
export const DENO_JSON = ["deno.json", "deno.jsonc"] as const;
export const TSCONFIG = ["tsconfig.json", "jsconfig.json"] as const;
