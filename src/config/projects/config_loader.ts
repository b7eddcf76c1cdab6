/** Finds and loads configuration files for the readers of all runners. Scripts run on a tool thread. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { EnvironmentChanges } from "../../base/environment.ts";
import { messageOf, PlainError } from "../../base/errors.ts";
import { clearTimeout, setTimeout } from "../../base/originals.ts";
import type { ViteSource } from "../../model/project.ts";
import type { Evaluated } from "../../model/tools.ts";
import { asObject, type Json, Manifests } from "../../modules/resolve/manifests.ts";
import { resolve } from "../../modules/resolve/mod.ts";
import { lineAt, readSource } from "../../modules/source.ts";
import type { ToolClient } from "../../modules/tool_client.ts";
import type { RunnerCall } from "./script.ts";

/** What a configuration holds, and the variables that it has set. */
export interface Loaded {
  options: Json;
  variables: Record<string, string>;
}

/** Milliseconds. */
const TRACED_RUN = 2000;

export const SCRIPT_ENDINGS = [".ts", ".mts", ".cts", ".js", ".mjs", ".cjs"];

export function firstFile(folder: string, stems: string[], endings: string[]): string | undefined {
  return stems.flatMap((stem) => endings.map((ending) => join(folder, stem + ending))).find(existsSync);
}

export class ConfigLoader {
  readonly manifests = new Manifests();
  /** All that has been read, so that a watcher can tell when the configuration changes. */
  readonly files = new Set<string>();
  readonly #root: string;
  readonly #seconds: number;
  #client: ToolClient | undefined;

  /** `seconds` is the limit for each script, and 0 is none. */
  constructor(root: string, seconds: number) {
    this.#root = root;
    this.#seconds = seconds;
  }

  packageIn(folder: string): Json {
    return this.manifests.in(folder, ["package.json"])?.data ?? {};
  }

  dependsOn(folder: string, name: string): boolean {
    const { dependencies, devDependencies } = this.packageIn(folder);
    return name in { ...asObject(dependencies), ...asObject(devDependencies) };
  }

  /** The file behind a specifier. A package manager may have put it where only the packages of `via` find it. */
  locate(specifier: string, folder: string, via: string[] = []): string | undefined {
    const find = (specifier: string, importer: string) => {
      const found = resolve(this.manifests, specifier, importer, { kind: "require" });
      return found.type === "file" ? found.path : undefined;
    };
    let importer: string | undefined = join(folder, "_");
    for (const next of via) if (importer && !find(specifier, importer)) importer = find(next, importer);
    return importer && find(specifier, importer);
  }

  /** A file of JSON, YAML or TOML, or a script. */
  async load(file: string, call: RunnerCall, { isBabel = false } = {}): Promise<Loaded> {
    this.files.add(file);
    if (!existsSync(file)) throw new PlainError("there is no such file", { file });
    if (SCRIPT_ENDINGS.some((ending) => file.endsWith(ending))) {
      return await this.#evaluate(file, call, (client, variables) => client.call("evaluate", file, variables, isBabel));
    }
    const options = /\.(ya?ml|toml)$/.test(file) ? await parseData(file) : this.manifests.read(file)!.data;
    return { options: asObject(options), variables: {} };
  }

  loadVite(source: ViteSource, call: RunnerCall): Promise<Loaded> {
    return this.#evaluate(
      source.file,
      call,
      (client, variables) => client.call("evaluateVite", source, { VITEST: "true", TEST: "true", ...variables }),
    );
  }

  close(): void {
    this.#client?.close();
  }

  async #evaluate(
    file: string,
    call: RunnerCall,
    ask: (client: ToolClient, variables: EnvironmentChanges) => Promise<Evaluated>,
  ): Promise<Loaded> {
    const { ToolClient } = await import("../../modules/tool_client.ts");
    this.#client ??= new ToolClient(this.#root);
    const usual = call.runner === "mocha" ? {} : { NODE_ENV: process.env.NODE_ENV ?? "test" };
    const home = process.cwd();
    // A script may take paths from the working directory.
    process.chdir(call.cwd);
    try {
      const given = { ...usual, ...call.variables } as EnvironmentChanges;
      const answer = ask(this.#client, given);
      const evaluated = await (this.#seconds > 0 ? within(this.#seconds * 1000, answer) : answer);
      if (!evaluated) {
        // A second, short run tells where it hangs. Tracing the first would cost every run a parse.
        this.#client.close();
        this.#client = new ToolClient(this.#root, { tracesScript: true });
        await within(TRACED_RUN, ask(this.#client, given).catch(() => {}));
        const message = `it did not end within ${this.#seconds}s; if it needs longer, raise --timeout`;
        throw new PlainError(message, { file, line: this.#client.lineReached });
      }
      const { value, variables, files } = evaluated;
      for (const path of files) this.files.add(path);
      const set = Object.entries(variables).filter((entry): entry is [string, string] => entry[1] !== null);
      return { options: asObject(value), variables: Object.fromEntries(set) };
    } catch (error) {
      const place = error instanceof PlainError ? error.place : undefined;
      const isElsewhere = place !== undefined && place.file !== file;
      throw Object.assign(new PlainError(messageOf(error), place ?? { file }), isElsewhere && { loadedBy: file });
    } finally {
      process.chdir(home);
    }
  }
}

/** Nothing if the time is up first. It leaves no timer, which would pass for work that a test has left. */
function within<T>(milliseconds: number, answer: Promise<T>): Promise<T | undefined> {
  const { promise: timeUp, resolve: giveUp } = Promise.withResolvers<undefined>();
  const timer = setTimeout(() => giveUp(undefined), milliseconds);
  return Promise.race([answer, timeUp]).finally(() => clearTimeout(timer));
}

async function parseData(file: string): Promise<unknown> {
  const text = readSource(file);
  try {
    return (file.endsWith(".toml") ? await import("@std/toml") : await import("yaml")).parse(text);
  } catch (error) {
    const [offset] = (asObject(error).pos ?? []) as number[];
    const line = offset === undefined ? undefined : lineAt(text, offset);
    throw new PlainError(messageOf(error).split("\n")[0].replace(/:$/, ""), { file, line });
  }
}
