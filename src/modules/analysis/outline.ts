/** What a test module's source says that running it cannot: orders, lines and comments, and which runner it is for. */

import type { Reference } from "./references.ts";

/** The functions that register a test or a suite. */
export const REGISTRARS = ["describe", "it", "test", "suite", "context", "specify", "xdescribe", "xit"];

/** The calls that only a test or hook of Mocha would make. */
export const MOCHA_METHODS = ["this.timeout", "this.skip", "this.slow", "this.retries"];

export interface OutlineEntry {
  name: string;
  line: number;
  /** The text of its doc comment. */
  doc?: string;
}

/** About the tests that a module exports. */
export interface ExportsOutline {
  /** In source order. A re-export has the line of its statement. */
  exports: OutlineEntry[];
  /** The top-level classes, exported or not, by their own names. */
  classes: { name: string; line: number; methods: OutlineEntry[] }[];
  /** Top-level functions and classes that are named like tests but not exported. */
  unexported: { name: string; line: number }[];
}

/** About the tests that a module registers by calls. */
export interface CallsOutline {
  /** The globals of test runners that it uses, such as `describe`, `jest` and `Deno.test`. */
  globals: string[];
  /** Each string that may be the title of a test or suite, with its line and the last line of its call. */
  titles: [title: string, line: number, lastLine: number][];
  /** The calls that would register a test only after the module has loaded. */
  lateCalls: [firstLine: number, lastLine: number][];
  /** What a comment such as `@vitest-environment jsdom` asks for. `options` is JSON. */
  environment?: { name?: string; options?: string; isForJest: boolean; line: number };
}

export interface Outline extends ExportsOutline, CallsOutline {
  references: Reference[];
}

export const EMPTY_OUTLINE: Outline = {
  exports: [],
  classes: [],
  unexported: [],
  globals: [],
  titles: [],
  lateCalls: [],
  references: [],
};
