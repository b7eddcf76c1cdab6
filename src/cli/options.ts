/** The one table of flags. Parsing, `--help`, completions and the reference page all come from it. */

import * as takes from "../config/value_types.ts";

export interface Option {
  /** Every spelling, with its dashes. Messages use the first. */
  flags: readonly string[];
  help: string;
  /** Absent for a switch. */
  value?: takes.ValueType;
  /** The value may be left out, and the short spelling never has one. */
  optional?: true;
  /** Each use adds to the earlier ones. Otherwise the last one wins. */
  repeats?: true;
  /** Short for another option, by its key, with this value. */
  means?: readonly [key: string, value: string];
  /** It came after the first release, so a project's plugin may have the same flag, and then keeps it. */
  yields?: true;
}

const selecting = {
  keyword: {
    flags: ["-k"],
    value: takes.EXPRESSION,
    help:
      "Run tests whose id or marks match, as in `http and not slow`. `-slow` means all but those, and `name:` all from the first match on.",
  },
  markExpression: { flags: ["-m"], value: takes.EXPRESSION, help: "Run tests whose marks match, as in `not slow`." },
  titlePattern: {
    flags: ["-t", "--testNamePattern"],
    yields: true,
    value: takes.REGULAR_EXPRESSION,
    help: "Run tests whose title, after those of their suites, matches this regular expression.",
  },
  project: {
    flags: ["--project"],
    yields: true,
    value: takes.text("NAME", "the name of a project"),
    repeats: true,
    help: "Run only this project of another runner's configuration. `*` stands for any text.",
  },
  deselect: {
    flags: ["--deselect"],
    value: takes.text("ID", "a path or an id", "file"),
    repeats: true,
    help: "Leave out this test, or those inside this group, file or folder.",
  },
  ignore: {
    flags: ["--ignore"],
    value: takes.text("PATH", "a path or a pattern", "file"),
    repeats: true,
    help: "Do not look for tests in this path or pattern.",
  },
  lastFailed: {
    flags: ["--lf", "--last-failed"],
    help: "Run only the tests that failed last time, or all if none did.",
  },
  failedFirst: { flags: ["--ff", "--failed-first"], help: "Run the tests that failed last time first, then the rest." },
  stepwise: {
    flags: ["--sw", "--stepwise"],
    yields: true,
    help: "Stop at the first failure, and go on from that test next time. Uses one worker.",
  },
  newFirst: { flags: ["--nf", "--new-first"], yields: true, help: "Run the files that were changed last first." },
  cacheClear: { flags: ["--cache-clear"], yields: true, help: "Forget earlier failures, times and compiled code." },
  changed: {
    flags: ["--changed"],
    value: takes.matching("REF", "a git revision", /^[^-]/),
    optional: true,
    help: "Run the tests that depend on files changed since this git revision (`HEAD`).",
  },
  doctest: { flags: ["--doctest"], help: "Also run the examples in doc comments and Markdown." },
  strictMarkers: { flags: ["--strict-markers"], help: "Refuse marks that `markers` does not list." },
} as const;

const running = {
  exitFirst: { flags: ["-x", "--exitfirst"], means: ["maxfail", "1"], help: "Stop at the first failure." },
  maxfail: { flags: ["--maxfail"], value: takes.wholeNumber("N"), help: "Stop after N failures; 0 is no limit." },
  workers: {
    flags: ["-n"],
    value: takes.WORKERS,
    help: "How many workers to use (`auto`). With 0, tests run on the main thread.",
  },
  pool: {
    flags: ["--pool"],
    value: takes.oneOf("threads", "processes"),
    help: "What workers are (`threads`). With processes, a native crash fails only one test.",
  },
  runtime: {
    flags: ["--runtime"],
    yields: true,
    value: takes.text("NAMES", "node, deno, bun or the path of one, or several with commas between them", "file"),
    help: "Run the tests on an installed `node`, `deno` or `bun`, or on each of several: `node,deno`.",
  },
  dist: {
    flags: ["--dist"],
    value: takes.oneOf("auto", "load"),
    help: "Keep each file on one worker (`auto`), or spread its tests over all of them (`load`).",
  },
  isolate: { flags: ["--isolate"], help: "Give each file a fresh worker." },
  noIsolate: {
    flags: ["--no-isolate"],
    help: "Let all files share modules and globals, whatever they were written for.",
  },
  timeout: {
    flags: ["--timeout"],
    value: takes.SECONDS,
    help: "The time limit for each test, setup and teardown, and for loading a file (60). 0 is no limit.",
  },
  retries: {
    flags: ["--retries"],
    value: takes.wholeNumber("N"),
    help: "Try a failed test up to N more times. A later pass counts as flaky.",
  },
  repeat: { flags: ["--repeat"], value: takes.wholeNumber("N", 1), help: "Run each test N times." },
  shuffle: {
    flags: ["--shuffle"],
    value: takes.wholeNumber("SEED"),
    optional: true,
    help: "Run in random order. The seed is printed; give it to get the same order again.",
  },
  update: {
    flags: ["--update-data", "-u"],
    value: takes.oneOf("diff"),
    optional: true,
    help: "Write actual output into data files and snapshots, or with `diff` only print the changes.",
  },
  ask: { flags: ["-i"], help: "Update data files and snapshots, and ask before each change." },
  watch: { flags: ["--watch"], help: "After each save, run the tests that it affects." },
  looponfailing: {
    flags: ["--looponfailing", "-f"],
    help: "After each save, run the failing tests until they pass, then everything.",
  },
} as const;

const debugging = {
  noCapture: { flags: ["-s"], help: "Let output through instead of capturing it. Runs in one thread." },
  capture: {
    flags: ["--capture"],
    yields: true,
    value: takes.oneOf("no", "fd", "sys"),
    help: "`no` is the same as `-s`. The others capture all output, which is the default.",
  },
  pdb: { flags: ["--pdb"], help: "Stop at each failure, before teardown, in a prompt. Runs in one thread." },
  showLocals: { flags: ["-l", "--showlocals"], yields: true, help: "Show the test's variables with each failure." },
  inspect: {
    flags: ["--inspect"],
    yields: true,
    value: takes.ADDRESS,
    optional: true,
    help: "Let a debugger attach at this address (`127.0.0.1:9229`), with one worker and no time limits.",
  },
  inspectBrk: {
    flags: ["--inspect-brk"],
    yields: true,
    value: takes.ADDRESS,
    optional: true,
    help: "The same, but wait for it, and stop at the first line of the first test file.",
  },
  runxfail: { flags: ["--runxfail"], yields: true, help: "Run tests that are marked `xfail` as if they were not." },
  basetemp: {
    flags: ["--basetemp"],
    yields: true,
    value: takes.FOLDER,
    help: "Make the tests' temporary folders in this folder, and keep them.",
  },
  collect: {
    flags: ["--collect-only", "--co", "--collectonly"],
    help: "List the tests without running them: as ids with `-q`, with their fixtures with `-v`.",
  },
  fixtures: { flags: ["--fixtures"], help: "List the available fixtures, with their doc comments." },
  markers: { flags: ["--markers"], yields: true, help: "List the built-in marks and those that the project declares." },
  setupShow: { flags: ["--setup-show"], help: "Show each setup and teardown." },
  setupPlan: { flags: ["--setup-plan"], yields: true, help: "Show each setup and teardown, but run nothing." },
  bisect: {
    flags: ["--bisect"],
    value: takes.text("ID", "the id of a test", "file"),
    help: "Find the smallest set of earlier tests that makes this one fail.",
  },
} as const;

const reporting = {
  verbose: { flags: ["-v", "--verbose"], repeats: true, help: "Name each test. `-vv` also shows values in full." },
  quiet: { flags: ["-q", "--quiet"], repeats: true, help: "Print less. `-qq` leaves only failures and totals." },
  summaryLetters: {
    flags: ["-r"],
    value: takes.matching("LETTERS", "letters out of f, E, s, x, X, p, P, a, A, w and N", /^[fEsxXpPaAwNFS]+$/),
    help: "What to list at the end (`fE`): `f` failed and flaky, `E` errors, `s` skipped, `x` xfailed, `X` xpassed, " +
      "`p` passed, `P` output of passes, `a` all but passes, `A` all, `N` none.",
  },
  traceback: {
    flags: ["--tb"],
    value: takes.oneOf("short", "long", "line", "native", "no"),
    help: "The style of tracebacks (`short`).",
  },
  fullTrace: { flags: ["--full-trace"], help: "Hide no frames of a traceback." },
  color: { flags: ["--color"], value: takes.oneOf("auto", "yes", "no"), help: "Whether to use colour (`auto`)." },
  durations: { flags: ["--durations"], value: takes.wholeNumber("N"), help: "List the N slowest tests. 0 lists all." },
  junit: { flags: ["--junitxml", "--junit-xml"], value: takes.REPORT_FILE, help: "Write a JUnit XML report." },
  tap: { flags: ["--tap"], value: takes.REPORT_FILE, help: "Write a TAP report." },
  html: { flags: ["--html"], yields: true, value: takes.REPORT_FILE, help: "Write a report as one HTML page." },
  resultlog: {
    flags: ["--resultlog"],
    value: takes.REPORT_FILE,
    help: "Write one line for each test: a letter for its outcome, and its id.",
  },
  log: { flags: ["--report-log"], value: takes.REPORT_FILE, help: "Write every result as JSON Lines." },
  cov: {
    flags: ["--cov"],
    value: takes.FOLDER,
    optional: true,
    repeats: true,
    help: "Measure the coverage of this folder (the root).",
  },
  coverage: { flags: ["--coverage"], yields: true, means: ["cov", ""], help: "The same as `--cov`." },
  noCov: { flags: ["--no-cov"], yields: true, help: "Measure no coverage, even if `addopts` asks for it." },
  covReport: {
    flags: ["--cov-report"],
    value: takes.oneOf("term", "lcov", "html", "cobertura"),
    repeats: true,
    help: "How to report coverage (`term`). Files go to `coverage/`.",
  },
  covFailUnder: { flags: ["--cov-fail-under"], value: takes.PERCENT, help: "Fail if coverage is under N percent." },
} as const;

const machines = {
  shard: { flags: ["--shard"], value: takes.SHARD, help: "Split the tests into N parts, and run part I." },
  timings: { flags: ["--timings"], value: takes.FILE, help: "Balance the shards by the times in this report log." },
  merge: { flags: ["--merge-reports"], help: "Take the paths as report logs, and report them as one run." },
  transports: {
    flags: ["--tx"],
    value: takes.matching("TRANSPORT", "ssh=HOST, socket=HOST:PORT or exec=COMMAND", /^(ssh|socket|exec)=./s),
    repeats: true,
    help:
      "Use workers elsewhere: `ssh=HOST`, `socket=HOST:PORT` or `exec=COMMAND`, then any of `//chdir=DIR`, `//workers=N`.",
  },
  rsync: { flags: ["--rsync"], help: "Copy the project to the machines of `--tx` first." },
  serve: {
    flags: ["--serve"],
    value: takes.ADDRESS,
    help: "Run tests for another machine's `--tx socket=`. Needs `RUNNER_TOKEN`.",
  },
} as const;

const configuring = {
  config: {
    flags: ["-c"],
    value: takes.FILE,
    help: "Read the configuration from this file, which may be one of Vitest, Jest or Mocha.",
  },
  override: {
    flags: ["-o", "--override-ini"],
    yields: true,
    value: takes.matching("KEY=VALUE", "KEY=VALUE, such as timeout=5", /^[^=]+=/),
    repeats: true,
    help: "Set a key of the configuration for this run. Put spaces between the entries of a list.",
  },
  showConfig: { flags: ["--show-config"], yields: true, help: "Print each setting, and the file that it came from." },
  noForeignConfig: {
    flags: ["--no-foreign-config"],
    yields: true,
    help: "Read neither the `test` script nor the configuration of other runners.",
  },
  rootdir: { flags: ["--rootdir"], value: takes.FOLDER, help: "Take this folder as the root." },
  confcutdir: { flags: ["--confcutdir"], value: takes.FOLDER, help: "Load no conftest above this folder (the root)." },
  noconftest: { flags: ["--noconftest"], help: "Load no conftest at all." },
  plugins: { flags: ["-p"], value: takes.MODULE, repeats: true, help: "Load this plugin." },
  preload: {
    flags: ["--preload"],
    value: takes.MODULE,
    repeats: true,
    help: "Load this set-up file before the tests.",
  },
  environment: {
    flags: ["--environment"],
    value: { ...takes.oneOf("node", "jsdom", "happy-dom"), name: "NAME" },
    help: "Give other runners' suites a DOM: `jsdom` or `happy-dom`, if installed. `node` is none.",
  },
  init: { flags: ["--init"], help: "Write a first test and the type declarations." },
  completions: {
    flags: ["--completions"],
    value: takes.oneOf("bash", "zsh", "fish"),
    help: "Print a completion script.",
  },
  version: { flags: ["--version"], help: "Print the version." },
  help: { flags: ["--help", "-h"], help: "Print the options, with those of the project's plugins." },
} as const;

export type OptionTable = Readonly<Record<string, Option>>;

export const SECTIONS: Readonly<Record<string, OptionTable>> = {
  Selecting: selecting,
  Running: running,
  Debugging: debugging,
  Reporting: reporting,
  "Several machines": machines,
  "Setting up": configuring,
};

export const OPTIONS = { ...selecting, ...running, ...debugging, ...reporting, ...machines, ...configuring };

export type OptionKey = keyof typeof OPTIONS;
export type ValueOf<K extends OptionKey> = typeof OPTIONS[K] extends { value: takes.ValueType<infer T> } ? T : never;
