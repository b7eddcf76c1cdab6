/** Flags: their spellings, their values, and what is refused. */

import fc from "fast-check";
import { assert, type Fixtures, mark } from "runner";
import { shellQuote } from "../../src/base/text.ts";
import type { Surroundings } from "../../src/cli/settings.ts";
import { splitWords } from "../../src/cli/scan.ts";
import type { PluginOption, Settings } from "../../src/model/settings.ts";

type Use = Fixtures<typeof import("./conftest.ts")>;

const READINGS: Record<string, Partial<Settings>> = {
  "": { workers: "auto", timeout: 60, traceback: "short", summaryLetters: "fE", maxfail: 0, repeat: 1, capture: true },
  "-xq -n4": { maxfail: 1, verbosity: -1, workers: 4 },
  "-vv -v -q": { verbosity: 2 },
  "-k -slow": { keyword: "-slow" },
  "-xk-slow": { keyword: "-slow", maxfail: 1 },
  "-kx": { keyword: "x", maxfail: 0 },
  "-k=a=b": { keyword: "a=b" },
  "-k 007 -m 1e3": { keyword: "007", markExpression: "1e3" },
  "-k a -k ''": { keyword: undefined },
  "-k true -s": { keyword: "true", capture: false, workers: 0 },
  "--maxfail 3 -x": { maxfail: 1 },
  "-x --maxfail=0": { maxfail: 0 },
  "--tb long --timeout .5 --retries=2": { traceback: "long", timeout: 0.5, retries: 2 },
  "-n 3 --pdb": { workers: 0, pdb: true },
  "-uq": { update: "write", verbosity: -1 },
  "-ui": { update: "ask" },
  "--update-data diff": { update: "diff" },
  "--shuffle 0": { shuffle: 0 },
  "--changed -x": { changed: "HEAD", maxfail: 1 },
  "--changed main": { changed: "main", targets: [{ text: ".", path: "", isDirectory: true }] },
  "--changed src": { changed: "HEAD", targets: [{ text: "src", path: "src", isDirectory: true }] },
  "--cov src": {
    coverage: { folders: [""], reports: ["term"], failUnder: undefined },
    targets: [{ text: "src", path: "src", isDirectory: true }],
  },
  "--cov=src --cov-report lcov --cov-report=html --cov-fail-under=0": {
    coverage: { folders: ["src"], reports: ["lcov", "html"], failUnder: 0 },
  },
  "--shard 2/3": { shard: { index: 2, count: 3 } },
  "--tx ssh=a --tx='exec=docker exec -i b runner'": { transports: ["ssh=a", "exec=docker exec -i b runner"] },
  "-rsx --environment=jsdom": { summaryLetters: "sx", environment: "jsdom" },
  "-- -odd": { targets: [{ text: "-odd", path: "-odd", isDirectory: false }] },
  "007": { targets: [{ text: "007", path: "007", isDirectory: true }] },
};

export const test_reads = mark.parametrize("line", Object.keys(READINGS))(
  async ({ line, scratch }: { line: string } & Use) => {
    const settings = await scratch.write({ "src/a.ts": "", "-odd": "", "007/a.ts": "" }).settings(splitWords(line, ""));
    for (const [key, wanted] of Object.entries(READINGS[line])) assert.equal(settings[key as keyof Settings], wanted);
  },
);

const REFUSALS: Record<string, string> = {
  "--colect-only": 'Unknown flag --colect-only; did you mean "--collect-only"?',
  "--junit=a.xml": 'Unknown flag --junit; did you mean "--junitxml"?',
  "-pdb": 'Unknown flag -pdb; did you mean "--pdb"?',
  "-xz": "Unknown flag -z in -xz; --help lists the flags",
  "--constructor": "Unknown flag --constructor; --help lists the flags",
  "--tb=shrot": 'Cannot use "shrot" for --tb: it takes short, long, line, native or no; did you mean "short"?',
  "--lf=yes": 'Cannot use "yes" for --lf: it takes no value',
  "-k": "Cannot use -k without a value: it takes an expression",
  "--maxfail -q": "Cannot use --maxfail without a value: it takes a whole number, 0 or more",
  "-n -1": 'Cannot use "-1" for -n: it takes auto, or a whole number from 0 to 1024',
  "--repeat=0": 'Cannot use "0" for --repeat: it takes a whole number, 1 or more',
  "--timeout=": 'Cannot use "" for --timeout: it takes a number of seconds from 0 to 2000000',
  "--shard=4/3": 'Cannot use "4/3" for --shard: it takes I/N, with I from 1 to N, such as 2/3',
  "--changed=--output": 'Cannot use "--output" for --changed: it takes a git revision',
  "--tap a.test.ts":
    'Cannot use "a.test.ts" for --tap: it takes the path of a report to write, which cannot be a source, data or configuration file',
  "--co --watch": "Cannot use --collect-only with --watch: choose one",
  "-s --tx ssh=a": "Cannot use -s with --tx: it runs everything in one thread, here",
  "-i --update-data=diff":
    "Cannot use -i with --update-data=diff: one writes what you accept, the other writes nothing",
  "--cov-fail-under=90": "Cannot use --cov-fail-under without --cov",
  "--cov=package.json": 'Cannot use "package.json" for --cov: it is not a folder',
  "--merge-reports": "Cannot use --merge-reports without the paths of the report logs",
  "--merge-reports a.log --report-log a.log": 'Cannot use "ROOT/a.log" for both --merge-reports and --report-log',
  "--junitxml=r --tap=./r": 'Cannot use "ROOT/r" for both --junitxml and --tap',
  "--bisect a.log": 'Cannot use "a.log" for --bisect: it takes the id of one test, as in FILE::NAME',
  "--init .": 'Cannot use "." with --init: it acts in the working directory',
};

export const test_refuses = mark.parametrize("line", Object.keys(REFUSALS))(
  async ({ line, scratch }: { line: string } & Use) => {
    assert.equal(await scratch.write({ "a.log": "" }).refusal(splitWords(line, "")), REFUSALS[line]);
  },
);

export async function test_commands({ scratch }: Use) {
  scratch.write({ "sub/a.ts": "", "sub/1.log": "" });
  const command = async (...args: string[]) => (await scratch.read(args, { cwd: "sub" })).command;
  assert.equal(await command("--collectonly"), { type: "collect" });
  assert.equal(await command("-f"), { type: "looponfailing" });
  assert.equal(await command("--serve", "[::1]:80"), { type: "serve", address: "[::1]:80" });
  assert.equal(await command("--bisect", "a.ts::T::t"), { type: "bisect", id: "sub/a.ts::T::t", flags: [] });
  assert.equal(await command("--merge-reports", "1.log"), { type: "merge", logs: [`${scratch.root}/sub/1.log`] });
}

export const test_color = mark.parametrize([
  { isTerminal: true, env: {}, args: [], color: true },
  { isTerminal: false, env: {}, args: [], color: false },
  { isTerminal: true, env: { NO_COLOR: "1" }, args: [], color: false },
  { isTerminal: true, env: { NO_COLOR: "" }, args: [], color: true },
  { isTerminal: true, env: { TERM: "dumb" }, args: [], color: false },
  { isTerminal: true, env: { FORCE_COLOR: "0" }, args: [], color: false },
  { isTerminal: false, env: { FORCE_COLOR: "1" }, args: [], color: true },
  { isTerminal: false, env: { NO_COLOR: "1" }, args: ["--color=yes"], color: true },
])(
  async (
    { isTerminal, env, args, color, scratch }: Pick<Settings, "color"> & Surroundings & { args: string[] } & Use,
  ) => {
    assert.equal((await scratch.settings(args, { isTerminal, env })).color, color);
  },
);

const ADDED: PluginOption[] = [
  { flag: "--no-net", type: "boolean", help: "stay off the network" },
  { flag: "--data", type: "string", default: "small" },
  { flag: "--size", type: "number" },
];
const pluginOptions = () => Promise.resolve(ADDED);

export async function test_flags_of_plugins({ scratch }: Use) {
  const values = async (...args: string[]) => (await scratch.settings(args, { pluginOptions })).pluginOptions;
  assert.equal(await values(), { "no-net": false, data: "small", size: undefined });
  assert.equal(await values("--no-net", "--data", "007", "--size", "-2"), { "no-net": true, data: "007", size: -2 });
  assert.equal(await scratch.refusal(["--sise=1"], { pluginOptions }), 'Unknown flag --sise; did you mean "--size"?');
  assert.equal(
    await scratch.refusal([], { pluginOptions: () => Promise.resolve([{ flag: "--lf", type: "boolean" }]) }),
    'A plugin cannot add the flag "--lf": the runner has it already',
  );
}

export async function test_the_value_of_a_plugins_flag_does_not_choose_the_root({ scratch }: Use) {
  scratch.write({ "sample/package.json": "{}" });
  const extra = { pluginOptions: (draft: Settings) => Promise.resolve(draft.root === scratch.root ? ADDED : []) };
  const settings = await scratch.settings(["--data", "sample"], extra);
  assert.equal([settings.root, settings.targets[0].path, settings.pluginOptions.data], [scratch.root, "", "sample"]);
  assert.equal((await scratch.settings(["--no-net", "sample"], { pluginOptions })).root, `${scratch.root}/sample`);
}

export async function test_version_and_completions_run_no_code_of_the_project({ scratch }: Use) {
  scratch.write({ "runner.json": "{ broken" });
  for (const args of [["--version"], ["--completions", "bash"]]) {
    const { command } = await scratch.read(args, { pluginOptions: () => Promise.reject(new Error("loaded")) });
    assert(command.type === "print");
  }
}

export async function test_help_survives_a_broken_configuration({ scratch }: Use) {
  const { command } = await scratch.write({ "runner.json": "[]" }).read(["-h"]);
  assert(command.type === "print" && command.text.includes("--maxfail=N") && command.text.includes('"runner.json"'));
}

export function test_quoted_words_come_back_as_they_were() {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: fc.constantFrom(..."a -='\"\\\n$é") })), (words) => {
      assert.equal(splitWords(words.map(shellQuote).join(" "), ""), words);
    }),
    { seed: 1 },
  );
  assert.equal(splitWords(String.raw`-c C:\a\b.json "x \"y\"" p\ q`, ""), ["-c", "C:\\a\\b.json", 'x "y"', "p q"]);
}
