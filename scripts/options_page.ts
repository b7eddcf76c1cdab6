/** Writes the tables of docs/options.md and docs/other-runners-options.md again, from the tables in the source. */

import { readFileSync, writeFileSync } from "node:fs";
import { sections } from "../src/cli/help.ts";
import { namesIn } from "../src/config/projects/arguments.ts";
import { BUN_OPTIONS } from "../src/config/projects/bun.ts";
import { DENO_OPTIONS } from "../src/config/projects/deno.ts";
import { JEST_OPTIONS } from "../src/config/projects/jest_options.ts";
import { MOCHA_OPTIONS } from "../src/config/projects/mocha.ts";
import { NODE_OPTIONS } from "../src/config/projects/node.ts";
import { VITEST_OPTIONS } from "../src/config/projects/vitest_options.ts";

const HEADINGS: Record<string, string> = { Environment: "Variable", "Exit status": "Status" };

/** The part of the page that follows its introduction. */
export function referenceTables(): string {
  return sections({}).map(({ title, rows }) => {
    const cells = rows.map(([term, meaning]) => [`\`${term.replaceAll("|", "\\|")}\``, meaning]);
    const lines = [[HEADINGS[title] ?? "Flag", "Meaning"], ["---", "---"], ...cells];
    return `## ${title}\n\n${lines.map((row) => `| ${row.join(" | ")} |\n`).join("")}`;
  }).join("\n");
}

const OTHER_RUNNERS = {
  Vitest: VITEST_OPTIONS,
  Jest: JEST_OPTIONS,
  Mocha: MOCHA_OPTIONS,
  "`node --test`": NODE_OPTIONS,
  "`deno test`": DENO_OPTIONS,
  "`bun test`": BUN_OPTIONS,
};

/** The same for the page on other runners' options. */
export function otherRunnersTables(): string {
  const list = (names: string[]) => names.sort().map((name) => `\`${name}\``).join(", ");
  return Object.entries(OTHER_RUNNERS).map(([title, { followed, followedByReader, harmless, unsupported }]) =>
    [
      `## ${title}`,
      `**Followed:** ${list([...Object.keys(followed), ...namesIn(followedByReader)])}.`,
      `**Cannot change a result:** ${list(namesIn(harmless))}.`,
      `**Warned about:** ${list(namesIn(unsupported))}.\n`,
    ].join("\n\n")
  ).join("\n");
}

function rewrite(name: string, tables: string): void {
  const path = new URL(`../docs/${name}`, import.meta.url);
  const page = readFileSync(path, "utf8");
  writeFileSync(path, `${page.slice(0, page.indexOf("-->"))}-->\n\n${tables}`);
}

if (import.meta.main) {
  rewrite("options.md", referenceTables());
  rewrite("other-runners-options.md", otherRunnersTables());
}
