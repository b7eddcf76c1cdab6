/** The values of the flags that were given, typed by the table. */

import { parseArgs } from "@std/cli/parse-args";
import { type Option, type OptionKey, OPTIONS, type ValueOf } from "./options.ts";
import type { Scanned } from "./scan.ts";

export class Flags {
  readonly #texts: Record<string, string[] | undefined>;

  /** Later sources win. */
  constructor(...sources: Scanned[]) {
    const uses = sources.flatMap((source) => source.uses);
    const keys = uses.map((use) => use.key);
    const parsed: object = keys.length === 0
      ? {}
      : parseArgs(uses.map((use) => `--${use.key}=${use.value}`), { string: keys, collect: keys });
    this.#texts = { ...parsed };
  }

  /** What was written for each use of any option, a plugin's too. */
  texts(key: string): string[] {
    return this.#texts[key] ?? [];
  }

  has(key: OptionKey): boolean {
    return key in this.#texts;
  }

  count(key: OptionKey): number {
    return this.texts(key).length;
  }

  /** The value of the last use; nothing if there was none, or it had none. */
  last<K extends OptionKey>(key: K): ValueOf<K> | undefined {
    const text = this.texts(key).at(-1);
    return text ? read(key, text) : undefined;
  }

  /** The values of all uses that had one. */
  all<K extends OptionKey>(key: K): ValueOf<K>[] {
    return this.texts(key).filter(Boolean).map((text) => read(key, text));
  }
}

function read<K extends OptionKey>(key: K, text: string): ValueOf<K> {
  return (OPTIONS[key] as Option).value?.read(text) as ValueOf<K>;
}

/** The spelling of an option that messages use. */
export function flagOf(key: OptionKey): string {
  return OPTIONS[key].flags[0];
}
