/** The `test` and `describe` of Jest, Vitest and Bun: functions with modifiers such as `.skip` and `.each`. */

import type { Site } from "./locate.ts";
import { locate, register, registerSuite } from "./registry.ts";
import { argumentsOf, formatTitle, rowsOf, titleOf, type TitleStyle } from "./titles.ts";
import type { Dialect, HookKind, Options, RetryRule, Suite, Test } from "./tree.ts";
import { createSuite } from "./tree.ts";

// deno-lint-ignore no-explicit-any
export type Callback = (this: any, ...args: any[]) => unknown;

/** The modifiers of a call, and what its options say. */
export interface Flags {
  skip?: boolean;
  only?: boolean;
  todo?: boolean;
  fails?: boolean;
  concurrent?: boolean;
  sequential?: boolean;
  timeout?: number;
  retry?: number | RetryRule;
  repeats?: number;
  [other: string]: unknown;
}

export interface Declaration {
  title: string;
  flags: Flags;
  callback: Callback | undefined;
  /** The values from `each` or `for`. */
  row?: { values: unknown[]; isWhole: boolean };
  site?: Site;
}

export interface Grammar {
  /** The properties that set a flag. Those that set none, such as `shuffle`, are accepted and change nothing. */
  modifiers: Record<string, keyof Flags | undefined>;
  /** The methods that set a flag if their argument is, or is not, true. */
  conditions?: Record<string, [flag: keyof Flags | undefined, when: boolean]>;
  titles: TitleStyle;
  /** It has `.for`, which passes each row whole. */
  hasFor?: true;
  /** An empty table is a mistake. */
  needsRows?: true;
}

export type Chain = ((...args: unknown[]) => void) & Record<string, unknown>;

/** `extras` gives further properties for each link of the chain. */
export function createChain(
  grammar: Grammar,
  declare: (declaration: Declaration) => void,
  extras?: (flags: Flags) => object,
  flags: Flags = {},
): Chain {
  const self = (...args: unknown[]) => declare(read(args, flags));
  const withFlag = (flag: keyof Flags | undefined) =>
    flag ? createChain(grammar, declare, extras, { ...flags, [flag]: true }) : self;
  const table = (isWhole: boolean) => (...source: unknown[]) => {
    const rows = rowsOf(source);
    if (rows.length === 0 && grammar.needsRows) throw new TypeError("each was given an empty array of rows");
    return (...args: unknown[]) => {
      const declaration = read(args, flags);
      const site = locate(declaration.title, declaration.callback);
      argumentsOf(rows).forEach((values, index) => {
        const row = rows[index];
        const title = formatTitle(declaration.title, Array.isArray(row) ? row : [row], index, grammar.titles);
        declare({ ...declaration, title, site, row: { values: isWhole ? [row] : values, isWhole } });
      });
    };
  };
  for (const [name, flag] of Object.entries(grammar.modifiers)) {
    let link: unknown;
    const set = (value: unknown) => void (link = value);
    Object.defineProperty(self, name, { get: () => link ??= withFlag(flag), set, configurable: true });
  }
  for (const [name, [flag, when]] of Object.entries(grammar.conditions ?? {})) {
    Object.assign(self, { [name]: (condition: unknown) => Boolean(condition) === when ? withFlag(flag) : self });
  }
  return Object.assign(self, { each: table(false) }, grammar.hasFor && { for: table(true) }, extras?.(flags)) as Chain;
}

/** Options may stand before or after the callback, and a number is a time limit. */
function read([title, ...rest]: unknown[], flags: Flags): Declaration {
  let callback: Callback | undefined;
  for (const value of rest) {
    if (typeof value === "function") callback ??= value as Callback;
    else if (typeof value === "number") flags = { ...flags, timeout: value };
    else if (typeof value === "object") flags = { ...flags, ...value };
    else if (value !== undefined) throw new TypeError(`"${titleOf(title)}" needs a function, not a ${typeof value}`);
  }
  if (rest.length === 0 && typeof title === "function") callback = title as Callback;
  return { title: titleOf(title), flags, callback };
}

export function optionsOf({ flags, callback }: Declaration): Options {
  const { skip, only, todo, fails, timeout, retry, repeats, concurrent, sequential } = flags;
  return {
    skip: todo || (!callback && !skip) ? "todo" : skip ? "" : undefined,
    only: Boolean(only),
    timeout,
    retries: typeof retry === "object" ? retry.count : retry,
    retryRule: typeof retry === "number" ? { count: retry } : retry,
    repeats,
    concurrent: sequential ? false : concurrent,
    marks: fails ? [{ name: "xfail", args: ["", { strict: true }] }] : undefined,
  };
}

export function declareTest(
  dialect: Dialect,
  declaration: Declaration,
  call: Test["call"],
  more?: Partial<Test>,
): Test {
  const { title, callback: source, site } = declaration;
  return register({ kind: "test", dialect, title, options: optionsOf(declaration), source, call, ...more }, site);
}

/** `bare` gives the arguments of a body that has no row. */
export function declareSuite(dialect: Dialect, declaration: Declaration, bare: () => unknown[] = () => []): Suite {
  const { title, callback, row, site } = declaration;
  const suite = createSuite(dialect, title, optionsOf(declaration), callback);
  return registerSuite(suite, () => callback?.(...row?.values ?? bare()), site);
}

/** The four usual hooks of a module, by their names. */
export function hooksMadeBy<T>(make: (kind: HookKind) => T): Record<HookKind, T> {
  const kinds = ["beforeAll", "afterAll", "beforeEach", "afterEach"] as const;
  return Object.fromEntries(kinds.map((kind) => [kind, make(kind)])) as Record<HookKind, T>;
}

/** The callback of a hook. */
export function checkedHook(kind: string, callback: unknown): Callback {
  if (typeof callback !== "function") throw new TypeError(`${kind} takes a function, not ${typeof callback}`);
  return callback as Callback;
}

/** A function that stands for a part of an API that is not supported. */
export function unsupported(name: string, advice = ""): () => never {
  return () => {
    throw new Error(`${name} is not supported by this runner${advice && `; ${advice}`}`);
  };
}
