/** What to use in place of a flag of pytest, Jest, Vitest or Mocha that has another name here, or none. */

const use = (ours: string) => `here it is ${ours}`;
const none = (why: string) => `there is none like it: ${why}`;

/** The flags of each row have spaces between them. */
const ADVICE: [flags: string, advice: string][] = [
  ["--bail -b --fail-fast", use("-x, or --maxfail=N")],
  ["--grep -g --fgrep --filter --test-name-pattern", use("-t PATTERN")],
  ["--testPathPattern --testPathPatterns --spec --runTestsByPath", "name the files or folders, or use -k"],
  ["--testPathIgnorePatterns --exclude --ignore-glob", use("--ignore=PATTERN")],
  ["--runInBand --no-file-parallelism", use("-n 1")],
  ["--maxWorkers --max-workers --numprocesses --jobs -j", use("-n N")],
  ["--parallel", none("tests run in parallel by default; -n N sets the number of workers")],
  ["--updateSnapshot --update --update-snapshots --snapshot-update --test-update-snapshots", use("-u")],
  ["--onlyChanged --changedSince", use("--changed[=REF]")],
  ["--onlyFailures", use("--lf")],
  ["--watchAll -w", use("--watch")],
  ["--looponfail", use("--looponfailing")],
  ["--testTimeout --test-timeout", use("--timeout=SECONDS")],
  ["--retry --reruns", use("--retries=N")],
  ["--count --rerun-each", use("--repeat=N")],
  ["--randomize --seed --random-order --randomly-seed --sequence.shuffle", use("--shuffle[=SEED]")],
  ["--listTests --dry-run", use("--collect-only")],
  ["--selectProjects", use("--project=NAME")],
  ["--showConfig", use("--show-config")],
  ["--env --testEnvironment --dom", use("--environment=NAME")],
  ["--require --import --setupFiles --setupFilesAfterEnv", use("--preload=MODULE")],
  ["--config", use("-c FILE")],
  ["--root --rootDir", use("--rootdir=DIR")],
  ["--clearCache --no-cache", use("--cache-clear")],
  ["--collectCoverage", use("--cov")],
  ["--coverageReporters", use("--cov-report=KIND")],
  ["--cov-branch", none("branches are always measured")],
  ["--doctest-modules --doc", use("--doctest")],
  ["--setup-only", use("--setup-plan, or --setup-show")],
  ["--trace", use("--inspect-brk")],
  ["--forked", use("--isolate --pool=processes")],
  ["--json --outputFile", use("--report-log=FILE")],
  ["--reporter --reporters -R", "choose a report by its own flag: -v, -q, --junitxml, --tap, --html or --report-log"],
  ["--run --ci", none("a run ends by itself, and the variable CI turns on the stricter rules")],
  ["--forceExit --exit --detectOpenHandles", none("open handles never hold a run")],
  ["--silent --show-capture", none("output is shown only for tests that fail")],
  ["--passWithNoTests", none("a run without tests ends with status 5, which a script can accept")],
  ["--strict-config", none("an unknown key is always an error")],
  ["--continue-on-collection-errors", none("the other files always run")],
  ["--disable-warnings -W --pyargs --import-mode --log-cli-level --sw-skip --ui", none("see --help for the flags")],
];

export function adviceOn(flag: string): string | undefined {
  return ADVICE.find(([flags]) => flags.split(" ").includes(flag))?.[1];
}
