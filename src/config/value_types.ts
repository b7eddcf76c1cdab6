/** The kinds of value that flags take: how each is read, described and completed. */

import { unlessThrows } from "../base/errors.ts";

export interface ValueType<T = unknown> {
  /** Stands for the value in `--help`. */
  name: string;
  /** Ends the sentence "it takes ...". */
  wanted: string;
  /** Gives nothing if the text is no such value. */
  read(text: string): T | undefined;
  /** What a shell offers: these words, or paths. */
  offers?: readonly string[] | "file" | "folder";
}

export function text(name: string, wanted: string, offers?: ValueType["offers"]): ValueType<string> {
  return { name, wanted, offers, read: (text) => text || undefined };
}

export function matching(name: string, wanted: string, pattern: RegExp): ValueType<string> {
  return { name, wanted, read: (text) => pattern.test(text) ? text : undefined };
}

export function oneOf<const T extends string>(...choices: T[]): ValueType<T> {
  return {
    name: choices.join("|"),
    wanted: choices.length === 1 ? choices[0] : `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`,
    offers: choices,
    read: (text) => choices.find((choice) => choice === text),
  };
}

function number(name: string, wanted: string, form: RegExp, least: number, most: number): ValueType<number> {
  return { name, wanted, read: (text) => form.test(text) && +text >= least && +text <= most ? +text : undefined };
}

export function wholeNumber(name: string, least = 0): ValueType<number> {
  return number(name, `a whole number, ${least} or more`, /^\d+$/, least, Number.MAX_SAFE_INTEGER);
}

/** Timers count milliseconds in 32 bits, and fire at once if given more. */
export const MOST_SECONDS = 2_000_000;
export const MOST_WORKERS = 1024;
const DECIMAL = /^(\d+\.?\d*|\.\d+)$/;

export const FILE = text("FILE", "the path of a file", "file");
export const FOLDER = text("DIR", "the path of a folder", "folder");
export const MODULE = text("MODULE", "a path or the name of a package", "file");
export const SECONDS = number("SECONDS", `a number of seconds from 0 to ${MOST_SECONDS}`, DECIMAL, 0, MOST_SECONDS);
export const PERCENT = number("N", "a percentage from 0 to 100", DECIMAL, 0, 100);
export const NUMBER = number("N", "a number", /\d/, -Number.MAX_VALUE, Number.MAX_VALUE);

/** May be empty, which undoes a value from `addopts`. */
export const ANY_TEXT: ValueType<string> = { name: "VALUE", wanted: "a value", read: (text) => text };
export const EXPRESSION: ValueType<string> = { ...ANY_TEXT, name: "EXPRESSION", wanted: "an expression" };

export const REGULAR_EXPRESSION: ValueType<string> = {
  name: "PATTERN",
  wanted: "a regular expression",
  read: (text) => unlessThrows(() => new RegExp(text)) && text,
};

/** `runner --tap a.test.ts` must not write a report over the test. */
export const REPORT_FILE: ValueType<string> = {
  ...FILE,
  wanted: "the path of a report to write, which cannot be a source, data or configuration file",
  read: (text) =>
    /^$|\.([cm]?[jt]s|[jt]sx|test)$|(^|[\\/])(package|deno|runner)\.jsonc?$/.test(text) ? undefined : text,
};

export const WORKERS: ValueType<number | "auto"> = {
  name: "N|auto",
  wanted: `auto, or a whole number from 0 to ${MOST_WORKERS}`,
  offers: ["auto"],
  read: (text) => text === "auto" ? text : /^\d+$/.test(text) && +text <= MOST_WORKERS ? +text : undefined,
};

export const SHARD: ValueType<{ index: number; count: number }> = {
  name: "I/N",
  wanted: "I/N, with I from 1 to N, such as 2/3",
  read(text) {
    const [index, count] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
    return index >= 1 && index <= count ? { index, count } : undefined;
  },
};

export const ADDRESS: ValueType<string> = {
  name: "[ADDRESS:]PORT",
  wanted: "a port from 0 to 65535, with or without ADDRESS: before it",
  read: (text) => Number(/^(?:\S+:)?(\d+)$/.exec(text)?.[1]) <= 65535 ? text : undefined,
};
