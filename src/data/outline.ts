/** A data file cut into its parts: the sections above the first case, and the cases, which are not yet read. */

import { parseSections, type Section } from "./parse.ts";
import { type CaseSource, type DataFile, rowsOf } from "./source.ts";
import { type Cut, splitCases } from "./split.ts";

export interface Outline {
  file: DataFile;
  text: string;
  /** The text above the first case, as a case whose header would be on line 0. */
  preamble: CaseSource;
  /** The sections in it, other than `[exact]`. */
  above: Section[];
  cuts: Cut[];
}

export function outlineOf(unread: DataFile, text: string): Outline {
  const { preamble: head, cuts, exact } = splitCases(text);
  const file = { ...unread, exact };
  const preamble = { file, name: "", line: 0, rows: ["", ...rowsOf(head)], endsFile: cuts.length === 0 };
  const sections = head.includes("[") ? parseSections(preamble).slice(1) : [];
  const above = sections.filter(({ id, arg }) => id !== "exact" || arg !== undefined);
  return { file, text, preamble, above, cuts };
}

export function sourceOf({ file, text }: Outline, { name, line, from, to }: Cut): CaseSource {
  return { file, name, line, rows: rowsOf(text.slice(from, to)), endsFile: to === text.length };
}
