/** Finds the `--` lines of a command file that are read as comments, though they look like content. */

import { unlessThrows } from "../../base/errors.ts";
import type { Warning } from "../../model/events.ts";
import { type Outline, sourceOf } from "../outline.ts";
import { commentRowsOf, parseSections } from "../parse.ts";
import type { CaseSource } from "../source.ts";
import { commentAdvice, looksLikeContent } from "../syntax.ts";

export function droppedLineWarnings(outline: Outline): Warning[] {
  // An ordinary comment has a space after its dashes, so few files need a closer look.
  if (outline.file.exact || !/^--\S/m.test(outline.text)) return [];
  const { preamble, above, cuts } = outline;
  // Text above the first section is not content, whatever it looks like.
  const start = above[0]?.row ?? Infinity;
  return [warningsOf(preamble, start), ...cuts.map((cut) => warningsOf(sourceOf(outline, cut), 0))].flat();
}

function warningsOf(source: CaseSource, start: number): Warning[] {
  const { file, line, rows } = source;
  if (!rows.some(looksLikeContent)) return [];
  // A case that cannot be read is an error when it runs.
  const sections = unlessThrows(() => parseSections(source));
  return (sections ? commentRowsOf(source, sections) : [])
    .filter((row) => row > start && looksLikeContent(rows[row]))
    .map((row) => ({ file: file.name, line: line + row, message: `This line ${commentAdvice(rows[row].trimEnd())}` }));
}
