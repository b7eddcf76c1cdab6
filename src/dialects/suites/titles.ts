/** The rows of `each`, and the titles that are made from them. */

import { format, inspect } from "node:util";

/** How a dialect prints values in titles. */
export interface TitleStyle {
  /** For `$name`. */
  variable(value: unknown): string;
  /** Whether `$0` stands for the first value of a row. */
  hasPositions?: true;
  /** For `%s` and its kin. Nothing if the dialect does not know the token. */
  placeholder(token: string, value: unknown): string | undefined;
}

export function inspectOnOneLine(value: unknown): string {
  return inspect(value, { breakLength: Infinity, compact: true, depth: Infinity });
}

/** A string as it is, and an object on one line. */
export function plainStyle(show: (value: unknown) => string): TitleStyle {
  const variable = (value: unknown) => typeof value === "string" ? value : show(value);
  return {
    variable,
    placeholder: (token, value) =>
      token === "%s" ? variable(value) : /[oOp]/.test(token) ? show(value) : format(token, value),
  };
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
    if (next >= values.length) return token;
    // The commonest case is the same everywhere, and needs nothing loaded.
    const text = token === "%s" && typeof values[next] === "string"
      ? values[next] as string
      : style.placeholder(token, values[next]);
    if (text !== undefined) next++;
    return text ?? token;
  });
}
