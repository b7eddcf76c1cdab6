/** Finds, reads and checks the configuration. */

import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { decodeText } from "../base/decode.ts";
import { messageOf, UsageError } from "../base/errors.ts";
import { didYouMean } from "../base/nearest.ts";
import { relativeId } from "../base/paths.ts";
import { ROOT_FILES } from "./root.ts";
import { MOST_SECONDS, SECONDS } from "./value_types.ts";

export interface Config {
  testpaths?: string[];
  addopts?: string | string[];
  files?: string[];
  ignore?: string[];
  markers?: string[];
  plugins?: string[];
  preload?: string[];
  timeout?: number;
}

export interface ConfigFile {
  /** Relative to the working directory, for messages. */
  name: string;
  config: Config;
}

type Rule = [wanted: string, holds: (value: unknown) => boolean];

function isList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((entry) => typeof entry === "string");
}

function listOf(things: string, example: string): Rule {
  return [
    `a list of ${things}, such as ["${example}"]`,
    (value) => isList(value) && value.every((entry) => entry.trim()),
  ];
}

const RULES: Record<keyof Config, Rule> = {
  testpaths: listOf("paths", "tests"),
  addopts: ['a list of arguments, such as ["-k", "not slow"], or one text', (v) => typeof v === "string" || isList(v)],
  files: listOf("patterns", "check_*.ts"),
  ignore: listOf("paths or patterns", "vendor"),
  markers: listOf("names", "slow: takes over a second"),
  plugins: listOf("paths or packages", "./tools/plugin.ts"),
  preload: listOf("paths or packages", "./setup.ts"),
  timeout: [SECONDS.wanted, (value) => typeof value === "number" && value >= 0 && value <= MOST_SECONDS],
};

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function shown(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > 40 ? `${text.slice(0, 37)}...` : text;
}

/** The first thing wrong with a configuration, and the key at which it is. */
function faultOf(config: unknown): { key?: string; fault: string } | undefined {
  if (!isObject(config)) return { fault: `has ${shown(config)} as the configuration, which must be an object` };
  const known = Object.keys(RULES);
  for (const [key, value] of Object.entries(config)) {
    if (key === "$schema") continue;
    if (!known.includes(key)) {
      return {
        key,
        fault: `has the unknown key "${key}"${didYouMean(key, known) || `; the keys are ${known.join(", ")}`}`,
      };
    }
    const [wanted, holds] = RULES[key as keyof Config];
    if (!holds(value)) return { key, fault: `sets "${key}" to ${shown(value)}, but it takes ${wanted}` };
  }
}

async function readJson(path: string, name: string): Promise<{ text: string; value: unknown }> {
  let text: string;
  try {
    text = decodeText(readFileSync(path));
  } catch (error) {
    throw new UsageError(`Cannot read "${name}": ${messageOf(error)}`);
  }
  try {
    return { text, value: JSON.parse(text) };
  } catch {
    return { text, value: (await import("./jsonc.ts")).parseJsonc(text, name) };
  }
}

/** The configuration in a file; nothing if the file belongs to another tool and has no `"runner"` key. */
export async function readConfig(path: string, cwd: string): Promise<ConfigFile | undefined> {
  const name = relativeId(cwd, path);
  const { text, value } = await readJson(path, name);
  const keyed = isObject(value) && Object.hasOwn(value, "runner");
  if (!keyed && ROOT_FILES.indexOf(basename(path)) > 0) return;
  const config = keyed ? value.runner : value;
  const found = faultOf(config);
  // Bytes that are not UTF-8 would turn into a path or a name that quietly matches nothing.
  const garbled = !found && Object.entries(config as Config).find(([, entry]) => String(entry).includes("\ufffd"));
  if (!found && !garbled) return { name, config: config as Config };
  const { key, fault } = garbled ? { key: garbled[0], fault: "is not valid text; save the file as UTF-8" } : found!;
  const line = (await import("./jsonc.ts")).lineOfKey(text, [
    ...keyed ? ["runner"] : [],
    ...key === undefined ? [] : [key],
  ]);
  throw new UsageError(`Cannot read "${name}": line ${line} ${fault}`);
}

/** The first configuration that the root's files hold. */
export async function findConfig(root: string, cwd: string): Promise<ConfigFile | undefined> {
  for (const name of ROOT_FILES) {
    const path = join(root, name);
    const found = existsSync(path) && await readConfig(path, cwd);
    if (found) return found;
  }
}
