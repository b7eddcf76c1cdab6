/** The plain settings that every other runner's configuration comes down to. Paths are absolute. */

import { getOrAdd } from "../base/maps.ts";

export type RunnerName = "vitest" | "jest" | "mocha" | "node" | "deno" | "bun";

/** A regular expression as plain data. */
export interface Pattern {
  source: string;
  flags?: string;
}

export function patternOf({ source, flags }: RegExp): Pattern {
  return flags ? { source, flags } : { source };
}

const compiled = new WeakMap<Pattern, RegExp>();

export function regExpOf(pattern: Pattern): RegExp {
  return getOrAdd(compiled, pattern, () => new RegExp(pattern.source, pattern.flags?.replace(/[gy]/g, "")));
}

/** A glob is relative to the project's root unless it is absolute. A `Pattern` is held against the absolute path. */
export type PathPattern = string | Pattern;

/** Puts other specifiers in the place of one. The first that leads to a file counts. */
export interface Alias {
  /** A text matches the whole specifier, or its start up to a slash. */
  find: string | Pattern;
  replacements: string[];
  /** Whether a replacement stands for the whole specifier and holds in packages too, as in Jest. */
  isMapper?: true;
}

/** A Jest transformer, and the files that it gets. One without a `module` stands for the runner's own transform. */
export interface Transformer {
  files: Pattern;
  module?: string;
  options?: unknown;
}

/** Where a Vite configuration is found again, as its plugins cannot be sent from one thread to another. */
export interface ViteSource {
  file: string;
  mode: string;
  /** The folder from which its `root` is taken. */
  root: string;
  /** For a project that is written out inside that file: its position among the projects there. */
  index?: number;
  /** The configuration that such a project extends. */
  base?: string;
}

export interface Project {
  runner: RunnerName;
  name: string;
  root: string;
  /** Whether `--project` has left it out. It still counts for the ids of the others. */
  isLeftOut?: boolean;
  /** Where its tests run, if not where the runner was called. */
  cwd?: string;

  // Which tests run
  include: PathPattern[];
  exclude: PathPattern[];
  /** The folders that hold its tests and its `__mocks__`, if not the root alone. */
  roots?: string[];
  /** If there are any, a file's path from `cwd` must also match one of these. */
  filters?: Pattern[];
  /** Source files that hold their own tests. */
  includeSource?: PathPattern[];
  /** Only tests whose full title matches, or with `skipTitles` does not. */
  onlyTitles?: Pattern;
  skipTitles?: Pattern;
  passesWithoutTests?: boolean;
  /** Whether `.only` is allowed. By default it is, unless `CI` is set. */
  allowsOnly?: boolean;

  // What surrounds them
  setUpFiles?: string[];
  globalSetUp?: string[];
  globalTeardown?: string[];
  /** What `inject` gives. */
  provided?: Record<string, unknown>;
  /** `node`, `jsdom`, `happy-dom`, or the module of a custom environment. */
  environment?: string;
  /** Whether its own runner would run the tests in a real browser. */
  needsBrowser?: boolean;
  environmentOptions?: Record<string, unknown>;
  environmentByFile?: [glob: string, environment: string][];
  variables?: Record<string, string>;
  /** JavaScript expressions, by the dotted names of the globals that get their values. */
  define?: Record<string, string>;
  /** Whether `describe` and the rest are globals. They are, unless this is `false`. */
  hasGlobals?: boolean;
  isolate?: boolean;
  /** Whether its files must not run at the same time. */
  isSerial?: boolean;
  nodeFlags?: string[];

  // How they end. Times are in milliseconds.
  timeout?: number;
  hookTimeout?: number;
  retries?: number;
  maxfail?: number;
  maxConcurrency?: number;
  isConcurrent?: boolean;
  requiresAssertions?: boolean;
  clearMocks?: boolean;
  resetMocks?: boolean;
  restoreMocks?: boolean;
  resetModules?: boolean;
  unstubGlobals?: boolean;
  unstubEnvs?: boolean;
  automock?: boolean;
  unmockedPaths?: Pattern[];
  /** The options that `useFakeTimers` starts from. With `enableGlobally`, every file starts with fake timers. */
  fakeTimers?: Record<string, unknown>;
  snapshotFormat?: Record<string, unknown>;
  snapshotSerializers?: string[];
  /** A module whose `resolveSnapshotPath` says where snapshots are kept, or `true` for that option of `vite`. */
  snapshotResolver?: string | true;

  // Modules
  aliases?: Alias[];
  /** Whether a hook such as `ts-node/register` would make CommonJS of its modules. */
  compilesToCommonJs?: boolean;
  /** Export conditions beside those of the runner: for the project's own files, and for packages. */
  conditions?: string[];
  packageConditions?: string[];
  /** Packages that the project's own files always take from its root. */
  deduplicated?: string[];
  /** The endings that an import may leave out, in order. */
  extensions?: string[];
  /** Further names of folders like `node_modules`, and absolute paths of such folders. */
  moduleFolders?: string[];
  /** The module of a Jest resolver. */
  resolver?: string;
  /** Packages that count as the project's own files for aliases, plugins and mocks. */
  inlined?: Pattern[];
  transformers?: Transformer[];
  untransformed?: Pattern[];
  /** Set if it has Vite plugins, or an option that is a function. */
  vite?: ViteSource;
  /** The tsconfig.json to use in place of the nearest, and options that win over it. */
  tsconfig?: string;
  compilerOptions?: Record<string, unknown>;

  // Coverage
  /** The folder that the patterns start from, if not its root. */
  coverageRoot?: string;
  coverageInclude?: PathPattern[];
  coverageExclude?: PathPattern[];
}
