/** What collectors yield and what a running item is given. Nothing after collection knows more than this. */

import type { Revision, Warning } from "./events.ts";
import type { Mark } from "./marks.ts";
import type { Settings } from "./settings.ts";

/** Fixture and parameter values by name. */
export type Values = Record<string, unknown>;

/** One name in a destructured parameter. */
export interface Need {
  name: string;
  /** It has a default, so it need not exist. */
  optional: boolean;
}

export interface ItemSpec {
  name: string;
  /** The word in `--collect-only`; `Function` by default. */
  kind?: string;
  line?: number;
  marks?: readonly Mark[];
  /** The fixtures that `run` gets. By default, those that its first parameter destructures. */
  needs?: readonly Need[];
  /** May run on any worker, apart from its neighbours, as data cases do. */
  independent?: boolean;
  /** A fault found at collection. The item is an error, and nothing is set up for it. */
  problem?: Error;
  /** Called during setup, after the fixtures. What it throws makes the item an error, not a failure. */
  prepare?(context: ItemContext): unknown;
  run(fixtures: Values, context: ItemContext): unknown;
}

/** Code to run around the items of a group. Setups run in order, outer groups first, and are undone in reverse. */
export interface SetupSpec {
  /** Shown when it fails, and by `--setup-show`. */
  name: string;
  /**
   * Once around the group's items on each worker; around each of them; around each that is in no inner group; or from
   * before the first of them until the worker closes.
   */
  per: "group" | "item" | "child" | "worker";
  /** Runs after all fixtures, and is undone before the item's own finalizers, as `TestCase.setUp` is. */
  innermost?: boolean;
  needs?: readonly Need[];
  run(fixtures: Values, context: SetupContext): unknown;
}

export interface SetupContext {
  /** The item that is about to run. */
  item: ItemContext;
  /** Runs when the group or the item ends, last added first, even if the setup throws later. */
  addFinalizer(finalizer: () => unknown, options?: { label: string }): void;
}

/** What a module, class or suite gives to all the items inside it. */
export interface Surroundings {
  marks?: readonly Mark[];
  setups?: readonly SetupSpec[];
}

export interface GroupSpec extends Surroundings {
  /** The word in `--collect-only`. */
  kind: string;
  name: string;
  line?: number;
  /** The absolute path of the file that the lines of its items refer to, if it is not the collected one. */
  file?: string;
  /** The class of which each item gets a new instance, and whose methods may be fixtures. */
  cls?: new () => object;
  /** Not called if the command line asks for nothing inside. If it throws, the group is one error. */
  children(): Iterable<NodeSpec> | Promise<Iterable<NodeSpec>>;
}

export type NodeSpec = ItemSpec | GroupSpec;

/** What a collector is told, beside the path or the export. */
export interface CollectContext {
  settings: Settings;
  /** The absolute path of the file being collected. */
  path: string;
  /** Whether the command line named this very file. */
  named: boolean;
  warn(warning: Warning): void;
}

/** The running item, as its collector and the test API see it. */
export interface ItemContext {
  readonly id: string;
  /** As its collector gave it. */
  readonly spec: ItemSpec;
  readonly settings: Settings;
  /** The absolute path of the collected file. */
  readonly path: string;
  /** Its own instance of the enclosing class. */
  readonly instance: object | undefined;
  /** Whether an `xfail` mark applies. Such an item is never updated. */
  readonly expectsFailure: boolean;
  /** Whether it has failed so far. */
  readonly failed: boolean;
  /** Aborted when the item runs out of time or the run is interrupted. */
  readonly signal: AbortSignal;
  /** Runs at teardown, last added first. */
  addFinalizer(finalizer: () => unknown): void;
  /** Runs once the test's body has passed, in the order added. What it throws is a failure of the test. */
  addCheck(check: () => unknown): void;
  /** Adds a mark for this attempt, such as `xfail` or `flaky`. */
  addMark(mark: Mark): void;
  /** Fails the item without stopping it. */
  addFailure(thrown: unknown, label?: string): void;
  /** Adds a warning to the report, at the item's line. It does not change the outcome. */
  warn(message: string): void;
  /**
   * Runs a sub-test, whose failure fails the item without stopping it. Gives whether it did not fail, and a promise
   * of that if `body` is async. The item waits for sub-tests that nobody awaited.
   */
  subTest(label: string, body: () => unknown): boolean | Promise<boolean>;
  /** Asks for a change to a file. `mismatch` is the error that it fixes: the item fails with it if the change is refused. */
  revise(revision: Revision, mismatch?: unknown): void;
  /** Makes a new empty folder, which is removed afterwards unless the item fails. */
  makeFolder(): string;
  /** Replaces the limit of the running step, counted from now. Seconds; 0 is none. */
  setTimeLimit(seconds: number): void;
}
