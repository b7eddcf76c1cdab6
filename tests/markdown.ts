/** The pages of the manual, and their fenced blocks. */

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { TOP } from "./ship/support.ts";

export const PAGES = ["README.md", ...readdirSync(join(TOP, "docs")).sort().map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith(".md") && existsSync(join(TOP, page)));

/** `line` is that of the block's first line of text. */
export function blocksOf(markdown) {
  return [...markdown.matchAll(/^( *)(`{3,})([^`\n]*)\n([^]*?)^\1\2$/gm)].map((match) => {
    const [, indent, , info, text] = match;
    const line = markdown.slice(0, match.index).split("\n").length + 1;
    return { info, file: /\bfile=(\S+)/.exec(info)?.[1], line, text: text.replace(new RegExp(`^${indent}`, "gm"), "") };
  });
}
