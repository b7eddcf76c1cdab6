// Made from src/mod.ts by `scripts/build types`. Do not edit.
// deno-lint-ignore-file

import { Assertion, ExpectStatic, Tester } from "@vitest/expect";

/** Numbers that are equal within a tolerance. */
/** How far a number may be from the expected one. Within either bound is enough. */
export interface Tolerance {
  /** A fraction of the expected number: 1e-6, or none if only `abs` is given. */
  rel?: number;
  /** A distance: 1e-12. */
  abs?: number;
}
/**
 * Stands for a number, or for a value with numbers at any depth, in `assert.equal` and `assertEqual`. Close is then enough.
 *
 * ```ts
 * import { approx, assert } from "runner";
 *
 * assert.equal({ total: 0.1 + 0.2 }, { total: approx(0.3) });
 * assert.equal([3.1416, 2.7183], approx([Math.PI, Math.E], { abs: 1e-3 }));
 * ```
 */
export declare function approx<T extends number | object>(expected: T, tolerance?: Tolerance): T;
interface Assert {
  (expression: unknown, message?: string): asserts expression;
  /**
   * Fails unless the two values are deeply equal, and shows how they differ.
   *
   * ```ts
   * import { assert } from "runner";
   *
   * assert.equal(new Map([["a", [1, 2]]]), new Map([["a", [1, 2]]]));
   * ```
   */
  equal(actual: unknown, expected: unknown, message?: string): void;
}
/**
 * Fails unless the expression is truthy. In a test module or a `conftest.ts`, the failure shows the values inside it.
 *
 * ```ts
 * import { assert } from "runner";
 *
 * const lines = ["250 ok"];
 * assert(lines.includes("250 ok"), "the greeting is there");
 * ```
 */
export declare const assert: Assert;
/** The class that users extend to run the cases of data files, and the types of what it is given. */
/**
 * One `[word argument]` section of a case.
 *
 * ```ts
 * import { assert, type DataSection } from "runner";
 *
 * const section: DataSection = { id: "stale2", arg: "a, b", lines: [], line: 7 };
 * assert(section.arg?.split(", ").length === 2);
 * ```
 */
export interface DataSection {
  /** The word as it is written, with its step number: `out2`. */
  id: string;
  /** What follows the word, if anything does. */
  arg?: string;
  /** The text below the header, with comments and escapes resolved. */
  lines: string[];
  /** The line of the header in the data file. */
  line: number;
}
/**
 * The case that {@linkcode DataSuite.runCase} is given.
 *
 * ```ts
 * import { type DataCase, DataSuite } from "runner";
 *
 * class TwoSteps extends DataSuite {
 *   override runCase(c: DataCase) {
 *     c.check(c.input.toUpperCase()); // against [out]
 *     c.check(c.input.toLowerCase(), 2); // against [out2]
 *   }
 * }
 * ```
 */
export interface DataCase {
  /** With its endings, such as `-xfail`. */
  readonly name: string;
  /** The absolute path of the data file. */
  readonly file: string;
  /** The line of `[case NAME]`. */
  readonly line: number;
  /** The text below `[case NAME]`. Each line ends in a newline. */
  readonly input: string;
  /** The text of each `[file PATH]`, by path. Each line ends in a newline. */
  readonly files: Record<string, string>;
  /** The lines of `[out]`, then those of the inline expectations. */
  readonly expected: string[];
  /** Every section below the input, in order. */
  readonly sections: DataSection[];
  /** A new folder that holds the files. It is made on first use. */
  readonly dir: string;
  /** Compares text or lines with what the case expects of a step, the first by default. */
  check(actual: string | readonly string[], step?: number): void;
}
/**
 * A case that {@linkcode DataSuite.cases} supplies.
 *
 * ```ts
 * import { DataSuite, type SuppliedCase } from "runner";
 *
 * class Squares extends DataSuite {
 *   override cases(): SuppliedCase[] {
 *     return [{ name: "three", input: "3", expected: "9" }];
 *   }
 * }
 * ```
 */
export interface SuppliedCase {
  name: string;
  input?: string;
  files?: Record<string, string>;
  /** Text or lines. */
  expected?: string | readonly string[];
  sections?: readonly DataSection[];
  /** Where the case comes from, for reports: a path from the suite's module, or an absolute one. */
  file?: string;
  line?: number;
}
/**
 * Runs each case of some data files as an item. Export a subclass from a test module.
 *
 * ```ts
 * import { type DataCase, DataSuite } from "runner";
 *
 * class Shout extends DataSuite {
 *   override files = ["data/*.test"];
 *   override runCase(c: DataCase) {
 *     return c.input.toUpperCase();
 *   }
 * }
 * ```
 */
export declare class DataSuite {
  /** Paths or patterns, relative to the test module. One that matches nothing is an error. */
  files: readonly string[];
  /** The words that may start a section, beside `file` and `out`. A step number may follow each. */
  sections: readonly string[];
  /** What inline expectations call the case's input. */
  inputName: string;
  /** What inline expectations put before the path of a `[file]`. */
  basePath: string;
  /**
   * Runs one case. Text or lines that it returns, or promises, are compared with `c.expected`.
   * It asks for fixtures by destructuring its second parameter.
   */
  runCase?(c: DataCase, fixtures: object): unknown;
  /** Whether the condition of an `[out CONDITION]` holds. `posix` and `windows` are known without it. */
  when?(condition: string): boolean;
  /** Supplies the cases, in place of reading `files`. */
  cases?(): Iterable<SuppliedCase> | AsyncIterable<SuppliedCase> | Promise<Iterable<SuppliedCase>>;
}
/** Marks as data, and the place where they are kept for the functions and classes that carry them. */
/** A name with arguments: `mark.xfail("not yet")` is `{ name: "xfail", args: ["not yet"] }`. */
export interface Mark {
  readonly name: string;
  readonly args: readonly unknown[];
}
type Phase = "collect" | "setup" | "call" | "teardown";
interface Failure {
  phase: Phase;
  /** The sub-test, step, fixture or hook in which it happened. */
  label?: string;
  /** One line, for summaries. */
  message: string;
  /** The failing line in the user's code or data file. `file` is relative to the root. */
  file?: string;
  line?: number;
  /** Absent where the message says it all, as when a worker dies. */
  error?: ThrownValue;
  /** Printed fixture values by name, for `--tb=long`. */
  fixtures?: Record<string, string>;
}
interface ThrownValue {
  /** `TypeError`. Empty where the message stands alone. */
  name: string;
  /** Without colours. It may have several lines. */
  message: string;
  /** Outermost first. Absent for a fault that has no traceback by design. */
  frames?: Frame[];
  /** The host's own text. */
  stack?: string;
  /** What follows the message: values, a diff, hints. Folded unless the run had `-vv`. */
  details?: DetailLine[];
  /** Lines that take the place of all the above, for an error that brings its own report. */
  report?: {
    plain: string[];
    colored: string[];
  };
  /** Its cause, and the errors that it gathers. `relation` is a heading: `Caused by`, `Error 1 of 3`. */
  related?: {
    relation: string;
    error: ThrownValue;
  }[];
}
interface Frame {
  /** Whose code it is. A `library` lies in `node_modules`; the `host` is Bun or Deno. */
  origin: "user" | "library" | "runner" | "host";
  /** Relative to the root for `user` and `library`; else as the stack has it. */
  file: string;
  line?: number;
  /** Of the function. */
  name: string;
  /** The function's source, down to and ending with `line`. */
  source?: string[];
}
interface DetailLine {
  /** The last three are lines of a diff, without their sign. A `note` is a hint, or stands for lines left out. */
  type: "text" | "note" | "common" | "removed" | "added";
  text: string;
  /** The spans of `text` that differ from the line's counterpart. */
  marks?: [
    start: number,
    end: number,
  ][];
}
interface GroupInfo {
  /** The word in `--collect-only`: `Class`, `Suite`, `DataFile`, `Describe`. */
  kind: string;
  name: string;
  line?: number;
  /** The file that holds its items, relative to the root, if it is not the collected one. */
  file?: string;
  /** An index into the file's groups. */
  parent?: number;
}
interface ItemInfo {
  /** The last part of the id. */
  name: string;
  /** The word in `--collect-only`, if it is not `Function`. */
  kind?: string;
  line?: number;
  /** An index into the file's groups. */
  group?: number;
  /** Nearest first. Arguments that are not plain data are left out. */
  marks?: Mark[];
  /** May run on any worker, apart from its neighbours. */
  independent?: true;
  /** Names of the fixtures it uses; only for `--collect-only -v`. */
  fixtures?: string[];
}
interface FileInfo {
  /** Relative to the root. */
  file: string;
  /** The word in `--collect-only`: `Module`, `DataFile`, `File`. */
  kind: string;
  groups: GroupInfo[];
  items: ItemInfo[];
  /** Items left out because others in the file are marked `.only`. */
  focused?: number;
}
export type Outcome = "passed" | "failed" | "error" | "skipped" | "xfailed" | "xpassed" | "flaky" | "updated";
declare const ExitCode: {
  readonly ok: 0;
  readonly failed: 1;
  readonly interrupted: 2;
  readonly bug: 3;
  readonly usage: 4;
  readonly nothingCollected: 5;
};
type ExitCode = typeof ExitCode[keyof typeof ExitCode];
interface StepResult {
  /** Nested steps are joined by ` > `. */
  label: string;
  outcome: "passed" | "failed" | "skipped";
}
interface Revision {
  /** Names the reviser that understands `change`. */
  kind: string;
  /** Relative to the root. */
  file: string;
  /** Of the bytes that the worker read; empty if there was no file. */
  digest: string;
  /** Whether it replaces what the item expected, which makes the item `updated`. A new snapshot does not. */
  corrects: boolean;
  change: unknown;
}
/** The one result of an item, or of a file that could not be collected. */
export interface ItemResult {
  id: string;
  outcome: Outcome;
  /** Seconds, over setup, call and teardown. */
  duration: number;
  /** `main`, `w0`, `w1` and so on. */
  worker: string;
  /** Where the item is defined, relative to the root. */
  file: string;
  line?: number;
  /** The first failure in one line, or the reason for a skip or an expected failure. */
  message?: string;
  /** For `flaky`, those of the attempts that failed. For `updated`, the mismatches that the revisions mend. */
  failures?: Failure[];
  stdout?: string;
  stderr?: string;
  steps?: StepResult[];
  /** Temporary folders that were kept because the item failed. */
  keptFolders?: string[];
  /** The lines of `--setup-show`. */
  trace?: string[];
  /** Taken off by the coordinator before reporters see the result. */
  revisions?: Revision[];
}
interface Warning {
  message: string;
  /** Relative to the root. */
  file?: string;
  line?: number;
}
interface ShardInfo {
  index: number;
  count: number;
  /** Of all selected ids and their split, so that shards of different runs are not merged. */
  digest: string;
}
export interface Summary {
  exitCode: ExitCode;
  /** Seconds. */
  duration: number;
  counts: Partial<Record<Outcome, number>>;
  deselected: number;
  /** Selected items that have no result because the run stopped early. */
  notRun: number;
  /** Why it did: `interrupted`, `stopped after 1 failure`. */
  stopped?: string;
}
export type RunEvent =
  /** `time` is in milliseconds since 1970. */
  | {
    type: "start";
    runner: string;
    host: string;
    root: string;
    time: number;
    seed?: number;
  }
  /** Follows the results of files that could not be collected. `focused` counts items left out by `.only`. */
  | {
    type: "collected";
    selected: number;
    deselected: number;
    focused: number;
    shard?: ShardInfo;
  }
  /** `--collect-only`: the files, with the selected items only. No item runs after it. */
  | {
    type: "listing";
    files: FileInfo[];
  }
  | {
    type: "item";
    result: ItemResult;
  }
  /** `--pdb`: the prompt is about to open for this failure. The item's own event follows once it is torn down. */
  | {
    type: "paused";
    result: ItemResult;
  }
  | {
    type: "warning";
    warning: Warning;
  }
  /** A fault of the run as a whole, such as an error thrown after its item had ended. The run is red. */
  | {
    type: "error";
    failure: Failure;
  }
  /** Lines for the terminal's summary, above the totals: a coverage table, a patch, a plugin's words. */
  | {
    type: "summary";
    text: string;
  }
  | {
    type: "finish";
    summary: Summary;
  };
interface PluginOption {
  /** With its dashes: `--runslow`. */
  flag: string;
  type: "boolean" | "string" | "number";
  help?: string;
  default?: boolean | string | number;
}
type Ids<T> = readonly (string | number | null | undefined)[] | ((value: T, index: number) => unknown);
declare class Param<T = unknown> {
  readonly value: T;
  readonly id: string | undefined;
  readonly marks: readonly Mark[];
  /** Keeps a row that happens to have these three properties from passing for one. */
  private readonly nominal;
  constructor(value: T, id: string | undefined, marks: readonly Mark[]);
}
declare const SCOPES: readonly [
  "run",
  "session",
  "directory",
  "module",
  "class",
  "function",
];
/** How long a fixture's value lives. */
export type ScopeName = typeof SCOPES[number];
/** The options of `fixture`. */
export interface FixtureOptions<P = unknown> {
  /** How long the value lives; `function` by default. */
  scope?: ScopeName;
  /** Each test that uses the fixture runs once for each of these, which it reads as `request.param`. */
  params?: readonly P[];
  /** Names for `params`, as a list or as a function of the value. */
  ids?: Ids<P>;
  /** Whether every test that can see the fixture uses it without asking. */
  autouse?: boolean;
  /** Whether only one of the values of `params` may be alive at a time. */
  exclusive?: boolean;
}
/** What `fixture` returns. Exporting it gives it its name. */
export declare class Fixture<T = unknown> {
  /** Carries the type of the value to `Fixtures`. It does not exist at run time. */
  readonly value: T;
  readonly options: FixtureOptions<never>;
  readonly body: (fixtures: never) => unknown;
  constructor(options: FixtureOptions<never>, body: (fixtures: never) => unknown);
}
/** A test, as fixtures and hooks see it. */
export interface TestNode {
  /** The full id: `a/test_m.ts::test_x[1]`. */
  readonly id: string;
  /** Its last part: `test_x[1]`. */
  readonly name: string;
  /** The file that defines it, relative to the root. */
  readonly file: string;
  readonly line: number | undefined;
  /** Its own marks, then those of its class and module. */
  readonly marks: readonly Mark[];
  /** The nearest mark of that name. */
  getMark(name: string): Mark | undefined;
  /** Adds a mark, such as `mark.skip("reason")`. */
  addMark(mark: Mark): void;
}
/** The settings of the run. */
export interface Config {
  /** The absolute path of the project's root. */
  readonly root: string;
  /** The value of a flag that a plugin added, by its name without dashes. */
  option(name: string): boolean | string | number | undefined;
}
interface CachedSetup<T> {
  setup(): T;
  teardown?(value: Awaited<T>): unknown;
  /** `module` by default. */
  scope?: Exclude<ScopeName, "run">;
  /** Tells apart several values of one fixture. */
  key?: unknown;
}
/** The built-in fixture `request`: what the asking test or fixture knows about its surroundings. */
export interface FixtureRequest<P = unknown> {
  /** The present value of the fixture's `params`. */
  readonly param: P;
  readonly scope: ScopeName;
  /** The test that is running, or that first needed a wider fixture. A `run` fixture has none. */
  readonly node: TestNode;
  /** The test's instance of its class. Wider fixtures have none. */
  readonly instance: Record<string, unknown> | undefined;
  /** The test's class. Fixtures wider than `class` have none. */
  readonly cls: (new () => object) | undefined;
  /** The exports of the test's module. Fixtures wider than `module` have none. */
  readonly module: Record<string, unknown> | undefined;
  readonly config: Config;
  /** `w0`, `w1` and so on, or `main` under `-n 0`. */
  readonly workerId: string;
  /** Runs `finalizer` when the scope ends, last added first. */
  addFinalizer(finalizer: () => unknown): void;
  /** Sets up a fixture that is chosen at run time. Await it: it is a promise if any setup on the way is async. */
  getFixture<T = unknown>(name: string): T | Promise<T>;
  /** Calls `setup` once in a scope that is chosen at run time, and gives its result each time. */
  cachedSetup<T>(options: CachedSetup<T>): T;
  cachedSetup<T>(setup: () => T, options?: Omit<CachedSetup<T>, "setup">): T;
}
/** A new, empty folder. It is removed afterwards, unless the test fails. */
export interface Tmpdir {
  /** Absolute, with links resolved. */
  readonly path: string;
  /** A path inside the folder. */
  join(...parts: string[]): string;
  /** Writes a file, making the folders on the way, and returns its path. */
  write(name: string, content: string | Uint8Array): string;
  read(name: string): string;
  /** Makes it the working directory until the scope of the calling test or fixture ends. */
  chdir(): void;
}
/** Makes folders for fixtures that outlive one test. */
export interface TmpdirFactory {
  /** A new folder whose name begins with `name`. It is removed when the run ends, unless a test failed. */
  make(name?: string): Tmpdir;
}
/** Changes that are undone when the test ends. */
export interface MonkeyPatch {
  setEnv(name: string, value: string): void;
  deleteEnv(name: string): void;
  /** Sets a property, which need not exist yet. */
  set<T extends object, K extends keyof T>(object: T, key: K, value: T[K]): void;
  chdir(path: string): void;
  /** Undoes all changes so far. */
  undo(): void;
}
/** What the test and its child processes print. */
export interface Capture {
  /** The output since the last call. It is then no longer part of the report. */
  read(): {
    out: string;
    err: string;
  };
}
/** JSON values that last from one run to the next, in `.runner/`. */
export interface Cache {
  get<T = unknown>(key: string): T | undefined;
  get<T>(key: string, fallback: T): T;
  set(key: string, value: unknown): void;
}
interface BuiltInFixtures {
  request: FixtureRequest;
  tmpdir: Tmpdir;
  tmpdirFactory: TmpdirFactory;
  monkeypatch: MonkeyPatch;
  capture: Capture;
  cache: Cache;
  config: Config;
}
type ValueOf<R> = R extends Generator<infer T> | AsyncGenerator<infer T> ? T : Awaited<R>;
type RowValue<R> = R extends Param<infer T> ? T : R;
type FixturesIn<M> = {
  [K in keyof M as M[K] extends Fixture ? K : never]: M[K] extends Fixture<infer T> ? T : never;
};
/**
 * The type of a test's parameter: the built-in fixtures, and those that the given modules export. Join several
 * modules with `&`.
 *
 * ```ts
 * import { assert, fixture, type Fixtures } from "runner";
 *
 * const answer = fixture(() => 42);
 * function test_answer({ answer: n, tmpdir }: Fixtures<{ answer: typeof answer }>) {
 *   tmpdir.write("answer.txt", n.toFixed());
 * }
 * ```
 */
export type Fixtures<M = unknown> = Omit<BuiltInFixtures, keyof FixturesIn<M>> & FixturesIn<M>;
type Asked<P> = Omit<BuiltInFixtures, "request"> & {
  request: FixtureRequest<P>;
} & Record<string, unknown>;
interface FixtureDecorator {
  (method: (fixtures: never) => unknown, context: ClassMethodDecoratorContext): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}
/**
 * Makes a fixture: a value that tests ask for by name. Export it from a `conftest.ts` or a test module, or use it to
 * decorate a method. In a generator, the code after `yield` is the teardown.
 *
 * ```ts
 * import { fixture } from "runner";
 *
 * export const answer = fixture(() => 42);
 * export const queue = fixture({ scope: "module", params: [1, 8] }, function* ({ request }) {
 *   const slots = new Array(request.param);
 *   yield slots;
 *   slots.length = 0;
 * });
 * ```
 */
export declare function fixture<R, F = Asked<undefined>>(body: (fixtures: F) => R): Fixture<ValueOf<R>>;
export declare function fixture<R, P = undefined, F = Asked<RowValue<P>>>(
  options: Omit<FixtureOptions<RowValue<P>>, "params"> & {
    params?: readonly P[];
  },
  body: (fixtures: F) => R,
): Fixture<ValueOf<R>>;
export declare function fixture<P>(options?: FixtureOptions<P>): FixtureDecorator;
export declare function fixture(method: (fixtures: never) => unknown, context: ClassMethodDecoratorContext): void;
export declare function fixture(prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
type AnyClass = abstract new (...args: never[]) => object;
type AnyFunction = (...args: never[]) => unknown;
interface Decorator extends Mark {
  <C extends AnyClass>(cls: C, context?: ClassDecoratorContext): C;
  <F extends AnyFunction>(method: F, context: ClassMethodDecoratorContext): F;
  (field: undefined, context: ClassFieldDecoratorContext): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}
/** A mark that is ready to decorate a class or method, or to wrap a function. */
export interface MarkDecorator extends Decorator {
  <F extends (fixtures: BuiltInFixtures) => unknown>(test: F): F;
  <F extends AnyFunction>(test: F): F;
}
type OpenMark<Args extends unknown[] = unknown[]> = MarkDecorator & ((...args: Args) => MarkDecorator);
interface ParametrizeMark<Row> extends Decorator {
  <F = Row & BuiltInFixtures, R = unknown>(
    test: ((values: F) => R) & Accepts<Row, NoInfer<F>>,
  ): (values: Omit<F, keyof Row>) => R;
}
type Accepts<Row, F> = Pick<Row, keyof Row & keyof F> extends Pick<F, keyof Row & keyof F> ? unknown : never;
/** The options of `mark.xfail`. */
export interface XfailOptions {
  /** Whether the mark applies; true by default. */
  condition?: boolean;
  /** Whether the test is run at all; true by default. */
  run?: boolean;
  /** The only kinds of error that count as the expected failure. */
  raises?: AnyClass | readonly AnyClass[];
  /** Whether a pass makes the test fail. */
  strict?: boolean;
}
interface BuiltInMarks {
  /** Does not run the test. */
  skip: OpenMark<[
    reason?: string,
  ]>;
  /** Does not run the test if the condition holds. */
  skipIf(condition: unknown, reason?: string): MarkDecorator;
  /** Expects the test to fail. */
  xfail: OpenMark<
    [
      reason?: string,
      options?: XfailOptions,
    ] | [
      options: XfailOptions,
    ]
  >;
  /** Runs the test once for each value, which it gets under `name`. */
  parametrize<Name extends string, V>(name: Name, values: readonly V[], options?: {
    ids?: Ids<RowValue<V>>;
  }): ParametrizeMark<Record<Name, RowValue<V>>>;
  /** Runs the test once for each row, whose properties it gets. */
  parametrize<R extends object>(rows: readonly R[], options?: {
    ids?: Ids<RowValue<R>>;
  }): ParametrizeMark<RowValue<R>>;
  /** Sets fixtures up for the test without passing their values. */
  usefixtures(...names: string[]): MarkDecorator;
  /** Replaces the time limit; 0 is none. */
  timeout(seconds: number): MarkDecorator;
  /** Runs a test that failed again, up to `retries` times (once by default). */
  flaky: OpenMark<[
    retries?: number,
  ]>;
  /** Lets the functions of a module run on different workers. */
  parallel: MarkDecorator;
  /** Runs the test while no other runs. */
  serial: MarkDecorator;
  /** Never runs the test while another that holds the same lock runs. */
  lock(name: string): MarkDecorator;
}
type Marks = BuiltInMarks & {
  readonly [custom: string]: OpenMark;
};
/**
 * Labels a test. Each mark is a decorator for classes and methods and a wrapper for functions; `mark.NAME` makes one
 * of your own, bare or with arguments. An exported array called `marks` applies to its whole module.
 *
 * ```ts
 * import { assert, mark } from "runner";
 *
 * export const test_double = mark.parametrize("n", [1, 2])(({ n }) => assert(n * 2 === n + n));
 * export const test_later = mark.skip("no printer yet")(() => {});
 * export const marks = [mark.slow];
 * ```
 */
export declare const mark: Marks;
/**
 * Gives one row of `mark.parametrize`, or one of a fixture's `params`, an id or marks of its own.
 *
 * ```ts
 * import { assert, mark, param } from "runner";
 *
 * export const test_positive = mark.parametrize("n", [1, param(0, { id: "zero", marks: [mark.xfail("not yet")] })])(
 *   ({ n }) => assert(n > 0),
 * );
 * ```
 */
export declare function param<T>(value: T, options?: {
  id?: string;
  marks?: Mark | readonly Mark[];
}): Param<T>;
/** Ending a test from inside it. */
/**
 * Ends the test as skipped. In a fixture it skips every test that needs the fixture, and at the top of a module, the
 * whole module.
 *
 * ```ts
 * import { skip } from "runner";
 *
 * export function test_prints() {
 *   if (!process.env.PRINTER) skip("no printer");
 * }
 * ```
 */
export declare function skip(reason?: string): never;
/**
 * Ends the test as an expected failure.
 *
 * ```ts
 * import { xfail } from "runner";
 *
 * export function test_links() {
 *   if (process.platform === "win32") xfail("links need a privilege");
 * }
 * ```
 */
export declare function xfail(reason?: string): never;
/**
 * Ends the test as failed.
 *
 * ```ts
 * import { fail } from "runner";
 *
 * export function test_answer() {
 *   if (6 * 7 !== 42) fail("arithmetic is broken");
 * }
 * ```
 */
export declare function fail(message?: string): never;
type ErrorClass<E = unknown> = abstract new (...args: never[]) => E;
type Raised<E, R> = 0 extends 1 & R ? E : [
  R,
] extends [
  never,
] ? E
: R extends PromiseLike<unknown> ? Promise<E>
: E;
export interface RaisesOptions {
  /** A pattern that the error's message must match, or text that it must contain. */
  match?: RegExp | string;
}
/**
 * Fails unless `fn` throws an instance of the class, or of one of the classes, and returns that error. If `fn` is async,
 * it returns a promise of the error, which the test must await.
 *
 * ```ts
 * import { assert, raises } from "runner";
 *
 * const error = raises(SyntaxError, () => JSON.parse("{"));
 * assert(error.message.includes("JSON"));
 * await raises(RangeError, () => Promise.reject(new RangeError("too far")), { match: /far/ });
 * ```
 */
export declare function raises<E, R>(
  type: ErrorClass<E> | readonly ErrorClass<E>[],
  fn: () => R,
  options?: RaisesOptions,
): Raised<E, R>;
type Ordered = number | bigint | string | Date;
type Closeness = number | {
  places?: number;
  delta?: number;
};
declare class Assertions {
  /** Fails at once. */
  fail(message?: string): never;
  /** The values are deeply equal, as for `assert.equal`. */
  assertEqual(actual: unknown, expected: unknown, message?: string): void;
  /** The values are not deeply equal. */
  assertNotEqual(actual: unknown, other: unknown, message?: string): void;
  /** The value is truthy. */
  assertTrue(actual: unknown, message?: string): void;
  /** The value is falsy. */
  assertFalse(actual: unknown, message?: string): void;
  /** The values are one and the same, as for `Object.is`. */
  assertIs(actual: unknown, expected: unknown, message?: string): void;
  /** The values are not one and the same. */
  assertIsNot(actual: unknown, other: unknown, message?: string): void;
  /** The value is `null` or `undefined`. */
  assertIsNone(actual: unknown, message?: string): void;
  /** The value is neither `null` nor `undefined`. */
  assertIsNotNone(actual: unknown, message?: string): void;
  /** The member is part of a string, deeply equal to an element of an iterable, or a key of a map or an object. */
  assertIn(member: unknown, container: string | object, message?: string): void;
  /** The opposite of `assertIn`. */
  assertNotIn(member: unknown, container: string | object, message?: string): void;
  /** The value is an instance of the class. A primitive is one of its wrapper, such as `String`. */
  assertIsInstance(actual: unknown, type: ErrorClass, message?: string): void;
  /** The opposite of `assertIsInstance`. */
  assertNotIsInstance(actual: unknown, type: ErrorClass, message?: string): void;
  /** `actual > bound`. */
  assertGreater(actual: Ordered, bound: Ordered, message?: string): void;
  /** `actual >= bound`. */
  assertGreaterEqual(actual: Ordered, bound: Ordered, message?: string): void;
  /** `actual < bound`. */
  assertLess(actual: Ordered, bound: Ordered, message?: string): void;
  /** `actual <= bound`. */
  assertLessEqual(actual: Ordered, bound: Ordered, message?: string): void;
  /** The numbers agree to 7 decimal places, to as many as are given, or within `{ delta }`. */
  assertAlmostEqual(actual: number, expected: number, closeness?: Closeness, message?: string): void;
  /** The opposite of `assertAlmostEqual`. */
  assertNotAlmostEqual(actual: number, other: number, closeness?: Closeness, message?: string): void;
  /** The pattern matches somewhere in the text. */
  assertRegex(text: string, pattern: RegExp | string, message?: string): void;
  /** The pattern matches nowhere in the text. */
  assertNotRegex(text: string, pattern: RegExp | string, message?: string): void;
  /** Both have the same elements, each as often, in any order. */
  assertCountEqual(actual: Iterable<unknown>, expected: Iterable<unknown>, message?: string): void;
  /** Both have the same elements in the same order, whatever their classes. */
  assertSequenceEqual(actual: Iterable<unknown>, expected: Iterable<unknown>, message?: string): void;
  /** `assertEqual` for arrays. */
  assertListEqual(actual: readonly unknown[], expected: readonly unknown[], message?: string): void;
  /** `assertEqual` for sets. */
  assertSetEqual(actual: ReadonlySet<unknown>, expected: ReadonlySet<unknown>, message?: string): void;
  /** `assertEqual` for maps and objects. */
  assertDictEqual(actual: object, expected: object, message?: string): void;
  /** `assertEqual` for strings. */
  assertMultiLineEqual(actual: string, expected: string, message?: string): void;
  /** `fn(...args)` throws an instance of the class. Returns the error as `raises` does: await it if `fn` is async. */
  assertRaises<E, R, A extends unknown[]>(
    type: ErrorClass<E> | readonly ErrorClass<E>[],
    fn: (...args: A) => R,
    ...args: A
  ): Raised<E, R>;
  /** `assertRaises`, and the pattern matches somewhere in the error's message. */
  assertRaisesRegex<E, R, A extends unknown[]>(
    type: ErrorClass<E> | readonly ErrorClass<E>[],
    pattern: RegExp | string,
    fn: (...args: A) => R,
    ...args: A
  ): Raised<E, R>;
}
/**
 * Each `test_x` or `testX` method of an exported subclass is a test, and runs on a new instance. The four setup methods
 * may be async, and may ask for fixtures.
 *
 * ```ts
 * import { TestCase } from "runner";
 *
 * export class Stack extends TestCase {
 *   items: number[] = [];
 *   override setUp() {
 *     this.items.push(1);
 *   }
 *   test_pop() {
 *     this.assertEqual(this.items.pop(), 1);
 *   }
 * }
 * ```
 */
export declare class TestCase extends Assertions {
  /** Runs once before the tests of the class. */
  static setUpClass(fixtures?: object): unknown;
  /** Runs once after the tests of the class, if `setUpClass` succeeded. */
  static tearDownClass(fixtures?: object): unknown;
  /** Runs before each test. If it throws, the test is an error: cleanups run, and `tearDown` does not. */
  setUp(fixtures?: object): unknown;
  /** Runs after each test, whether it passed or not. */
  tearDown(fixtures?: object): unknown;
  /** Calls `cleanup(...args)` after `tearDown`, last added first. */
  addCleanup<A extends unknown[]>(cleanup: (...args: A) => unknown, ...args: A): void;
  /** Ends the test as skipped. */
  skipTest(reason?: string): never;
  /** Runs a part of the test whose failure does not stop the rest. Gives whether it passed; a promise if `fn` is async. */
  subTest<R>(label: string, fn: () => R): [
    R,
  ] extends [
    never,
  ] ? boolean
    : R extends PromiseLike<unknown> ? Promise<boolean>
    : boolean;
}
interface PollOptions {
  /** Milliseconds; 50 by default. */
  interval?: number;
  /** Milliseconds; 1000 by default. */
  timeout?: number;
  message?: string;
}
interface SnapshotMatchers<R> {
  toMatchSnapshot(hint?: string): R;
  toMatchSnapshot(properties: object, hint?: string): R;
  toMatchInlineSnapshot(snapshot?: string): R;
  toMatchInlineSnapshot(properties: object, snapshot?: string): R;
  toThrowErrorMatchingSnapshot(hint?: string): R;
  toThrowErrorMatchingInlineSnapshot(snapshot?: string): R;
  toMatchFileSnapshot(path: string): Promise<void>;
}
type Matchers<R extends void | Promise<void>, T> =
  & {
    not: Matchers<R, T>;
  }
  & SnapshotMatchers<R>
  & Assertion<R, T>;
type Expectation<T> = {
  resolves: Matchers<Promise<void>, Awaited<T>>;
  rejects: Matchers<Promise<void>, unknown>;
} & Matchers<void, T>;
interface Expect extends Omit<ExpectStatic, "fail"> {
  <T>(actual: T, message?: string): Expectation<T>;
  /** Fails the test without stopping it. */
  soft<T>(actual: T, message?: string): Expectation<T>;
  /** Asks again and again, until the matcher holds or the time is up. */
  poll<T>(ask: () => T, options?: PollOptions): Matchers<Promise<void>, Awaited<T>>;
  /** Fails the test unless it makes exactly so many assertions. */
  assertions(count: number): void;
  hasAssertions(): void;
  fail(message?: string): never;
  unreachable(message?: string): never;
  addEqualityTesters(testers: Tester[]): void;
  addSnapshotSerializer(serializer: {
    test(value: unknown): boolean;
  }): void;
}
/**
 * Checks a value with the matchers of Vitest and Jest, in any kind of test.
 *
 * ```ts
 * import { expect } from "runner";
 *
 * expect({ id: 7, name: "Ada" }).toEqual({ id: expect.any(Number), name: "Ada" });
 * await expect(Promise.reject(new Error("gone"))).rejects.toThrow("gone");
 * ```
 */
export declare const expect: Expect;
interface TestOptions {
  /** Milliseconds, as in other runners; 0 is no limit. */
  timeout?: number;
  /** How often it is tried again after a failure. */
  retry?: number;
}
interface Modifiers<Self> {
  /** Skips it. */
  readonly skip: Self;
  /** Leaves out the rest of its file. It is an error when `CI` is set. */
  readonly only: Self;
  /** Skips it as not yet written. */
  readonly todo: Self;
  /** Skips it if the condition holds. */
  skipIf(condition: unknown): Self;
}
interface TestFunction extends Modifiers<TestFunction> {
  <F = Fixtures>(title: string, body?: (fixtures: F) => unknown, options?: number | TestOptions): void;
  <F = Fixtures>(title: string, options: TestOptions, body: (fixtures: F) => unknown): void;
  /** Expects it to fail, as a strict `mark.xfail` does. */
  readonly fails: TestFunction;
  /** One test for each row, whose values fill `%s`, `%i` or `$name` in the title. Fixtures follow the values. */
  each<
    Row extends readonly unknown[] | [
      unknown,
    ],
  >(rows: readonly Row[]): EachTest<Row>;
  each<Row>(rows: readonly Row[]): EachTest<[
    Row,
  ]>;
}
type EachTest<Values extends readonly unknown[]> = <F = Fixtures>(
  title: string,
  body: (
    ...args: [
      ...Values,
      F,
    ]
  ) => unknown,
  options?: number | TestOptions,
) => void;
interface DescribeFunction extends Modifiers<DescribeFunction> {
  (title: string, body?: () => unknown): void;
  (title: string, options: TestOptions, body: () => unknown): void;
  /** One suite for each row. */
  each<
    Row extends readonly unknown[] | [
      unknown,
    ],
  >(rows: readonly Row[]): (title: string, body: (...row: Row) => unknown) => void;
  each<Row>(rows: readonly Row[]): (title: string, body: (row: Row) => unknown) => void;
}
type HookFunction = <F = Fixtures>(body: (fixtures: F) => unknown, timeout?: number) => void;
/**
 * Registers a test under a title. Its function asks for fixtures, and may carry marks, as an exported one does.
 *
 * ```ts file=example.test.ts
 * import { expect, mark, test } from "runner";
 *
 * test("writes a file", ({ tmpdir }) => {
 *   tmpdir.write("a.txt", "one");
 *   expect(tmpdir.read("a.txt")).toBe("one");
 * });
 * test("sorts", mark.slow(() => expect([2, 1].sort()).toEqual([1, 2])));
 * test.each([[1, 2], [2, 4]])("%i doubles to %i", (n, twice) => expect(n * 2).toBe(twice));
 * ```
 */
export declare const test: TestFunction;
/**
 * Another name for `test`.
 *
 * ```ts file=example.test.ts
 * import { expect, it } from "runner";
 *
 * it("adds", () => expect(1 + 1).toBe(2));
 * ```
 */
export declare const it: TestFunction;
/**
 * Groups tests and hooks under a title. Its function may be async, and runs once the code around it has ended.
 *
 * ```ts file=example.test.ts
 * import { describe, expect, test } from "runner";
 *
 * describe("an empty list", () => {
 *   test("has no last element", () => expect([].at(-1)).toBeUndefined());
 * });
 * ```
 */
export declare const describe: DescribeFunction;
/**
 * Runs once before the tests of its suite or file. In a `conftest.ts` it serves each file of the folder.
 *
 * ```ts file=example.test.ts
 * import { beforeAll, expect, test } from "runner";
 *
 * const primes: number[] = [];
 * beforeAll(() => primes.push(2, 3, 5));
 * test("has primes", () => expect(primes).toContain(3));
 * ```
 */
export declare const beforeAll: HookFunction;
/**
 * Runs once after the tests of its suite or file, even if `beforeAll` failed. The last one registered runs first.
 *
 * ```ts file=example.test.ts
 * import { afterAll, expect, test } from "runner";
 *
 * const stop = new AbortController();
 * afterAll(() => stop.abort());
 * test("is not stopped", () => expect(stop.signal.aborted).toBe(false));
 * ```
 */
export declare const afterAll: HookFunction;
/**
 * Runs before each test of its suite or file, after the test's fixtures are set up.
 *
 * ```ts file=example.test.ts
 * import { beforeEach, expect, test } from "runner";
 *
 * beforeEach(({ monkeypatch }) => monkeypatch.setEnv("MODE", "test"));
 * test("sees the mode", () => expect(process.env.MODE).toBe("test"));
 * ```
 */
export declare const beforeEach: HookFunction;
/**
 * Runs after each test of its suite or file, even if `beforeEach` failed. The last one registered runs first.
 *
 * ```ts file=example.test.ts
 * import { afterEach, expect, test } from "runner";
 *
 * const seen = new Set<number>();
 * afterEach(() => seen.clear());
 * test("starts empty", () => expect(seen.add(1).size).toBe(1));
 * ```
 */
export declare const afterEach: HookFunction;
type MaybePromise<T> = T | Promise<T>;
/** What `addOptions` is given. */
export interface OptionParser {
  /** Adds a flag such as `--runslow`. Its type is `string` unless given. */
  add(flag: string, options?: Partial<Omit<PluginOption, "flag">>): void;
}
/** An item that a plugin's collector makes. */
export interface CollectedItem {
  name: string;
  line?: number;
  marks?: readonly Mark[];
  /** Asks for fixtures as a test function does. */
  run(fixtures: BuiltInFixtures): unknown;
}
/** A test before its parameters are known, as `generateTests` sees it. */
export interface TestDefinition extends Omit<TestNode, "addMark"> {
  /** All that it asks for, directly or through fixtures. */
  readonly fixtureNames: readonly string[];
  readonly config: Config;
  /** Runs the test once for each value, which it gets under `name`. */
  parametrize<T>(name: string, values: readonly T[], options?: {
    ids?: Ids<T>;
  }): void;
}
type Collected = MaybePromise<readonly CollectedItem[] | undefined | void>;
/**
 * An object of hooks, exported as `plugin` from a `conftest.ts` or from a module that the configuration names. Any
 * hook may be async. Paths are absolute.
 *
 * ```ts
 * import { mark, type Plugin } from "runner";
 *
 * export const plugin: Plugin = {
 *   modifyItems(items) {
 *     for (const item of items) if (item.getMark("slow")) item.addMark(mark.skip("slow"));
 *   },
 * };
 * ```
 */
export interface Plugin {
  /** Adds flags, before the command line is read. */
  addOptions?(parser: OptionParser): unknown;
  /** Once, when the settings are known. */
  configure?(config: Config): unknown;
  /** Once, before collection. */
  sessionStart?(config: Config): unknown;
  /** True leaves a file or folder out. */
  ignoreCollect?(path: string): MaybePromise<boolean | undefined | void>;
  /** The items of a file. */
  collectFile?(path: string): Collected;
  /** The items of a test module's export. The first plugin to answer wins. */
  collectExport?(name: string, value: unknown): Collected;
  /** Parametrizes a test. */
  generateTests?(test: TestDefinition): unknown;
  /** Once, with all selected items: reorder the array or remove from it, and add marks. */
  modifyItems?(items: TestNode[], config: Config): unknown;
  /** Before an item's fixtures are set up. */
  runtestSetup?(item: TestNode): unknown;
  /** Around the test itself, which `next` runs. */
  runtestCall?(item: TestNode, next: () => Promise<void>): unknown;
  /** Before the item's fixtures are torn down. */
  runtestTeardown?(item: TestNode): unknown;
  /** Once for each result. */
  report?(result: ItemResult): unknown;
  /** For every event of the run, results too. The built-in reporters are made of this hook. */
  event?(event: RunEvent): unknown;
  /** Adds lines above the totals. */
  terminalSummary?(write: (text: string) => void): unknown;
  /** Once, after the last item. */
  sessionFinish?(summary: Summary): unknown;
}

export {};
