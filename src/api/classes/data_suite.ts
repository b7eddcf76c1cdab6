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
  /** The text below `[case NAME]`. Each line ends in a newline, unless an exact file leaves it out. */
  readonly input: string;
  /** The text of each `[file PATH]`, by path, in the same form. */
  readonly files: Record<string, string>;
  /** The lines of `[out]`, then those of the inline expectations. */
  readonly expected: string[];
  /** Every section below the input, in order. */
  readonly sections: DataSection[];
  /** A new folder that holds the files. It is made on first use. */
  readonly dir: string;
  /** Compares text, lines or bytes with what the case expects of a step, the first by default. */
  check(actual: string | readonly string[] | Uint8Array, step?: number): void;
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
export class DataSuite {
  /** Paths or patterns, relative to the test module. One that matches nothing is an error. */
  files: readonly string[] = [];
  /** The words that may start a section, beside `file` and `out`. A step number may follow each. */
  sections: readonly string[] = [];
  /** What inline expectations call the case's input. */
  inputName = "main";
  /** What inline expectations put before the path of a `[file]`. */
  basePath = "";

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
