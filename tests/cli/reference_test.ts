/** What is made from the table of options: the reference page, `--help` and the completion scripts. */

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { assert, mark, skip } from "runner";
import { otherRunnersTables, referenceTables } from "../../scripts/options_page.ts";
import { completionScript } from "../../src/cli/completions.ts";
import { helpText } from "../../src/cli/help.ts";
import { type Option, OPTIONS } from "../../src/cli/options.ts";

const FLAGS = Object.values<Option>(OPTIONS).flatMap((option) => option.flags);

/** Rows of a table, without the padding that the formatter adds. */
function unpadded(markdown: string): string {
  return markdown.replace(/ +\|/g, " |").replace(/-{3,}/g, "---");
}

export function test_the_reference_page_is_current() {
  const page = readFileSync(new URL("../../docs/options.md", import.meta.url), "utf8");
  assert.equal(unpadded(page.split("-->\n\n")[1]), unpadded(referenceTables()), "run scripts/options_page.ts");
}

export function test_the_page_on_other_runners_options_is_current() {
  const page = readFileSync(new URL("../../docs/other-runners-options.md", import.meta.url), "utf8");
  assert.equal(page.split("-->\n\n")[1], otherRunnersTables(), "run scripts/options_page.ts");
}

export function test_no_flag_is_spelt_twice() {
  assert.equal([...new Set(FLAGS)], FLAGS);
}

export function test_help_names_every_flag_within_80_columns() {
  const help = helpText({});
  assert.equal(FLAGS.filter((flag) => !new RegExp(` ${flag}[ ,=[\n]`).test(help)), []);
  assert.equal(help.split("\n").filter((line) => line.length > 80), []);
}

function runIn(shell: string, script: string): string {
  const { error, stdout, stderr, status } = spawnSync(shell, ["-c", script], { encoding: "utf8" });
  if (error) skip(`${shell} is not installed`);
  assert.equal({ stderr, status }, { stderr: "", status: 0 });
  return stdout;
}

export const test_bash_completes = mark.parametrize([
  { words: "--colo", offered: "--color" },
  { words: "--tb l", offered: "long line" },
  { words: "--tb = n", offered: "native no" },
  { words: "--pool =", offered: "threads processes" },
  { words: "--update-data d", offered: "" },
])(({ words, offered }) => {
  const ask = `COMP_WORDS=(runner ${words}); COMP_CWORD=${words.split(" ").length}; _runner; echo "\${COMPREPLY[*]}"`;
  assert.equal(runIn("bash", completionScript("bash") + ask), `${offered}\n`);
});

export function test_fish_completes() {
  assert.equal(
    runIn("fish", `${completionScript("fish")}complete -C "runner --tb=lo"`),
    "--tb=long\tThe style of tracebacks\n",
  );
}

export function test_zsh_gets_one_specification_for_each_flag() {
  const spies = "compdef() { $1; }; _arguments() { print -rl -- $@; }\n";
  const specs = runIn("zsh", spies + completionScript("zsh")).split("\n");
  assert.equal(specs.slice(2, -2).map((spec) => /^\*?(-[\w-]*\w)/.exec(spec)?.[1]), FLAGS);
  assert(specs.includes("--pool=[What workers are]:threads|processes:(threads processes)"));
}
