/** A result as the page's script reads it: an array, so that 100,000 of them stay small. */

import { getOrAdd } from "../../base/maps.ts";
import { oneLine, plainLine, printable } from "../../base/printable.ts";
import { createStyle } from "../../base/style.ts";
import { isFailing, type ItemResult, type Outcome, titleOf } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { detailsForFile } from "../details.ts";
import { headline, OUTCOMES } from "../outcomes.ts";

/** Times are in milliseconds, and `start` counts from that of the run. `file` and `worker` are indexes into `tables`. */
type Row = [
  title: string,
  outcome: Outcome,
  duration: number,
  start: number | null,
  file: number,
  line: number,
  worker: number,
  message?: string,
  blocks?: Block[],
];

/** The text may hold a terminal's colour codes. */
type Block = [heading: string, text: string];

const MOST_IN_BLOCK = 200_000;

/** Keeps the start and the end of a text that would make the page slow. */
export function clipped(text: string): string {
  if (text.length <= MOST_IN_BLOCK) return text;
  const half = MOST_IN_BLOCK / 2;
  return `${text.slice(0, half)}\n... ${text.length - MOST_IN_BLOCK} characters left out ...\n${text.slice(-half)}`;
}

function indexOf(table: Map<string, number>, name: string): number {
  return getOrAdd(table, name, () => table.size);
}

function rounded(milliseconds: number): number {
  return Math.round(milliseconds * 100) / 100;
}

export class RowWriter {
  readonly #settings: Settings;
  readonly #style = createStyle(true);
  readonly #files = new Map<string, number>();
  readonly #workers = new Map<string, number>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** `runStart` is in milliseconds since 1970. */
  rowOf(result: ItemResult, runStart: number): Row {
    const { outcome, duration, started, file, line = 0, worker, runtime } = result;
    const row: Row = [
      oneLine(titleOf(result)),
      outcome,
      rounded(duration * 1000),
      started === undefined ? null : rounded(started - runStart),
      indexOf(this.#files, file),
      line,
      indexOf(this.#workers, runtime ? `${runtime} ${worker}` : worker),
    ];
    const [message, blocks] = [plainLine(headline(result)), this.#blocksOf(result)];
    if (message || blocks.length > 0) row.push(message, blocks);
    return row;
  }

  tables() {
    const namesOf = (table: Map<string, number>) => [...table.keys()].map(oneLine);
    return { files: namesOf(this.#files), workers: namesOf(this.#workers) };
  }

  #blocksOf(result: ItemResult): Block[] {
    const { outcome, failures, steps, stdout, stderr, keptFolders } = result;
    const blocks: Block[] = [];
    const add = (heading: string, text: string | undefined) => text && blocks.push([heading, clipped(text.trimEnd())]);
    if (isFailing(outcome) || failures?.length) add("", detailsForFile(result, this.#settings, true));
    add("Steps", steps?.map(({ label, outcome }) => `${this.#wordFor(outcome)} ${oneLine(label)}`).join("\n"));
    add("Captured stdout", stdout && printable(stdout, true));
    add("Captured stderr", stderr && printable(stderr, true));
    add("Kept folders", keptFolders?.map(oneLine).join("\n"));
    return blocks;
  }

  #wordFor(outcome: Outcome): string {
    const { word, color } = OUTCOMES[outcome];
    return this.#style[color](word);
  }
}
