/**
 * Tells flags, their values and paths apart, by the table. `parseArgs` guesses at this: it reads `-k -slow` as five
 * flags, `-kx` as two and `007` as 7, so it is only given what has been spelt out here.
 */

import { UsageError } from "../base/errors.ts";
import { didYouMean } from "../base/text.ts";
import { EXPRESSION } from "../config/value_types.ts";
import type { Option, OptionTable } from "./options.ts";

/** Arguments from one place. */
export interface Source {
  words: readonly string[];
  /** Names the place in messages, unless it is the command line. */
  origin?: string;
}

export interface Scanned {
  /** Each use of an option, with its checked value; empty if it has none. */
  uses: { key: string; value: string }[];
  /** `after` is an unknown flag just before the word, whose value it may really be. */
  paths: { text: string; after?: string }[];
}

export interface Grammar {
  options: OptionTable;
  /** Pass over unknown flags, which a plugin may yet add. */
  lenient: boolean;
  /** Whether a word names something to test, and so is not the value of a flag that can do without one. */
  isTarget(word: string): boolean;
}

/** A negative number is a value. */
function isFlag(word: string): boolean {
  return /^-[^\d.]/.test(word);
}

export function scan({ words, origin }: Source, { options, lenient, isTarget }: Grammar): Scanned {
  const scanned: Scanned = { uses: [], paths: [] };
  if (words.length === 0) return scanned;
  const keys = new Map<string, string>();
  for (const key in options) for (const flag of options[key].flags) keys.set(flag, key);
  const where = origin ? ` in ${origin}` : "";
  let at = 0;

  function takeNext({ value: type, optional }: Option): string | undefined {
    const next = words[at];
    if (!type || next === undefined) return;
    const fits = optional
      ? !isFlag(next) && type.read(next) !== undefined && !isTarget(next)
      : !isFlag(next) || type === EXPRESSION && !next.startsWith("--");
    return fits ? words[at++] : undefined;
  }

  function use(flag: string, key: string, value: string | undefined): void {
    const { value: type, optional, means } = options[key];
    if (value === undefined) {
      if (type && !optional) {
        throw new UsageError(`Cannot use ${flag}${where} without a value: it takes ${type.wanted}`);
      }
    } else if (type?.read(value) === undefined) {
      const hint = Array.isArray(type?.offers) ? didYouMean(value, type.offers) : "";
      throw new UsageError(`Cannot use "${value}" for ${flag}${where}: it takes ${type?.wanted ?? "no value"}${hint}`);
    }
    scanned.uses.push(means ? { key: means[0], value: means[1] } : { key, value: value ?? "" });
  }

  function unknown(flag: string, word: string): UsageError {
    const long = [...keys.keys()].filter((known) => known.length > 2);
    const name = word.replace(/^-+|=.*/gs, "");
    const begun = name.length > 2 ? long.find((known) => known.startsWith(`--${name}`)) : undefined;
    const near = name.length > 1 && (word.startsWith("--") || name.length > 3) ? didYouMean(`--${name}`, long) : "";
    const { adviceOn }: typeof import("./other_flags.ts") = require("./other_flags.ts");
    const advice = word.split("=")[0] === flag && adviceOn(flag);
    const hint = (advice ? `; ${advice}` : begun ? `; did you mean "${begun}"?` : near) || "; --help lists the flags";
    const inWord = word.startsWith("--") || flag === word ? "" : ` in ${word}`;
    return new UsageError(`Unknown flag ${flag}${inWord}${where}${hint}`);
  }

  function readLong(word: string): void {
    const equals = word.indexOf("=");
    const flag = equals < 0 ? word : word.slice(0, equals);
    const key = keys.get(flag);
    if (key) return use(flag, key, equals < 0 ? takeNext(options[key]) : word.slice(equals + 1));
    if (!lenient) throw unknown(flag, word);
    if (equals < 0 && at < words.length && !isFlag(words[at])) scanned.paths.push({ text: words[at++], after: flag });
  }

  function readShorts(word: string): void {
    // Read letter by letter, `-pdb` would load the plugin "db".
    if (word.length > 3 && keys.has(`-${word.split("=")[0]}`)) throw unknown(word, word);
    for (let i = 1; i < word.length; i++) {
      const flag = `-${word[i]}`;
      const key = keys.get(flag);
      // Plugins add only long flags, so this cannot become known later.
      if (!key) throw unknown(flag, word);
      const rest = word.slice(i + 1);
      if (rest.startsWith("=")) return use(flag, key, rest.slice(1));
      if (options[key].value && !options[key].optional) return use(flag, key, rest || takeNext(options[key]));
      use(flag, key, undefined);
    }
  }

  while (at < words.length) {
    const word = words[at++];
    if (word === "--") break;
    if (word.startsWith("--")) readLong(word);
    else if (isFlag(word)) readShorts(word);
    else scanned.paths.push({ text: word });
  }
  for (const text of words.slice(at)) scanned.paths.push({ text });
  return scanned;
}

/** The flags that were scanned, as arguments again. */
export function spelt({ uses }: Scanned, options: OptionTable, except: readonly string[]): string[] {
  return uses.filter(({ key }) => !except.includes(key)).flatMap(({ key, value }) => {
    const [flag] = options[key].flags;
    if (!options[key].value || (!value && options[key].optional)) return flag;
    return flag.startsWith("--") ? `${flag}=${value}` : [flag, value];
  });
}

/** A backslash escapes only spaces, quotes and itself, so that Windows paths can be written as they are. */
const PIECE = /(\s+)|'([^']*)'|"((?:\\.|[^"\\])*)"|\\([\s'"\\])|([^'"])|./gs;

/** Cuts `addopts` and `RUNNER_ADDOPTS` into arguments, as a shell would but with nothing expanded. */
export function splitWords(text: string, origin: string): string[] {
  const words: string[] = [];
  let open = false;
  for (const [piece, space, single, double, escaped, plain] of text.matchAll(PIECE)) {
    if (!space) {
      const part = single ?? double?.replace(/\\(["\\])/g, "$1") ?? escaped ?? plain;
      if (part === undefined) throw new UsageError(`Cannot read ${origin}: a ${piece} is never closed in: ${text}`);
      words.push(open ? words.pop() + part : part);
    }
    open = !space;
  }
  return words;
}
