/** Everything that the command line and the configuration decide. Plain data: each worker gets a copy. */

import type { Warning } from "./events.ts";
import type { Project } from "./project.ts";

export type TracebackStyle = "short" | "long" | "line" | "native" | "no";

/** One argument: `PATH`, `PATH::Class::name` or `PATH:LINE`. */
export interface Target {
  /** As it was typed, for messages. */
  text: string;
  /** Relative to the root, with `/`; empty for the root itself. */
  path: string;
  isDirectory: boolean;
  /** What follows the first `::`. */
  name?: string;
  line?: number;
}

/** A flag that a plugin adds. */
export interface PluginOption {
  /** With its dashes: `--runslow`. */
  flag: string;
  type: "boolean" | "string" | "number";
  help?: string;
  default?: boolean | string | number;
}

export interface Settings {
  /** Absolute, with links resolved. Paths below are relative to it unless they say otherwise. */
  root: string;
  /** The directory in which the runner was called. Absolute. */
  cwd: string;

  // Collection
  /** The arguments; without any, `testpaths` when called from the root, or else the working directory. */
  targets: Target[];
  /** Where a full run looks: `testpaths`, or the root. */
  testpaths: string[];
  /** Patterns that replace the default names of test modules. */
  files?: string[];
  /** Paths and patterns to leave out. */
  ignore: string[];
  /** The highest folder whose `conftest.ts` is loaded. */
  confcutdir: string;
  noconftest: boolean;
  /** Packages, or paths that start with `./` or `../`. */
  plugins: string[];
  preload: string[];
  doctest: boolean;
  /** Names of the declared marks. */
  markers: string[];
  strictMarkers: boolean;

  /** What the configuration of other runners asks for. A request names one of them by its position. */
  projects: Project[];
  /** The files of that configuration, and what it holds that is not supported. */
  configFiles: string[];
  configWarnings: Warning[];

  // Selection
  keyword?: string;
  markExpression?: string;
  /** The regular expression of `-t`. */
  titlePattern?: string;
  /** Ids, or their beginnings. */
  deselect: string[];
  lastFailed: boolean;
  failedFirst: boolean;
  stepwise: boolean;
  newFirst: boolean;
  clearsCache: boolean;
  /** The git revision of `--changed`. */
  changed?: string;
  /** `index` starts at 1. */
  shard?: { index: number; count: number };
  /** Absolute path of a report log. */
  timings?: string;
  /** The seed; a bare `--shuffle` has drawn one. */
  shuffle?: number;
  repeat: number;

  // Running
  /** 0 under `-s` and `--pdb`. */
  workers: number | "auto";
  pool: "threads" | "processes";
  /** Names or absolute paths of the installed programs that run the workers. Empty for the embedded runtime. */
  runtimes: string[];
  /** Node's own flags, from the project's `test` script. */
  nodeFlags: string[];
  dist: "auto" | "load";
  /** `--isolate`: a new worker for each file. */
  isolate: boolean;
  /** `--no-isolate`: no file is isolated. */
  sharesModules: boolean;
  /** Seconds; 0 is no limit. */
  timeout: number;
  retries: number;
  /** 0 is no limit. */
  maxfail: number;
  capture: boolean;
  pdb: boolean;
  showLocals: boolean;
  inspect?: { host: string; port: number; breaks: boolean };
  runxfail: boolean;
  setupPlan: boolean;
  /** Absolute. */
  basetemp?: string;
  update?: "write" | "diff" | "ask";
  /** The global environment for suites of other runners, such as `jsdom`. */
  environment?: string;
  /** Each `--tx`, as typed. */
  transports: string[];
  rsync: boolean;
  /** Whether the `CI` variable is set. */
  ci: boolean;

  // Reports
  /** 0 by default; each `-q` takes one away and each `-v` adds one. */
  verbosity: number;
  traceback: TracebackStyle;
  fullTrace: boolean;
  color: boolean;
  /** The letters of `-r`. */
  summaryLetters: string;
  durations?: number;
  setupShow: boolean;
  /** Absolute paths. */
  reportFiles: { log?: string; junit?: string; resultlog?: string; tap?: string; html?: string };
  coverage?: { folders: string[]; reports: ("term" | "lcov" | "html" | "cobertura")[]; failUnder?: number };

  /** Values of the flags that plugins added, by name without dashes. */
  pluginOptions: Record<string, boolean | string | number | undefined>;
}

/** What the runner was asked to do. */
export type Command =
  | { type: "run" | "collect" | "fixtures" | "watch" | "looponfailing" }
  /** `flags` are those of the command line that a run needs to behave the same. */
  | { type: "bisect"; id: string; flags: string[] }
  /** `logs` are absolute paths. */
  | { type: "merge"; logs: string[] }
  | { type: "serve"; address: string }
  | { type: "init" }
  /** `--help`, `--version` and `--completions`. */
  | { type: "print"; text: string };
