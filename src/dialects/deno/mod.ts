/** `Deno.test`, with its steps. */

import { pathToFileURL } from "node:url";
import { Skipped } from "../../base/errors.ts";
import { toJson } from "../../base/originals.ts";
import { relativeId } from "../../base/paths.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { type Loading, loadings } from "../loading/state.ts";
import { withHint } from "../hints.ts";
import { type Callback, checkedHook, hooksMadeBy } from "../suites/chain.ts";
import type { Site } from "../suites/locate.ts";
import { locate, register } from "../suites/registry.ts";
import { formatTitle, rowsOf, type TitleStyle } from "../suites/titles.ts";
import type { Dialect, HookKind, Test } from "../suites/tree.ts";
import type { SnapshotOptions } from "./snapshots.ts";

const DENO: Dialect = { name: "deno", reversesAfterHooks: true };
const snapshots = (): typeof import("./snapshots.ts") => require("./snapshots.ts");
const show = (value: unknown) => typeof value === "object" ? toJson(value) : String(value);
const TITLES: TitleStyle = {
  variable: show,
  placeholder(token, value) {
    if (/[dif]/.test(token)) return String(token === "%f" ? Number(value) : Math.trunc(Number(value)));
    return token === "%s" ? String(value) : /[joO]/.test(token) ? show(value) : undefined;
  },
};

interface Definition {
  name: string;
  fn: Callback;
  ignore?: boolean;
  only?: boolean;
  timeout?: number;
  retry?: number;
  repeats?: number;
  permissions?: unknown;
  sanitizeOps?: boolean;
  sanitizeResources?: boolean;
}

/** A name, options and a function may each be given apart, or in one object. */
function definitionOf(args: unknown[], what: string): Definition {
  const definition: Partial<Definition> = {};
  for (const arg of args) {
    if (typeof arg === "string") definition.name = arg;
    else if (typeof arg === "function") definition.fn = arg as Callback;
    else Object.assign(definition, arg);
  }
  if (typeof definition.fn !== "function") throw new TypeError(`The ${what} needs a function`);
  if (definition.name === undefined && !definition.fn.name) throw new TypeError(`The ${what} needs a name`);
  definition.name ??= definition.fn.name;
  return definition as Definition;
}

class TestContext {
  readonly name: string;
  readonly origin: string;
  readonly parent: TestContext | undefined;
  readonly #item: ItemContext;
  readonly #running = new Set<Definition>();
  #hasEnded = false;

  constructor(name: string, item: ItemContext, parent?: TestContext) {
    this.name = name;
    this.origin = parent?.origin ?? pathToFileURL(item.path).href;
    this.parent = parent;
    this.#item = item;
  }

  step = async (...args: unknown[]): Promise<boolean> => {
    const step = definitionOf(args, "step");
    if (this.#hasEnded) {
      throw new Error(`Cannot run the step "${step.name}": "${this.name}" has ended; await each step`);
    }
    this.#running.add(step);
    const passed = await this.#item.subTest(step.name, async () => {
      try {
        if (step.ignore) throw new Skipped();
        await TestContext.call(new TestContext(step.name, this.#item, this), step.fn);
      } catch (thrown) {
        throw withHint(thrown);
      } finally {
        this.#running.delete(step);
      }
    });
    return passed && !step.ignore;
  };

  assertSnapshot = (actual: unknown, options?: string | SnapshotOptions): Promise<void> =>
    snapshots().assertSnapshot(this, actual, options);

  static async call(context: TestContext, fn: Callback): Promise<void> {
    try {
      await fn(context);
    } finally {
      context.#hasEnded = true;
    }
    const [left] = context.#running;
    if (left) throw new Error(`The step "${left.name}" had not ended when "${context.name}" did; await each step`);
  }
}

const warned = new WeakMap<Loading, Set<string>>();

/** The test runs all the same, but checks less than it asks for. */
function warnOf(option: string, line?: number): void {
  const loading = loadings.current;
  if (!loading || warned.get(loading)?.has(option)) return;
  warned.set(loading, new Set([...warned.get(loading) ?? [], option]));
  const { settings, path, warn } = loading.context;
  warn({ file: relativeId(settings.root, path), line, message: `The option ${option} of Deno.test is not enforced` });
}

function declare(definition: Definition, site?: Site): void {
  const { name, fn, ignore, only, timeout, retry, repeats, permissions = "inherit" } = definition;
  const { line } = register<Test>({
    kind: "test",
    dialect: DENO,
    title: name,
    options: { skip: ignore ? "" : undefined, only: Boolean(only), timeout, retries: retry, repeats },
    source: fn,
    call: ({ item }) => TestContext.call(new TestContext(name, item), fn),
  }, site);
  if (permissions !== "inherit") warnOf("permissions", line);
  for (const option of ["sanitizeOps", "sanitizeResources"] as const) if (definition[option]) warnOf(option, line);
}

function variant(fixed: Partial<Definition>) {
  const each = (table: unknown) => (...args: unknown[]): void => {
    const definition = { ...definitionOf(args, "test"), ...fixed };
    const site = locate(definition.name, definition.fn);
    rowsOf([table]).forEach((row, index) => {
      const values = Array.isArray(row) ? row : [row];
      const name = formatTitle(definition.name, values, index, TITLES);
      declare({ ...definition, name, fn: (context) => definition.fn(...values, context) }, site);
    });
  };
  return Object.assign((...args: unknown[]): void => declare({ ...definitionOf(args, "test"), ...fixed }), { each });
}

const hook = (kind: HookKind) => (given: unknown): void => {
  const callback = checkedHook(kind, given);
  register({ kind, dialect: DENO, source: callback, call: () => callback() });
};

export const test = Object.assign(variant({}), {
  ignore: variant({ ignore: true }),
  only: variant({ only: true }),
  ...hooksMadeBy(hook),
  sanitizer({ ops, resources }: { ops?: boolean; resources?: boolean }): void {
    if (ops || resources) warnOf("sanitizer");
  },
});
