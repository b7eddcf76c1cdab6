/** A data file and a case of it as text, and the error that points into them. */

import { PlainError } from "../base/errors.ts";

export interface DataFile {
  /** Absolute. */
  path: string;
  /** Relative to the root, for messages. */
  name: string;
  /** Of the bytes that were read. Only a run that may update the file takes it. */
  digest?: string;
  /** It has `[exact]` above its first case, so every byte counts. */
  exact?: boolean;
  /** It is read as command cases, not by a suite. */
  hasCommands?: boolean;
}

/** The text of one case. A *row* is a line as it stands in the file; a *line* is what the rows mean. */
export interface CaseSource {
  file: DataFile;
  name: string;
  /** The line number of the first row. */
  line: number;
  /** Without line ends. The first is the header. */
  rows: readonly string[];
  /** No case follows it. */
  endsFile?: boolean;
}

export interface Line {
  /** In an exact file it keeps its `\n`, which the last of a section may lack. */
  text: string;
  /** The indexes of its first and last rows. Comments may lie between them. In an exact file, lines may share them. */
  first: number;
  last: number;
  /** Written with `\|`, so it holds neither wildcards nor inline expectations. */
  verbatim: boolean;
  /** It ends in a `\` that found nothing to join. */
  open: boolean;
  /** In an exact file, how many characters at its start were quoted, and so hold no wildcards. */
  literal?: number;
}

/** `what` carries on from "line 12". */
export function faultAt(file: DataFile, line: number, what: string): PlainError {
  return new PlainError(`Cannot read "${file.name}": line ${line} ${what}`, { file: file.path, line });
}

/** Cuts text that has only `\n` for line ends. */
export function rowsOf(text: string): string[] {
  const rows = text.split("\n");
  if (rows[rows.length - 1] === "") rows.pop();
  return rows;
}

/** Turns every kind of line end into `\n`. */
export function withPlainEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}
