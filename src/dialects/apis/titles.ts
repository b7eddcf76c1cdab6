/** The rows of `each`, and the titles that are made from them. */

import { format, inspect } from "node:util";
import { toJson } from "../../base/originals.ts";

/** How a dialect prints values in titles. */
export interface TitleStyle {
  /** For `$name`. */
  variable(value: unknown): string;
  /** Whether `$0` stands for the first value of a row. */
  hasPositions?: true;
  /** For `%o`, `%O` and `%p`, where it is not as in `util.format`. */
  object?(value: unknown): string;
}

export function inspectOnOneLine(value: unknown): string {
  return inspect(value, { breakLength: Infinity, compact: true });
}

export function pretty(value: unknown, maxDepth = Infinity): string {
  const { format }: typeof import("@vitest/pretty-format") = require("@vitest/pretty-format");
  return format(value, { min: true, maxDepth });
}

/** A title may be given as a class or a function. */
export function titleOf(given: unknown): string {
  return typeof given === "function" ? given.name : String(given);
}

/** The arguments of `each` are an array, or a tagged template whose first line names its columns. */
export function rowsOf([table, ...cells]: unknown[]): unknown[] {
  if (!Array.isArray(table)) throw new TypeError(`each takes an array of rows, not ${inspectOnOneLine(table)}`);
  if (!("raw" in table)) return table;
  const names = String(table[0]).split("|").map((name) => name.trim());
  if (cells.length % names.length !== 0) {
    throw new TypeError(`The table of each has ${cells.length} cells, which do not fill rows of ${names.join(", ")}`);
  }
  return Array.from(
    { length: cells.length / names.length },
    (_, row) => Object.fromEntries(names.map((name, column) => [name, cells[row * names.length + column]])),
  );
}

/** Rows are spread only if all of them are arrays. */
export function argumentsOf(rows: unknown[]): unknown[][] {
  return rows.every(Array.isArray) ? rows : rows.map((row) => [row]);
}

export function formatTitle(template: string, values: unknown[], index: number, style: TitleStyle): string {
  const [first] = values;
  const isRecord = typeof first === "object" && first !== null && !Array.isArray(first);
  let next = 0;
  return template.replace(/%[%#$sdifjoOpc]|\$#|\$([\p{ID_Continue}$]+(?:\.[\p{ID_Continue}$]+)*)/gu, (token, path) => {
    if (path) {
      const keys: string[] = path.split(".");
      const holder = isRecord && keys[0] in first ? first : style.hasPositions && /^\d+$/.test(keys[0]) && values;
      return holder ? style.variable(keys.reduce<unknown>((value, key) => Object(value)[key], holder)) : token;
    }
    if (token === "%%") return "%";
    if (token === "%#" || token === "$#") return String(index);
    if (token === "%$") return String(index + 1);
    return next < values.length ? formatOne(token, values[next++], style) : token;
  });
}

/** The hosts' `util.format` differ a little, and a title is part of an id, so the common cases are spelled out. */
function formatOne(token: string, value: unknown, style: TitleStyle): string {
  if (token === "%p") return (style.object ?? pretty)(value);
  if (style.object && /o/i.test(token)) return style.object(value);
  if (token === "%s" && (typeof value === "string" || typeof value === "function")) return String(value);
  if (token === "%j" && typeof value === "string") return toJson(value);
  return format(token, value);
}
