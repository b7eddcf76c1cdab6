/** An update as it travels from a worker to the coordinator: plain data, section by section. */

import type { Plan } from "./expectation.ts";

/** The rows of one section, from its header to the next header. */
export interface Block {
  line: number;
  count: number;
  /** What takes their place, with any new sections that follow. Without it, the item relies on them as they are. */
  rows?: string[];
}

export type CaseChange = Block[];

/** `after` has the sections of `before` in order, and perhaps more. */
export function changeOf(before: Plan, after: Plan): CaseChange {
  const starts: number[] = [];
  for (const { id, arg, row } of after.sections) {
    const old = before.sections[starts.length];
    if (old?.id === id && (old.arg === arg || id === "exit")) starts.push(row);
  }
  return before.sections.flatMap((section, i): Block[] => {
    const old = before.source.rows.slice(section.row, before.sections[i + 1]?.row);
    const rows = after.source.rows.slice(starts[i], starts[i + 1]);
    const block = { line: section.line, count: old.length };
    if (rows.length !== old.length || rows.some((row, at) => row !== old[at])) return [{ ...block, rows }];
    return before.overruled.includes(section) ? [] : [block];
  });
}
