/**
 * Runs the examples of the README and of each page of docs/.
 *
 * A block marked `file=PATH` is written to a scratch project. A `console` block is run there by one shell, and what
 * follows each `$ command` must match its output, with the wildcards of `[out pattern]`. A block of the README that
 * names `scripts/` runs in the checkout instead. Other `ts` blocks are doctests.
 */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { assert, fail, mark } from "runner";
import { matchesAll, patternOf } from "../src/data/wildcards.ts";
import { blocksOf, PAGES } from "./markdown.ts";
import { run, succeed, TOP } from "./ship/support.ts";

export const marks = [mark.parallel];

function commandsOf({ text, line }, page) {
  const commands = [];
  for (const [index, row] of text.split("\n").entries()) {
    const last = commands.at(-1);
    if (row.startsWith("$ ")) commands.push({ script: row.slice(2), line: line + index, expected: "" });
    else if (!last) fail(`${page}:${line}: a console block must start with "$ "`);
    else if (last.script.endsWith("\\")) last.script += `\n${row}`;
    else last.expected += `${row}\n`;
  }
  return commands;
}

/** The output of each command. One shell runs them all, so `cd`, `export` and `$?` carry over. */
async function outputsOf(commands, cwd) {
  const script = commands.map(({ script }) => `${script}\nstatus_=$?; printf '\\0'; (exit $status_)\n`).join("");
  return (await run(["sh", "-c", `exec 2>&1\n${script}`], { cwd })).output.split("\0");
}

function linesOf(text) {
  return text.trim() ? text.trimEnd().split("\n").map((line) => line.trimEnd()) : [];
}

/** A report for each command whose output is not as the page shows it. */
async function mismatchesOf(page, markdown, tmpdir) {
  const mismatches = [];
  for (const block of blocksOf(markdown)) {
    if (block.file) tmpdir.write(block.file, block.text);
    if (block.info.trim() !== "console") continue;
    const commands = commandsOf(block, page);
    const names = (pattern) => page === "README.md" && commands.some(({ script }) => pattern.test(script));
    if (names(/scripts\/test\b|\.ci\/run/)) fail(`${page}:${block.line}: this would run itself; make it an sh block`);
    const outputs = await outputsOf(commands, names(/\bscripts\//) ? TOP : tmpdir.path);
    for (const [index, { script, line, expected }] of commands.entries()) {
      const actual = outputs[index] ?? "(The shell ended before this command.)\n";
      if (matchesAll(linesOf(expected).map(patternOf), linesOf(actual))) continue;
      mismatches.push(`${page}:${line}: $ ${script}\nExpected:\n${expected.trimEnd()}\nActual:\n${actual}`);
    }
  }
  return mismatches;
}

export const test_page = mark.parametrize("page", PAGES)(async ({ page, tmpdir }) => {
  const mismatches = await mismatchesOf(page, readFileSync(join(TOP, page), "utf8"), tmpdir);
  if (mismatches.length) fail(mismatches.join("\n"));
});

export async function test_a_page_that_is_wrong_is_found_out({ tmpdir }) {
  const page = [
    ...["````text file=a/b.txt", "```", "one two", "````"],
    ...[
      "```console",
      "$ cd a; cat b.txt >&2; false",
      "...",
      "one [..]",
      "$ echo $? *",
      "1 b.txt",
      "$ echo \\",
      "  3",
      "4",
    ],
    "```",
  ];
  assert.equal(await mismatchesOf("a.md", page.join("\n"), tmpdir), [
    "a.md:11: $ echo \\\n  3\nExpected:\n4\nActual:\n3\n",
  ]);
}

export async function test_doctests_of_the_pages() {
  await succeed(["runner", "--doctest", "-q", ...PAGES]);
}

export async function test_doctests_of_the_source() {
  await succeed(["runner", "--doctest", "-q", "src"]);
}

/** An example that registers tests cannot be a doctest, so it is the listing of a file. */
export async function test_listings_in_public_doc_comments({ tmpdir }) {
  const comments = readFileSync(join(TOP, "dist/declarations.txt"), "utf8").replace(/^ *\* ?/gm, "");
  for (const { file, line, text } of blocksOf(comments)) if (file) tmpdir.write(`line_${line}/${file}`, text);
  await succeed(["runner", "-q"], { cwd: tmpdir.path });
}
