/** Writes the tables of docs/options.md again, from the table of options. */

import { readFileSync, writeFileSync } from "node:fs";
import { sections } from "../src/cli/help.ts";

const HEADINGS: Record<string, string> = { Environment: "Variable", "Exit status": "Status" };

/** The part of the page that follows its introduction. */
export function referenceTables(): string {
  return sections({}).map(({ title, rows }) => {
    const cells = rows.map(([term, meaning]) => [`\`${term.replaceAll("|", "\\|")}\``, meaning]);
    const lines = [[HEADINGS[title] ?? "Flag", "Meaning"], ["---", "---"], ...cells];
    return `## ${title}\n\n${lines.map((row) => `| ${row.join(" | ")} |\n`).join("")}`;
  }).join("\n");
}

if (import.meta.main) {
  const path = new URL("../docs/options.md", import.meta.url);
  const page = readFileSync(path, "utf8");
  writeFileSync(path, `${page.slice(0, page.indexOf("-->"))}-->\n\n${referenceTables()}`);
}
