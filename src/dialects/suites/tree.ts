/** The suites, tests and hooks that calls register, in the form that all dialects share. */

import type { Mark } from "../../model/marks.ts";
import type { Need, Values } from "../../model/nodes.ts";
import type { DialectName } from "../../worker/isolation/test_file.ts";
import type { Run } from "./run.ts";

/** The points on which runners differ about structure. */
export interface Dialect {
  name: DialectName;
  /** The body of a `describe` runs after the code around it has ended, and not at once. */
  defersSuites?: true;
  /** The last `after` hook to be registered is the first to run. */
  reversesAfterHooks?: true;
  /** A suite's own tests run before the suites inside it. */
  runsTestsFirst?: true;
  /** Code that never waits is not held to its own time limit. */
  sparesSyncCode?: true;
  /** The time limit of a suite holds for its hooks too. */
  timesHooksAsTests?: true;
  /** A test may be registered after its module has loaded. */
  takesLateTests?: true;
}

export interface RetryRule {
  count?: number;
  /** For the error, or its message. */
  condition?: RegExp | ((error: unknown) => unknown);
  /** Milliseconds before the next attempt. */
  delay?: number;
}

/** Those of a suite hold for all that is inside it. */
export interface Options {
  /** The reason, which may be empty. */
  skip?: string;
  only?: boolean;
  /** Milliseconds; 0 is no limit. */
  timeout?: number;
  retries?: number;
  retryRule?: RetryRule;
  /** How many more times it runs. */
  repeats?: number;
  /** Whether it overlaps with the neighbours that do too. */
  concurrent?: boolean;
  /** How many of a suite's children run at a time, whatever they say themselves. */
  concurrency?: number;
  marks?: readonly Mark[];
}

/** A user's function, with the arguments that its dialect gives it. */
export type Call = (run: Run, fixtures: Values) => unknown;

export type HookKind = "beforeAll" | "afterAll" | "beforeEach" | "afterEach";

interface Registered {
  dialect: Dialect;
  /** The user's function, by which a place in the source is recognized again. */
  source?: unknown;
  /** In the collected file. */
  line?: number;
}

export interface Hook extends Registered {
  /** `cleanupAll` follows all the `afterAll` hooks of its suite. */
  kind: HookKind | "aroundAll" | "aroundEach" | "cleanupAll";
  title?: string;
  timeout?: number;
  needs?: readonly Need[];
  /** An `around` hook finds what it must call in `values.proceed`. */
  call: Call;
}

export interface Test extends Registered {
  kind: "test";
  title: string;
  options: Options;
  needs?: readonly Need[];
  /** What makes it an error before anything runs. */
  problem?: Error;
  call: Call;
  parent?: Suite;
}

export interface Suite extends Registered {
  kind: "suite";
  title: string;
  options: Options;
  children: (Suite | Test)[];
  hooks: Hook[];
  /** Absent for the suite that stands for a file. */
  parent?: Suite;
  /** What its body threw. */
  failure?: [thrown: unknown];
  /** Waits for its body, or runs it if it was deferred. */
  finish?(): unknown;
  /** Nothing more can be registered in it. */
  isClosed?: true;
}

export type Entry = Suite | Test | Hook;

export function createSuite(dialect: Dialect, title: string, options: Options, source?: unknown): Suite {
  return { kind: "suite", dialect, title, options, source, children: [], hooks: [] };
}

export function attach(entry: Entry, suite: Suite): void {
  if (entry.kind !== "suite" && entry.kind !== "test") return void suite.hooks.push(entry);
  entry.parent ??= suite;
  suite.children.push(entry);
}

/** Those of the suites around it, and then its own. */
export function titlesAround(node: Suite | Test): string[] {
  return node.parent ? [...titlesAround(node.parent), node.title] : [];
}

/** The nearest value of an option. */
export function inherited<K extends keyof Options>(node: Suite | Test | undefined, name: K): Options[K] {
  return node && (node.options[name] ?? inherited(node.parent, name));
}

/** Nothing where hooks surround an exported function. */
export function testBehind({ item }: Run): Test | undefined {
  return (item.spec as { test?: Test }).test;
}
