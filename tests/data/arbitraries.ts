/** Random data files, and output that tries to look like their syntax. */

import fc from "fast-check";
import type { Encoding } from "../../src/data/encoding.ts";

export const ENCODINGS: Encoding[] = (["utf-8", "utf-16le", "utf-16be"] as const)
  .flatMap((name) => [{ name, marked: false }, { name, marked: true }]);

const pieces = (units: string[], maxLength: number) => fc.string({ unit: fc.constantFrom(...units), maxLength });

// deno-fmt-ignore
const SYNTAX = [
  "[", "]", "[out]", "[case x]", "[Case x]", "[file f]", "[out", "[..]", "...", "--", "-", "\\", "\\|", "\\[", "|", " ",
  "\t", "#", " # ", "\\#", " # E: ", " // ", " // N: ", "a", "b", "é", "😀", "\0", "\x1b[0m", "\ufeff", "\u2028", "$&",
];

export const hostileLine = pieces(SYNTAX, 4);

const message = fc.tuple(
  fc.constantFrom("main", "main", "main", "lib", "other"),
  fc.integer({ min: 1, max: 4 }),
  fc.constantFrom("", "", "7:"),
  fc.constantFrom("error", "warning", "note"),
  fc.oneof(fc.constantFrom("one", "two"), hostileLine),
);
const format = ([name, line, column, severity, text]: [string, number, string, string, string]) =>
  `${name}:${line}:${column} ${severity}: ${text}`;
const sortKey = ([name, line]: [string, number, ...unknown[]]) =>
  (name === "main" ? 10 : name === "lib" ? 20 : 0) + line;

/** Any text, then messages: in any order, or in the order that inline expectations need. */
export const output = fc.tuple(
  fc.array(fc.oneof(hostileLine, fc.constantFrom("a", "b", "", "id 5", "x\ry", "\ud800")), { maxLength: 4 }),
  fc.array(message, { maxLength: 5 }),
  fc.boolean(),
).map(([lines, messages, sorted]) => {
  const ordered = sorted ? messages.toSorted((a, b) => sortKey(a) - sortKey(b)) : messages;
  return [...lines, ...ordered.map(format)].join("\n");
});

const COMMON = ["", "", "-- note", "--", "a", "b", "a  ", "----x", "\\[x]", "\\|y\\", "\\|", "a \\", "[1, 2]"];
// deno-fmt-ignore
const CODE = [
  "x  # E: one", "x // W:7: two  ", "  # N: one", "x # E: one # noqa", "x  # E: one \\\n-- between\n   # N: two",
  "x # E: o\\\n  ne", "[x]  # E: one", "\\[x] // E: a \\# b", "x \\ # E: two", "\tx\\\n y # E: one // E: two", "[a b",
];
const rows = (more: string[]) => fc.array(fc.constantFrom(...COMMON, ...more), { maxLength: 5 });
const section = (header: string, more: string[]) => fc.option(rows(more).map((body) => [header, ...body]), { freq: 2 });
const OUT = ["main:1: error: one", "id [..]", "...", "[..]"];

/** The rows below `[case NAME]`. */
export const caseBody = fc.tuple(
  rows(CODE),
  section("[out]", OUT),
  section("[file lib]", CODE),
  section("[out no]", OUT),
  section("[out pattern yes]", OUT),
  section("[stale]", CODE),
  section("[out2]", OUT),
).map((parts) => parts.flatMap((part) => part ?? []).flatMap((row) => row.split("\n")));

/** How a file is saved. The line ends are used in turn. */
export const form = fc.record({
  encoding: fc.constantFrom(...ENCODINGS),
  ends: fc.constantFrom(["\n"], ["\r\n"], ["\r"], ["\n", "\r\n", "\r\n"]),
  lastNewline: fc.boolean(),
});
