/**
 * Type-checks the TypeScript examples of the manual, in a project as `--init` makes it.
 *
 * Each page is a folder. Left out are blocks marked `ts ignore`, and files that the page shows failing to load.
 */

import { readFileSync, symlinkSync } from "node:fs";
import { join, posix } from "node:path";
import { assert } from "runner";
import { blocksOf, PAGES } from "./markdown.ts";
import { onOneHost, run, succeed, TOP } from "./ship/support.ts";

/** A file that a page lists twice is checked both times. The last listing is the one that others import. */
function writeExamples(tmpdir, page, config) {
  const markdown = readFileSync(join(TOP, page), "utf8");
  const blocks = blocksOf(markdown);
  const folder = posix.basename(page, ".md");
  return blocks.flatMap((block) => {
    const { info, file = "example.ts", line, text } = block;
    if (file === "tsconfig.json") addPaths(config, folder, JSON.parse(text));
    const isTypeScript = /^tsx?\b(?! ignore)/.test(info);
    const isImportable = /\.[cm]?js(on)?$/.test(file) && !/(^|\/)(package|deno|tsconfig)\.json$/.test(file);
    const failsToLoad = markdown.match(/^E {3}(Cannot|SyntaxError).*/gm)?.some((line) => line.includes(` at ${file}:`));
    if (!(isTypeScript || isImportable) || failsToLoad) return [];
    const isLast = block.file && block === blocks.findLast((other) => other.file === file);
    const name = posix.join(folder, isLast ? file : file.replace(/\.\w+$/, `.line${line}$&`));
    tmpdir.write(name, isTypeScript ? `${text}export {};\n` : text);
    // Only Deno knows its own global.
    if (/\bDeno\./.test(text)) config.exclude.push(name);
    return isTypeScript ? [name] : [];
  });
}

function addPaths(config, folder, { compilerOptions: { paths = {} } = {} }) {
  for (const [alias, targets] of Object.entries(paths)) {
    config.compilerOptions.paths[alias] = targets.map((target) => `./${posix.join(folder, target)}`);
  }
}

const CHECKERS = {
  "TypeScript 5.9": ["node", join(TOP, "node_modules/typescript/bin/tsc")],
  "the newest TypeScript": ["node", join(TOP, "node_modules/typescript-next/bin/tsc")],
  "deno check": ["deno", "check", "--quiet", "**/*.ts"],
};

export const test_the_examples_type_check = onOneHost(async ({ tmpdir }) => {
  symlinkSync(join(TOP, "node_modules"), tmpdir.join("node_modules"), "junction");
  tmpdir.write("package.json", '{ "type": "module" }');
  await succeed(["runner", "--init"], { cwd: tmpdir.path });
  // The declarations of packages are not the subject here, and checking them takes longer than all the rest.
  const config = { ...JSON.parse(tmpdir.read("tsconfig.json")), exclude: ["node_modules"] };
  Object.assign(config.compilerOptions, { skipLibCheck: true, paths: {} });
  const examples = PAGES.flatMap((page) => writeExamples(tmpdir, page, config));
  assert(examples.length > 30);
  tmpdir.write("tsconfig.json", JSON.stringify(config));
  const complaints = await Promise.all(
    Object.entries(CHECKERS).map(async ([name, command]) => {
      const { status, output } = await run(command, { cwd: tmpdir.path, env: { NO_COLOR: "1" } });
      return status === 0 ? "" : `${name}:\n${output}\n`;
    }),
  );
  if (complaints.join("")) throw new Error(complaints.join(""));
});
