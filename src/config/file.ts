/** Finds, reads and checks the configuration. */

import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { messageOf, unlessThrows, UsageError } from "../base/errors.ts";
import { decodeText } from "../base/files.ts";
import { relativeId } from "../base/paths.ts";
import { didYouMean } from "../base/text.ts";
import { jsonc } from "../modules/libraries.ts";
import { lineAt } from "../modules/source.ts";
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
  runtime?: string | string[];
  timeout?: number;
}

interface ConfigFile {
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
  runtime: ['"node", "deno", "bun" or a path, or a list of them', (v) => typeof v === "string" || isList(v)],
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
      const advice = didYouMean(key, known) || `; the keys are ${known.join(", ")}`;
      return { key, fault: `has the unknown key "${key}"${advice}` };
    }
    const [wanted, holds] = RULES[key as keyof Config];
    if (!holds(value)) return { key, fault: `sets "${key}" to ${shown(value)}, but it takes ${wanted}` };
  }
  // Bytes that are not UTF-8 would turn into a path or a name that quietly matches nothing.
  const garbled = Object.keys(config).find((key) => String(config[key]).includes("\ufffd"));
  if (garbled) return { key: garbled, fault: "is not valid text; save the file as UTF-8" };
}

/** JSON that may have comments. A text with nothing but those and spaces is an empty object. */
export function parseJsonc(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch { /* Only now is the larger parser worth loading. */ }
  const { value = {}, mistake } = jsonc().parseJsonc(text);
  if (!mistake) return value;
  const { offset, length } = mistake;
  const fault = mistake.message.toLowerCase();
  const found = length ? `at ${text.slice(offset, offset + Math.min(length, 30)).split(/[\r\n]/)[0]}` : "at the end";
  throw new UsageError(`Cannot read "${name}": line ${lineAt(text, offset)} is not valid JSON: ${fault} ${found}`);
}

/** The configuration in a file; nothing if the file belongs to another tool and has no `"runner"` key. */
export function readConfig(path: string, cwd: string): ConfigFile | undefined {
  const name = relativeId(cwd, path);
  let text: string;
  try {
    text = decodeText(readFileSync(path));
  } catch (error) {
    throw new UsageError(`Cannot read "${name}": ${messageOf(error)}`);
  }
  const value = parseJsonc(text, name);
  const keyed = isObject(value) && Object.hasOwn(value, "runner");
  if (!keyed && ROOT_FILES.indexOf(basename(path)) > 0) return;
  const config = keyed ? value.runner : value;
  const found = faultOf(config);
  if (!found) return { name, config: config as Config };
  const keys = keyed ? ["runner"] : [];
  if (found.key !== undefined) keys.push(found.key);
  throw new UsageError(`Cannot read "${name}": line ${lineAt(text, jsonc().offsetOfKey(text, keys))} ${found.fault}`);
}

/** The values of `-o KEY=VALUE`. Each is JSON, or else a plain text, or the entries of a list with spaces between them. */
export function readOverrides(assignments: string[]): Config {
  const config: Record<string, unknown> = {};
  for (const assignment of assignments) {
    const [, key, text] = /^([^=]*)=(.*)$/s.exec(assignment)!;
    const readings = [unlessThrows(() => JSON.parse(text)), text, text.split(/\s+/).filter(Boolean)];
    config[key] = readings.find((value) => value !== undefined && !faultOf({ [key]: value })) ?? text;
    const found = faultOf(config);
    if (found) throw new UsageError(`Cannot use "-o ${assignment}": it ${found.fault}`);
  }
  return config;
}

/** The first configuration that the root's files hold. */
export function findConfig(root: string, cwd: string): ConfigFile | undefined {
  for (const name of ROOT_FILES) {
    const path = join(root, name);
    const found = existsSync(path) && readConfig(path, cwd);
    if (found) return found;
  }
}
