/** The table of options as `--help`. */

import { type Option, type OptionTable, SECTIONS } from "./options.ts";

const WIDTH = 80;
const INDENT = 26;
const USAGE = "runner [options] [PATH | PATH::Class::name | PATH:LINE | @FILE]...";

const VARIABLES = {
  RUNNER_ADDOPTS: "More arguments, read after `addopts` and before the command line.",
  RUNNER_PLUGINS: "Plugins to load, with commas between them.",
  RUNNER_TOKEN: "The secret that `--serve` and `--tx socket=` share.",
  NO_COLOR: "Turns colour off.",
  FORCE_COLOR: "Turns colour on, even in a pipe; `0` turns it off.",
  CI: "Makes `.only` an error, and keeps new snapshots from being written.",
};

const STATUSES = {
  0: "Every selected test passed, or was skipped or expected to fail.",
  1: "A test failed, or a file could not be loaded.",
  2: "The run was interrupted.",
  3: "The runner has a bug.",
  4: "A flag, a path, an id or the configuration is wrong.",
  5: "No test was found, or none was selected.",
};

type Row = [term: string, meaning: string];

/** `-u, --update-data[=diff]` */
function synopsis({ flags, value, optional }: Option): string {
  const spellings = flags.toSorted((a, b) => Number(a.length > 2) - Number(b.length > 2)).join(", ");
  if (!value) return spellings;
  return spellings + (optional ? `[=${value.name}]` : spellings.length > 2 ? `=${value.name}` : ` ${value.name}`);
}

function rowsOf(table: OptionTable): Row[] {
  return Object.values(table).map((option) => [
    synopsis(option),
    option.repeats && option.value ? `${option.help} May be repeated.` : option.help,
  ]);
}

/** scripts/options_page.ts makes the reference page of these too. */
export function sections(plugins: OptionTable): { title: string; rows: Row[] }[] {
  const tables = Object.entries({ ...SECTIONS, "From plugins": plugins });
  return [
    ...tables.map(([title, table]) => ({ title, rows: rowsOf(table) })).filter(({ rows }) => rows.length > 0),
    { title: "Environment", rows: Object.entries(VARIABLES) },
    { title: "Exit status", rows: Object.entries(STATUSES) },
  ];
}

function helpLines([term, meaning]: Row): string[] {
  const lines = [`  ${term}`];
  if (lines[0].length > INDENT - 2 && meaning) lines.push("");
  // A quoted expression stays on one line, and keeps quotes only where it would run into the sentence.
  for (const [piece] of meaning.matchAll(/(?:`[^`]*`|\S)+/g)) {
    const word = piece.replace(/`([^`]*)`/g, (_, code) => code.includes(" ") ? `"${code}"` : code);
    const last = lines.pop()!.padEnd(INDENT - 1);
    if (last.length < INDENT || last.length + 1 + word.length <= WIDTH) lines.push(`${last} ${word}`);
    else lines.push(last, " ".repeat(INDENT) + word);
  }
  return lines;
}

export function helpText(plugins: OptionTable): string {
  const parts = sections(plugins).map(({ title, rows }) => [`${title}:`, ...rows.flatMap(helpLines)].join("\n"));
  const summary =
    "Runs the tests at or below each path. @FILE reads one argument from each line.\nDefaults are in parentheses.";
  return [`Usage: ${USAGE}`, summary, ...parts].join("\n\n") + "\n";
}
