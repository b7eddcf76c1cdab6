/** Turns the flags that plugins add into rows of the table, and reads their values. */

import { UsageError } from "../base/errors.ts";
import { ANY_TEXT, NUMBER } from "../config/value_types.ts";
import type { PluginOption, Settings } from "../model/settings.ts";
import type { Flags } from "./flags.ts";
import { type Option, OPTIONS, type OptionTable } from "./options.ts";

/** Apart from the built-in keys, and from the names that `parseArgs` treats specially: `no-x`, `constructor`. */
function keyOf(option: PluginOption): string {
  return `plugin${option.flag}`;
}

export function pluginTable(added: readonly PluginOption[]): OptionTable {
  const table: Record<string, Option> = {};
  for (const option of added) {
    const { flag, type } = option;
    const refuse = (why: string) => new UsageError(`A plugin cannot add the flag "${flag}": ${why}`);
    if (!/^--[a-z\d][\w-]*$/i.test(flag)) throw refuse("a flag is two dashes and a name, such as --runslow");
    if (!["boolean", "string", "number"].includes(type)) {
      throw refuse('its type must be "boolean", "string" or "number"');
    }
    if (Object.values<Option>(OPTIONS).some(({ flags, yields }) => flags.includes(flag) && !yields)) {
      throw refuse("the runner has it already");
    }
    if (added.some((other) => other.flag === flag && other.type !== type)) throw refuse("it is added with two types");
    const value = { boolean: undefined, string: ANY_TEXT, number: NUMBER }[type];
    const usual = value && option.default !== undefined ? ` (${option.default})` : "";
    table[keyOf(option)] = { flags: [flag], value, help: `${option.help ?? ""}${usual}`.trim() };
  }
  return table;
}

export function pluginValues(added: readonly PluginOption[], flags: Flags): Settings["pluginOptions"] {
  return Object.fromEntries(added.map((option) => {
    const text = flags.texts(keyOf(option)).at(-1);
    const name = option.flag.slice(2);
    if (option.type === "boolean") return [name, text !== undefined || (option.default ?? false)];
    return [name, text === undefined ? option.default : option.type === "number" ? Number(text) : text];
  }));
}
